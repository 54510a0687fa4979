import asyncio
from datetime import date

import pytest

from gridbill.monitoring.expiry import first_uncovered_day, warn_of_expiry
from gridbill.tariffs.catalog import Catalog
from tests.monitoring.site import contract
from tests.support.simulator import World, shipped_catalog


def with_successor(first_day):
    text = shipped_catalog().sources["enstra-0316-2026-E.yaml"]
    successor = text.replace("0316/2026/E", "0001/2028/E").replace("\nto: 2027-12-31", "\nto: 2028-12-31")
    return Catalog({"now": text, "next": successor.replace("\nfrom: 2026-05-01", f"\nfrom: {first_day}")})


@pytest.mark.parametrize(
    ("successor_from", "today", "uncovered"),
    [
        ("2028-01-01", "2027-12-31", "2029-01-01"),
        ("2028-02-01", "2027-12-31", "2028-01-01"),
        ("2028-02-01", "2028-01-15", "2028-01-01"),
        ("2028-02-01", "2028-02-01", "2029-01-01"),
        ("2028-02-01", "2026-01-01", "2026-01-01"),
    ],
)
def test_a_successor_counts_only_if_it_leaves_no_gap(successor_from, today, uncovered):
    assert str(first_uncovered_day(with_successor(successor_from), "enstra", date.fromisoformat(today))) == uncovered


async def test_warns_once_a_day_of_operators_in_use(caplog):
    world = World("2027-12-01T12:00:00+01:00")
    world.send("contracts", [contract("A", **{"from": "2027-12-01"})])
    partitions = {owner.number: owner.partition for owner in world.owners}
    hours, logged = iter([0, 1, 11, 13, 14]), []
    noon_ms = world.now_ms

    def next_look():
        logged.append(len(caplog.messages))
        if (hour := next(hours, None)) is None:
            raise asyncio.CancelledError
        return noon_ms + hour * 3_600_000

    with pytest.raises(asyncio.CancelledError):
        await warn_of_expiry(lambda: partitions, world.rules, next_look, every_s=0)
    assert logged == [0, 1, 1, 1, 2, 2]
    assert all(text.startswith("enstra: decision 0316/2026/E expires on 2027-12-31") for text in caplog.messages)

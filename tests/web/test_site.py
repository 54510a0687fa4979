import asyncio
from contextlib import AsyncExitStack
from decimal import Decimal
from itertools import pairwise

import pytest

from gridbill.metering.calendar import month_named
from gridbill.stored.journal import partition_of
from gridbill.web.state import listing, walks
from tests.web.park import BEARER, HOSTILE, TOKEN, MemoryWorker, contract, empty_world, reading, readings, served


def ids(site):
    return [each["point"] for each in site["points"]]


def by_id(site):
    return {each["point"]: each for each in site["points"]}


async def test_the_worst_come_first(server):
    site = await server.site()
    assert site["month"] == "2026-06"
    assert site["months"] == ["2026-05", "2026-06"]
    assert ids(site) == ["SAWMILL", "COLD", "NEAR", "CALM", "GAPPY", "SHOP", HOSTILE]
    assert (site["total"], site["with_alerts"]) == (7, 3)
    assert Decimal(site["penalties_eur"]) == sum(Decimal(each["penalties_eur"]) for each in site["points"])


async def test_a_points_figures(server):
    points = by_id(await server.site())
    assert points["SAWMILL"] == {
        "point": "SAWMILL",
        "customer": "C-SAWMILL",
        "customer_name": "Píla Ďumbier, a. s.",
        "rate": "X2",
        "status": "open",
        "peak_kw": "600",
        "peak_at": "2026-06-03T10:15:00+02:00",
        "rk_kw": "500",
        "mrk_kw": "700",
        "tg_phi": "0.200",
        "tg_phi_limit": "0.346",
        "completeness_percent": "100.0",
        "penalties_eur": "3382.00",
        "alerts": [{"kind": "rk_overrun", "cost_eur": "3382.00"}],
    }
    assert points["COLD"]["tg_phi"] == "0.620"
    assert points["GAPPY"]["completeness_percent"] == "47.3"  # 4.5 of 9.5 days


async def test_held_months_waiting_points_and_rejects(server):
    site = await server.site()
    assert [(each["point"], each["month"], each["reason"]) for each in site["held"]] == [("GAPPY", "2026-05", "gaps")]
    assert site["waiting"] == [{"point": "STRAY", "month": "2026-06", "readings": 4}]
    [reject] = (await server.get("/api/v1/rejects"))["rejects"]
    assert reject["reason"] == "off_quarter_hour"


async def test_a_closed_month_shows_what_was_invoiced_to_each_customer(server):
    site = await server.site(month="2026-05")
    rows = [(each["customer"], each["status"], each["penalties_eur"]) for each in site["points"]]
    assert rows == [
        ("OLD-TENANT", "closed", "1927.74"),
        ("NEW-TENANT", "closed", "1048.42"),
        ("C-SAWMILL", "closed", "338.20"),
        ("C-GAPPY", "held", "0.00"),
    ]


@pytest.mark.parametrize(
    ("words", "found"), [("saw", ["SAWMILL"]), ("DUMBIER pila", ["SAWMILL"]), ("new-tenant", ["SHOP"]), ("ж", [])]
)
async def test_search(server, words, found):
    site = await server.site(q=words)
    assert (ids(site), site["total"], site["held"]) == (found, len(found), [])


async def test_pages_hold_each_point_once(server, monkeypatch):
    for module in (listing, walks):
        monkeypatch.setattr(module, "BATCH", 2)
    pages = [ids(await server.site(per_page=3, page=page)) for page in (1, 2, 3, 4)]
    assert pages == [["SAWMILL", "COLD", "NEAR"], ["CALM", "GAPPY", "SHOP"], [HOSTILE], []]


@pytest.mark.parametrize("query", ["page=0", "page=x", "per_page=5000", "month=2026-13"])
async def test_a_bad_parameter_is_named(server, query):
    assert (await server.get(f"/api/v1/site?{query}", 400))["error"].startswith(query.split("=")[0])


async def test_penalties_follow_a_peak_too_small_for_another_alert(uncached):
    world = empty_world()
    world.send("contracts", [contract("A")])
    async with served(MemoryWorker(world)) as server:
        for start, kw, cost in [("2026-06-10T10:00", 600, "3382.00"), ("2026-06-10T10:15", 604, "3517.28")]:
            world.send("readings", [reading("A", start, kw)])
            assert (await server.site())["penalties_eur"] == cost
    assert len(world.read("alerts")) == 1


async def test_a_silent_meter_outranks_a_busier_point():
    world = empty_world(silence_s=60)
    world.send("contracts", [contract("SILENT"), contract("BUSY")])
    world.wait(120, step_s=30)
    world.send("readings", readings("BUSY", "2026-06-10T11:00"))
    async with served(MemoryWorker(world)) as server:
        first, second = (await server.site())["points"]
    assert (first["alerts"], first["peak_kw"]) == ([{"kind": "data_gap", "cost_eur": "0.00"}], None)
    assert (first["completeness_percent"], second["alerts"]) == ("0.0", [])


async def test_records_get_their_turn_during_a_walk(world, monkeypatch):
    monkeypatch.setattr(walks, "SLICE_S", 0)
    worker, turns = MemoryWorker(world), []
    number = max(worker.partitions, key=lambda n: len(worker.partitions[n].portfolio.points))
    monkeypatch.setattr(walks, "entries_of", lambda *_: turns.append("point") or ())
    walk = asyncio.create_task(walks.rank(worker, asyncio.Lock(), number, month_named("2026-06")))
    while not walk.done():
        turns.append("record")
        await asyncio.sleep(0)
    assert turns.count("point") > 1
    assert ("point", "point") not in pairwise(turns)


async def test_any_worker_answers_for_all(world, server):
    one, other = MemoryWorker(world, [0]), MemoryWorker(world, [1, 2])
    async with served(one, TOKEN) as first, served(other, TOKEN) as second:
        one.others, other.others = {1: second.url, 2: second.url}, {0: first.url}
        for asked in (first, second):
            for query in ({}, {"per_page": 2, "page": 2}, {"q": "c-"}):
                assert await asked.site(**query) | {"as_of": 0} == await server.site(**query) | {"as_of": 0}
            for point in ids(await server.site()):
                assert await asked.point(point) == await server.point(point)
            assert "NOBODY" in (await asked.point("NOBODY", 404))["error"]


@pytest.mark.parametrize("fault", ["unassigned", "moved on", "stopped", "another token"])
async def test_a_missing_part_is_said_to_be_missing(world, fault, caplog):
    lost = partition_of("SAWMILL", world.count)
    worker = MemoryWorker(world, {0, 1, 2} - {lost})
    peer = MemoryWorker(world, [] if fault == "moved on" else [lost])
    async with served(worker, TOKEN) as server, AsyncExitStack() as stack:
        other = await stack.enter_async_context(served(peer, TOKEN + "x" * (fault == "another token")))
        worker.others = {} if fault == "unassigned" else {lost: other.url}
        if fault == "stopped":
            await stack.aclose()
        site = await server.site()
        assert site["unavailable_partitions"] == [lost]
        assert site["points"]
        assert "SAWMILL" not in ids(site)
        assert "Part of the site is missing" in await server.get("/", headers=BEARER)
        await server.point("SAWMILL", 503)
    assert caplog.text.count("cannot ask the worker") == (fault in ("stopped", "another token"))
    assert TOKEN not in caplog.text


async def test_pages_do_without_kafkas_topics(world):
    worker = MemoryWorker(world)
    worker.kafka_is_up = False
    async with served(worker) as server:
        assert "Kafka does not answer" in await server.get("/")
        assert "cannot be read just now" in await server.get("/points/SAWMILL")
        await server.get("/api/v1/rejects", 503)
        worker.partition_count = 0
        assert "still connecting" in await server.get("/", 503)

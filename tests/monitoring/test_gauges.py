import asyncio
from datetime import datetime

import pytest

from gridbill.messages import Invoice
from gridbill.monitoring import census
from tests.monitoring.site import contract, one_day, one_day_contract, reading
from tests.support.simulator import World


def seconds(moment):
    return datetime.fromisoformat(moment).timestamp()


def nonzero(by_label):
    return {label: value for label, value in by_label.items() if value}


def park(points):
    """Point number n peaks at 490 + n kW, against an RK of 500."""
    world = World()
    world.send("contracts", [contract(f"P{number}") for number in range(points)])
    world.send("readings", [reading(f"P{number}", 490 + number) for number in range(points)])
    return world


async def test_an_open_alert_costs_what_it_told_the_customer_until_it_clears(scraper):
    world = World()
    scrape = scraper(world)
    world.send("contracts", [contract("A"), contract("B"), contract("C")])
    world.send("readings", [reading("A", 560), reading("B", 510), reading("C", 460)])
    costs = {alert["point"]: float(alert["cost_eur"]) for alert in world.read("alerts")}
    seen = await scrape()
    assert nonzero(seen["alerts_open"]) == {"rk_overrun": 2, "rk_warning": 1}
    assert nonzero(seen["alerts_open_euros"]) == {"rk_overrun": pytest.approx(costs["A"] + costs["B"])}

    world.send("readings", [reading("A", 100, version=1)])
    seen = await scrape()
    assert seen["alerts_open"]["rk_overrun"] == 1
    assert seen["alerts_open_euros"]["rk_overrun"] == costs["B"]


async def test_a_silent_meter_is_an_open_alert_until_it_is_back(scraper):
    world = World()
    scrape = scraper(world)
    world.send("contracts", [contract("A")])
    world.send("readings", [reading("A", 100)])
    world.wait(3 * 3600)
    seen = await scrape()
    assert seen["alerts_open"]["data_gap"] == 1
    assert seen["last_reading_timestamp_seconds"] == seconds("2026-12-21T12:00+01:00")
    assert seen["metered_until_timestamp_seconds"] == seconds("2026-12-21T10:15+01:00")

    world.send("readings", [reading("A", 100, "2026-12-21T14:00:00+01:00")])
    assert (await scrape())["alerts_open"]["data_gap"] == 0


async def test_months_are_open_held_waiting_or_gone(scraper):
    world = World()
    scrape = scraper(world)
    world.send("contracts", [contract("OPEN"), one_day_contract("BILLED"), one_day_contract("HOLED")])
    world.send("readings", [*one_day("BILLED", 600), *one_day("HOLED", 100, [0, 95]), *one_day("STRANGER", 9, [1, 2])])
    world.wait(1800)
    seen = await scrape()
    assert [invoice["point"] for invoice in world.read("invoices")] == ["BILLED"]
    assert (seen["points"], seen["months_open"], nonzero(seen["months_held"])) == (4, 1, {"gaps": 1})
    assert (seen["months_waiting"], seen["waiting_readings"]) == (1, 2)
    assert nonzero(seen["alerts_open"]) == {}

    world.send("readings", [{**one_day("BILLED", 640)[0], "version": 1}])
    seen = await scrape()
    assert (seen["months_open"], nonzero(seen["alerts_open"])) == (1, {}), "a month under correction stays billed"


async def test_only_the_nearest_points_are_named(scraper):
    ratios = (await scraper(park(60))())["point_peak_ratio"]
    assert ratios == {f"P{number}": pytest.approx((490 + number) / 500) for number in range(40, 60)}


async def test_no_series_is_added_by_more_points_or_missing_at_the_start(scraper):
    def series(seen):
        return {name: sorted(value) if isinstance(value, dict) else None for name, value in seen.items()}

    busy = await scraper(park(60))()
    del busy["point_peak_ratio"]
    assert series(await scraper(World(), owned=[])()) == series(busy)


async def test_sums_stay_right_when_a_partition_moves(scraper):
    world = park(30)
    first, second = scraper(world, [0, 1]), scraper(world, [2])

    async def sums():
        both = [await first(), await second()]
        return [
            sum(seen["alerts_open"]["rk_overrun"] for seen in both),
            round(sum(seen["alerts_open_euros"]["rk_overrun"] for seen in both), 2),
            sum(seen["months_open"] for seen in both),
            sum(seen["partitions_owned"] for seen in both),
        ]

    told = sum(float(alert["cost_eur"]) for alert in world.read("alerts"))
    assert await sums() == [19, round(told, 2), 30, 3]
    before = (await first())["points"]
    world.restart()
    first.owned, second.owned = {0}, {1, 2}
    assert await sums() == [19, round(told, 2), 30, 3]
    assert (await first())["points"] < before


async def test_other_work_goes_on_during_a_scrape(scraper, monkeypatch):
    monkeypatch.setattr(census, "_TURN_S", -1)
    monkeypatch.setattr(census, "_POINTS_PER_STEP", 1)
    world = park(30)
    scrape = scraper(world)
    scraping = asyncio.create_task(scrape())
    await asyncio.sleep(0)
    assert not scraping.done()
    world.send("contracts", [contract(f"NEW{number}") for number in range(9)])
    scrape.owned = {0}
    seen = await scraping
    assert seen["partitions_owned"] == 1
    assert seen["points"] == sum(not name.startswith("NEW") for name in world.owners[0].partition.portfolio.points)


async def test_a_scrape_leaves_the_state_alone(scraper):
    world = park(30)
    for owner in world.owners:
        owner.checkpoint()
        owner.partition.portfolio.store = None
    assert (await scraper(world)())["points"] == 30
    assert not any(o.partition.portfolio.changed_months or o.partition.portfolio.changed_points for o in world.owners)


async def test_the_clock_lags_while_input_is_not_read(scraper):
    world = World()
    scrape = scraper(world)
    world.now_ms += 5000
    assert (await scrape())["clock_lag_seconds"] == 5, "it has never run"
    world.wait(1)
    assert (await scrape())["clock_lag_seconds"] == 0
    world.now_ms += 400_000
    assert (await scrape())["clock_lag_seconds"] == 400


async def test_contracts_count_for_the_operator_of_today(scraper):
    world = World()
    later = contract("MOVES", operator="mark2", rate="C2-X3", mrk_kw=50, rk_kw=None, **{"from": "2027-01-01"})
    world.send("contracts", [contract("MOVES"), later, one_day_contract("ENDED"), contract("STAYS")])
    assert world.read("rejects") == []
    seen = await scraper(world)()
    assert nonzero(seen["contracts_running"]) == {"enstra": 2}
    assert seen["decision_expiry_timestamp_seconds"]["enstra"] == seconds("2028-01-01T00:00+01:00")
    assert seen["decision_expiry_timestamp_seconds"]["hbp"] == seconds("2022-01-01T00:00+01:00")


async def test_a_refund_is_counted_apart_from_what_was_billed(scraper):
    world = World()
    world.send("contracts", [one_day_contract("A")])
    world.send("readings", one_day("A", 600))
    world.wait(60)
    world.send("readings", [{**each, "version": 1} for each in one_day("A", 100)])
    world.wait(60)
    invoice, correction = map(Invoice.model_validate, world.read("invoices"))
    scrape = scraper(world)
    scrape.metrics.count_documents([invoice, correction])
    seen = await scrape()
    assert correction.net < 0
    assert seen["documents_total"] == {"invoice": 1, "correction": 1}
    assert (seen["billed_euros_total"], seen["credited_euros_total"]) == (float(invoice.net), -float(correction.net))

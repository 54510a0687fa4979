"""Late, repeated and revised data, before and after a month has closed."""

import random

import pytest

from gridbill.stored import state
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.taxes import Taxes
from tests.support.audit import distinct_documents, owed
from tests.support.loads import billed_from_files, contract, flat, lines_of, reading
from tests.support.simulator import World, rulebook, shipped_catalog

DAY_S = 86400


def vat(percent):
    return Taxes.model_validate({"vat": [{"from": "2025-01-01", "percent": percent}]})


def dearer_catalog():
    return Catalog({name: text.replace("9.53", "10.53") for name, text in shipped_catalog().sources.items()})


@pytest.fixture
def closed():
    world = World(rules=rulebook(taxes=vat(23)), checkpoint_always=True)
    world.send("contracts", [contract(to="2026-06-30")])
    world.send("readings", flat())
    world.wait(2)
    assert len(world.read("invoices")) == 1
    return world


def corrections(world):
    world.wait(6, step_s=1)
    return world.read("invoices")[1:]


def test_duplicates_change_nothing(closed):
    closed.send("readings", flat())
    closed.send("contracts", [contract(to="2026-06-30")])
    assert corrections(closed) == []
    assert all(not point.months for owner in closed.owners for point in owner.partition.portfolio.points.values())


def test_a_resent_day_gives_one_correction(closed):
    for each in flat("2026-06-10", "2026-06-11", import_kwh=90):
        closed.send("readings", [each])
        closed.wait(1)
    (correction,) = corrections(closed)
    invoice = closed.read("invoices")[0]
    assert (correction["kind"], correction["revision"], correction["corrects"]) == ("correction", 2, invoice["id"])
    # 231.36 MWh instead of 230.4: 2,204.86 − 2,195.71 and 1,625.17 − 1,618.42
    assert lines_of(correction) == {"distribution": "9.15", "losses": "6.75"}
    assert (correction["lines"][0]["quantity"], correction["net"], correction["vat"]) == ("0.96", "15.90", "3.66")


def test_no_change_in_money_gives_none(closed):
    closed.send("readings", [reading("2026-06-10T10:00", import_kwh=70), reading("2026-06-10T10:15", import_kwh=90)])
    closed.send("contracts", [contract(to="2026-06-30", name="A new name")])
    assert corrections(closed) == []


def test_a_revision_can_take_a_penalty_back(closed):
    closed.send("readings", [reading("2026-06-10T10:15", import_kwh=150)])
    corrections(closed)
    closed.send("readings", [reading("2026-06-10T10:15", import_kwh=80)])
    charge, credit = corrections(closed)
    assert (lines_of(charge)["rk_overrun"], lines_of(credit)["rk_overrun"]) == ("3382.00", "-3382.00")
    assert (credit["revision"], credit["total"]) == (3, f"-{charge['total']}")
    assert [alert["state"] for alert in closed.read("alerts")] == ["raised", "cleared"]


def test_a_change_of_customer_credits_one_and_bills_the_other(closed):
    closed.send("contracts", [contract(to="2026-06-30", customer="B")])
    credit, invoice = corrections(closed)
    first = closed.read("invoices")[0]
    assert (credit["customer"], credit["total"]) == ("A", f"-{first['total']}")
    assert (invoice["customer"], invoice["kind"], invoice["total"]) == ("B", "invoice", first["total"])


def test_a_correction_keeps_the_original_s_vat_and_tariff(closed):
    closed.adopt(rulebook(dearer_catalog(), vat(10)))
    assert corrections(closed) == []
    closed.restart()
    closed.send("readings", [reading("2026-06-10T10:15", import_kwh=120)])
    (correction,) = corrections(closed)
    assert {(line["unit_price"], line["vat_percent"]) for line in correction["lines"]} == {
        ("9.53", "23"),
        ("7.0244", "23"),
    }


def test_a_rebill_can_be_previewed_first(closed):
    closed.adopt(rulebook(dearer_catalog(), vat(10)))
    (preview,) = [
        notice["preview"] for notice in closed.command("rebill", "2026-06", preview=True) if notice["preview"]
    ]
    assert (preview["net"], preview["vat"]) == ("230.40", "52.99")  # 230.4 MWh × 1 €, at the original 23 %
    assert corrections(closed) == []

    closed.command("rebill", "2026-06")
    closed.command("rebill", "2026-06")
    (correction,) = corrections(closed)
    assert (correction["lines"], correction["total"]) == (preview["lines"], preview["total"])


def test_a_trial_s_later_months_follow_a_revised_peak():
    world, rows = World(), [contract(trial=True, to="2026-08-31")]
    load, peak = flat(end="2026-09-01", import_kwh=50), reading("2026-06-08T12:00", import_kwh=150)
    world.send("contracts", rows)
    world.send("readings", load)
    world.wait(2)
    world.send("readings", [peak])
    world.wait(6)
    documents = world.read("invoices")
    # Billed RK goes from half of MRK, 350 kW, to 1.1 × 600 kW: 310 kW × 6.764 € more in each month.
    assert [lines_of(each)["capacity"] for each in documents[3:]] == ["2096.84"] * 3
    assert owed(documents) == owed(billed_from_files(rows, [*load, peak], world.rules))


@pytest.mark.parametrize("seed", range(4))
def test_linked_points_on_different_partitions_in_any_order(seed):
    hbp = {"operator": "hbp", "rate": "VN", "to": "2019-06-30"}
    rows = [
        contract("MAIN", to="2026-06-30"),
        contract("SPARE", to="2026-06-30", rk_kw=400, backup_of="MAIN"),
        contract("LEAD", "2019-06-01", **hbp),
        contract("TRAM", "2019-06-01", shares_rk_of="LEAD", **hbp),
    ]
    loads = [
        flat(point="MAIN"),
        flat(point="SPARE", import_kwh=0),
        flat("2019-06-01", "2019-07-01", "LEAD", import_kwh=50),
        flat("2019-06-01", "2019-07-01", "TRAM", import_kwh=50),
        [reading("2026-06-10T10:15", "SPARE", import_kwh=5, version=1)],
        [reading("2019-06-10T10:15", "TRAM", import_kwh=100, version=1)],
    ]
    world, sends = World(partitions=7), [("contracts", [row]) for row in rows] + [("readings", load) for load in loads]
    random.Random(seed).shuffle(sends)
    for kind, items in sends:
        world.send(kind, items)
        world.wait(6)
    assert len({owner.number for owner in world.owners if owner.partition.portfolio.points}) >= 3
    bills, _ = expected = owed(billed_from_files(rows, [each for load in loads for each in load], world.rules))
    assert owed(distinct_documents(world.topics["invoices"])) == expected
    assert bills["LEAD A 2019-06"]["capacity"] == "3260.16"  # 600 kW together × 5.4336 €
    assert bills["SPARE A 2026-06"]["capacity"] != "405.84"  # the price of a month with no simultaneous draw
    assert ("LEAD", "rk_overrun") not in {(alert["point"], alert["kind"]) for alert in world.read("alerts")}


def test_a_closed_month_is_dropped_after_14_months(closed):
    closed.checkpoint_always = False
    closed.wait(425 * DAY_S, step_s=DAY_S)  # 19 February 2028
    closed.send("readings", [reading("2026-06-10T10:15", import_kwh=150)])
    assert len(corrections(closed)) == 1

    closed.wait(3 * DAY_S, step_s=DAY_S)
    closed.send("readings", [reading("2026-06-10T10:15", import_kwh=80)])
    closed.send("contracts", [contract(to="2026-06-30", rk_kw=600)])
    assert len(corrections(closed)) == 1
    assert [reject["reason"] for reject in closed.read("rejects")] == ["month_dropped"] * 2
    for owner in closed.owners:
        owner.checkpoint()
    kinds = {key[:1].decode() for owner in closed.owners for key in owner.snapshot}
    assert kinds == {state.HEAD_KEY.decode(), state.POINT, state.RULES, state.SUMMARIES}


def test_a_ratchet_outlives_the_month_that_set_it():
    world = World(now="2026-07-10T12:00:00+02:00", rules=rulebook(correctable_months=1))
    world.send("contracts", [contract(trial=True, to="2026-07-31")])
    world.send("readings", [*flat(import_kwh=50), reading("2026-06-08T12:00", import_kwh=150)])
    world.wait(40 * DAY_S, step_s=DAY_S)
    world.send(
        "readings", [*flat("2026-07-01", "2026-08-01", import_kwh=50), reading("2026-06-08T12:00", import_kwh=1)]
    )
    world.wait(2)
    assert [reject["reason"] for reject in world.read("rejects")] == ["month_dropped"]
    assert [lines_of(each)["capacity"] for each in world.read("invoices")] == ["4464.24"] * 2  # 660 kW × 6.764 €


def test_a_revision_that_was_accepted_is_corrected_before_its_month_is_dropped(closed):
    closed.wait(426 * DAY_S, step_s=100 * DAY_S)
    closed.now_ms += 3 * DAY_S * 1000  # The workers are down while the month expires; the revision waits on the topic.
    closed.send("readings", [reading("2026-06-10T10:15", import_kwh=150)])
    assert [lines_of(each)["rk_overrun"] for each in corrections(closed)] == ["3382.00"]


def test_a_true_up_moves_when_the_customer_returns_later_in_the_year():
    world, terms = World(), {"seasonal": True, "rk_kw": 100}
    rows = [contract(to="2026-06-02", **terms), contract(start="2026-10-01", to="2026-10-01", **terms)]
    load = flat(end="2026-06-03", import_kwh=20) + flat("2026-10-01", "2026-10-02", import_kwh=20)
    world.send("readings", load)
    for row in rows:
        world.send("contracts", [row])
        world.wait(6)
    assert "true_up" in lines_of(world.read("invoices")[0])
    assert owed(world.read("invoices")) == owed(billed_from_files(rows, load, world.rules))


def test_a_feeder_keeps_a_bounded_copy_of_a_main_that_it_no_longer_backs():
    world = World(now="2031-01-01T00:00:00+01:00", partitions=1, checkpoint_always=True)
    world.send("contracts", [contract("SPARE", to="2026-06-01", backup_of="MAIN")])
    starts = [f"{year}-{month:02}-01T00:00" for year in range(2027, 2031) for month in range(1, 13)]
    world.send("readings", [reading(start, "MAIN", import_kwh=1) for start in starts])
    assert sum(key.startswith(state.PEER_MONTH.encode()) for key in world.owners[0].snapshot) == 36


def test_a_feeders_dropped_months_are_repriced_at_the_feeders_price():
    seasonal = {"seasonal": True, "backup_of": "MAIN", "to": "2026-12-31"}
    world = World("2026-10-02T12:00:00+02:00", partitions=1, rules=rulebook(correctable_months=1))
    world.send("contracts", [contract("MAIN", "2026-09-01"), contract("SPARE", "2026-09-01", rk_kw=35, **seasonal)])
    world.send("contracts", [contract("SPARE", "2026-10-01", **seasonal | {"to": "2026-11-30"})])
    for first, end, days in (("2026-09-01", "2026-10-01", 61), ("2026-10-01", "2026-12-01", 10)):
        world.send("readings", [each for point in ("MAIN", "SPARE") for each in flat(first, end, point, import_kwh=0)])
        world.wait(6)
        world.wait(days * DAY_S, step_s=DAY_S)
    assert world.owners[0].partition.portfolio.points["SPARE"].state.dropped_through == "2026-09"
    [last] = [
        each for each in world.read("invoices") if (each["point"], each["period"]["to"]) == ("SPARE", "2026-11-30")
    ]
    assert lines_of(last)["true_up"] == "461.63"  # It ended in season: 0.35 MW × 1,420.40 − 0.035 MW × 1,014.60

"""When a month closes, when it is held, and what its gaps become."""

from decimal import Decimal

import pytest

from gridbill.invoicing import rater
from gridbill.stored import journal
from tests.support.audit import owed
from tests.support.loads import billed_from_files, contract, flat, lines_of, reading, said
from tests.support.simulator import World

JUNE = {"capacity": "3382.00", "distribution": "2195.71", "losses": "1618.42"}  # 0.5 MW, and 230.4 MWh


def june_world(readings, now="2026-12-21T12:00:00+01:00", **fields):
    world = World(now=now)
    world.send("contracts", [contract(to="2026-06-30", **fields)])
    world.send("readings", readings)
    return world


def held(world):
    return [(notice["month"], notice["reason"]) for notice in world.read("notices") if notice["kind"] == "month_held"]


def test_a_complete_past_month_closes_at_once():
    world = june_world(flat())
    world.wait(1)
    (invoice,) = world.read("invoices")
    assert lines_of(invoice) == JUNE
    assert invoice["period"] == {"from": "2026-06-01", "to": "2026-06-30"}
    assert [note["code"] for note in invoice["notes"]] == ["net_only"]


def test_a_month_waits_out_its_grace_with_no_further_reading():
    world = june_world(flat(), now="2026-07-01T00:05:00+02:00")
    world.wait(3 * 86400 - 301)
    assert world.read("invoices") == []
    world.wait(1)
    assert lines_of(*world.read("invoices")) == JUNE


def test_close_is_sooner_and_can_name_a_point():
    world = june_world([*flat(), *flat(point="P2")], now="2026-07-01T00:05:00+02:00")
    world.send("contracts", [contract("P2")])
    results = [notice["result"] for notice in world.command("close", "2026-06", point="P2")]
    assert sorted((each["partition"], each["partitions"]) for each in results) == [(0, 3), (1, 3), (2, 3)]
    assert [invoice["point"] for invoice in world.read("invoices")] == ["P2"]
    world.command("close", "2026-06")
    world.command("close", "2026-06")
    assert [invoice["point"] for invoice in world.read("invoices")] == ["P2", "P1"]


def test_nothing_closes_while_an_input_partition_is_behind():
    world = june_world(flat()[:-10])
    world.send("commands", [{"command": "close", "month": "2026-06"}])
    world.now_ms += 3_600_000
    world.broadcast(journal.Mark(world.now_ms, ["contracts/0", "commands/0"], 3))
    assert world.read("invoices") == []
    world.send("readings", flat()[-10:])
    world.wait(1)
    assert [invoice["usage"]["estimated_quarter_hours"] for invoice in world.read("invoices")] == [0]


def test_a_slow_load_is_not_closed_on_its_last_days():
    world = june_world(flat(end="2026-06-30"))
    world.wait(600)
    world.send("readings", flat("2026-06-30"))
    world.wait(10)
    assert [(each["kind"], lines_of(each)) for each in world.read("invoices")] == [("invoice", JUNE)]
    assert world.read("notices") == []


def test_five_percent_is_estimated_and_corrected_when_the_data_comes():
    load = flat()
    load[1000]["import_kwh"] = 150
    world = june_world(load[:900] + load[1044:])  # 144 of 2,880
    world.wait(31)
    (invoice,) = world.read("invoices")
    assert lines_of(invoice) == JUNE
    assert (invoice["usage"]["quarter_hours"], invoice["usage"]["estimated_quarter_hours"]) == (2880, 144)
    assert "estimated" in [note["code"] for note in invoice["notes"]]
    assert owed([invoice]) == owed(billed_from_files([contract()], load[:900] + load[1044:], world.rules))

    world.send("readings", load[900:1044])
    world.wait(5)
    correction = world.read("invoices")[1]
    # 70 kWh more, and 100 kW over RK
    assert lines_of(correction) == {"distribution": "0.67", "losses": "0.49", "rk_overrun": "3382.00"}
    assert correction["usage"]["estimated_quarter_hours"] == 0


def test_more_than_five_percent_is_held_until_the_data_comes():
    world = june_world(flat()[:900] + flat()[1045:])
    world.wait(3600)
    assert (world.read("invoices"), held(world)) == ([], [("2026-06", "gaps")])
    assert "145 of 2880" in world.command("close", "2026-06")[0]["message"] + str(world.read("notices"))
    assert world.read("invoices") == []
    world.send("readings", flat()[900:1045])
    world.wait(2)
    assert lines_of(*world.read("invoices")) == JUNE


def test_force_estimates_any_gap():
    world = june_world(flat(end="2026-06-16"))
    world.command("close", "2026-06", force=True)
    assert lines_of(*world.read("invoices")) == JUNE


def test_a_month_in_progress_closes_only_by_force():
    world = june_world(flat(end="2026-06-30"), now="2026-06-30T00:05:00+02:00")
    assert "has not ended" in str(world.command("close", "2026-06"))
    assert world.read("invoices") == []
    world.command("close", "2026-06", force=True)
    assert lines_of(*world.read("invoices")) == JUNE


def test_an_estimate_never_causes_a_penalty():
    # Metered tg φ is exactly 0.346. Were the gap's neighbours' reactive energy estimated too, it would pass the limit.
    load = flat(import_kwh=100, inductive_kvarh="34.6")
    load[99]["inductive_kvarh"] = load[108]["inductive_kvarh"] = "134.6"
    for each in load[200:210]:
        each["inductive_kvarh"] = "14.6"
    world = june_world(load[:100] + load[108:])
    world.wait(31)
    (invoice,) = world.read("invoices")
    assert (set(lines_of(invoice)), invoice["usage"]["tg_phi"]) == (set(JUNE), "0.346")


def test_a_point_that_goes_silent_has_its_later_months_reported():
    world = World(now="2026-06-30T23:59:00+02:00")
    world.send("contracts", [contract()])
    world.send("readings", flat()[:-1])
    world.wait(35 * 86400, step_s=890)
    assert lines_of(*world.read("invoices")) == JUNE
    assert held(world) == [("2026-07", "gaps")]


def test_an_implausible_reading_holds_the_month_until_it_is_revised():
    world = june_world([*flat(), reading("2026-06-10T10:15", import_kwh="1750.01")])  # over 10 × 700 kW
    world.wait(60)
    assert [(alert["kind"], alert["value"]) for alert in world.read("alerts")] == [("implausible_reading", "7000.04")]
    assert (world.read("invoices"), held(world)) == ([], [("2026-06", "implausible_reading")])
    world.send("readings", [reading("2026-06-10T10:15", import_kwh=80)])
    world.wait(2)
    assert lines_of(*world.read("invoices")) == JUNE
    assert [state for state, _ in said(world.read("alerts"), "implausible_reading")] == ["raised", "cleared"]


def test_a_forced_implausible_reading_is_billed_but_a_worse_one_is_held_again():
    world = june_world([*flat(), reading("2026-06-10T10:15", import_kwh=2000)])
    world.command("close", "2026-06", force=True)
    assert lines_of(*world.read("invoices"))["rk_overrun"] == "253650.00"  # 7,500 kW × 33.82
    assert said(world.read("alerts"), "rk_overrun") == [("raised", "253650.00")]
    world.send("readings", [reading("2026-06-11T10:15", import_kwh=9000)])
    world.wait(60)
    assert (len(world.read("invoices")), held(world)) == (1, [("2026-06", "implausible_reading")])


def test_a_month_with_no_decision_is_held_not_billed_at_zero():
    world = World()
    world.send("contracts", [contract(start="2026-04-01", to="2026-04-30")])
    world.send("readings", flat("2026-04-01", "2026-05-01"))
    world.command("close", "2026-04", force=True)
    assert (world.read("invoices"), held(world)) == ([], [("2026-04", "no_decision")])


def test_an_unmetered_point_is_billed_with_no_readings():
    world = World(now="2026-08-02T12:00:00+02:00")
    world.send("contracts", [contract(operator="mark2", rate="C9", mrk_kw=None, rk_kw=None)])
    world.wait(2)
    assert [invoice["period"]["from"] for invoice in world.read("invoices")] == ["2026-06-01"]
    world.wait(34 * 86400, step_s=890)
    assert [lines_of(invoice) for invoice in world.read("invoices")] == [{"fixed": "1.33"}] * 3


def test_a_fault_in_rating_one_point_holds_only_that_point(monkeypatch):
    rate_month = rater.rate_month

    def faulty(subperiods, *rest):
        return 1 / 0 if subperiods[0].terms.contract.point == "P1" else rate_month(subperiods, *rest)

    monkeypatch.setattr(rater, "rate_month", faulty)
    world = World(partitions=1)
    world.send("contracts", [contract(), contract("P2")])
    world.send("readings", [*flat(), *flat(point="P2")])
    world.wait(2)
    assert [(invoice["point"], invoice["number"]) for invoice in world.read("invoices")] == [("P2", "GB01-000001")]
    assert held(world) == [("2026-06", "error")]

    monkeypatch.undo()
    world.adopt(world.rules)  # as a mended worker does when it starts
    world.wait(2)
    assert [invoice["number"] for invoice in world.read("invoices")] == ["GB01-000001", "GB01-000002"]


@pytest.mark.parametrize("by_command", [False, True])
def test_many_points_close_in_portions_with_gapless_numbers(by_command):
    world = World(now="2026-07-01T12:00:00+02:00" if by_command else "2026-07-10T12:00:00+02:00", partitions=1)
    points = [f"P{number}" for number in range(50)]
    world.send("contracts", [contract(point, "2026-06-30") for point in points])
    world.send("readings", [each for point in points for each in flat("2026-06-30", point=point)])
    world.command("close", "2026-06") if by_command else world.wait(2)
    invoices = world.read("invoices")
    assert [invoice["number"] for invoice in invoices] == [f"GB01-{count:06}" for count in range(1, 51)]
    assert {Decimal(invoice["net"]) for invoice in invoices} == {
        Decimal("112.73") + Decimal("73.19") + Decimal("53.95")
    }


def test_a_month_that_has_not_begun_cannot_be_forced():
    world = World()
    world.send("contracts", [contract()])
    world.command("close", "2027-11", force=True)
    assert world.read("invoices") == []


def test_an_implausible_reading_does_not_ratchet_the_next_trial_month_until_it_is_forced():
    world = World()
    world.send("contracts", [contract(start="2026-06-30", trial=True, to="2026-07-01")])
    world.send("readings", [*flat("2026-06-30", "2026-07-02"), reading("2026-06-30T10:00", import_kwh=2500)])
    world.wait(60)
    assert [lines_of(each)["capacity"] for each in world.read("invoices")] == ["2380.93"]  # 1.1 × 320 kW × 6.764 €
    world.command("close", "2026-06", force=True)
    world.wait(6)
    assert owed(world.read("invoices"))[0]["P1 A 2026-07"]["capacity"] == "74404.00"  # 1.1 × 10,000 kW × 6.764 €


def test_a_sharer_s_implausible_reading_holds_the_holder_of_the_rk_too():
    world, day = World(), {"start": "2019-06-01", "to": "2019-06-01", "operator": "hbp", "rate": "VN"}
    world.send("contracts", [contract("LEAD", **day), contract("TRAM", shares_rk_of="LEAD", **day)])
    load = [each for point in ("LEAD", "TRAM") for each in flat("2019-06-01", "2019-06-02", point, import_kwh=10)]
    world.send("readings", [*load, reading("2019-06-01T10:00", "TRAM", import_kwh=999_999)])
    world.wait(60)
    assert (world.read("invoices"), held(world)) == ([], [("2019-06", "implausible_reading")] * 2)
    assert [alert["kind"] for alert in world.read("alerts")] == ["implausible_reading"]
    world.send("readings", load)
    world.wait(2)
    assert len(world.read("invoices")) == 2


def test_alerts_do_not_flap_over_an_accepted_reading():
    world = june_world([*flat(), reading("2026-06-01T10:00", import_kwh=2000)])
    world.command("close", "2026-06", force=True)
    world.send("readings", [reading("2026-06-01T11:00", import_kwh=81)])
    world.wait(6)
    assert [state for state, _ in said(world.read("alerts"), "mrk_overrun")] == ["raised"]


def test_sharing_the_rk_of_a_point_with_no_contract_is_held_until_that_comes():
    world, day = World(), {"start": "2019-06-01", "to": "2019-06-01", "operator": "hbp", "rate": "VN"}
    world.send("contracts", [contract("TRAM", shares_rk_of="LEAD", **day)])
    world.send("readings", flat("2019-06-01", "2019-06-02", "TRAM", import_kwh=10))
    world.wait(60)
    assert world.read("invoices") == []
    assert "LEAD holds no RK" in world.read("notices")[-1]["message"]
    world.send("contracts", [contract("LEAD", **day)])
    world.wait(2)
    assert [set(lines_of(each)) for each in world.read("invoices")] == [{"distribution", "losses"}]


def test_a_month_forced_before_its_end_is_not_corrected_for_every_live_reading():
    world = june_world(flat(end="2026-06-29"), now="2026-06-29T00:15:00+02:00")
    world.command("close", "2026-06", force=True)
    live = flat("2026-06-29", import_kwh=90)
    for each in live:
        world.send("readings", [each])
        world.wait(900, step_s=450)
    documents = world.read("invoices")
    # After the first reading, a day later, at the month's end, and for its last quarter-hour.
    assert [each["kind"] for each in documents] == ["invoice", *["correction"] * 4]
    assert owed(documents) == owed(billed_from_files([contract()], flat(end="2026-06-29") + live, world.rules))

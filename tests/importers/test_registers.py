"""Cumulative registers."""

import json
from datetime import date
from decimal import Decimal
from itertools import groupby

import pytest
from typer.testing import CliRunner

from gridbill.cli.main import app
from gridbill.messages import Contract
from gridbill.metering.calendar import first_quarter_of
from tests.importers.desk import table


def states(*rows, header="import_total_kwh"):
    return table(f"point,at,{header}", *(f"P,2026-06-01 {row}" for row in rows))


def test_a_long_step_is_spread_and_estimated(desk):
    found = desk.read(states("10:00,100", "10:00,100", "12:00,108"))
    assert (found.values(), set(found.qualities)) == ([1] * 8, {"estimated"})
    assert found[0]["start"] == "2026-06-01T10:00:00+02:00"


def test_an_empty_state_is_bridged(desk):
    found = desk.read(states("10:00,100", "10:15,102", "10:30,", "10:45,103", "11:00,104"))
    assert found.values() == [2, Decimal("0.5"), Decimal("0.5"), 1]
    assert found.qualities == ["measured", "estimated", "estimated", "measured"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("new", [0, 70_000])
def test_a_meter_exchange_is_not_consumption(desk, order, new):
    rows = ["10:00,500,A", "10:15,502,A", f"10:15,{new},B", f"10:30,{new + 3},B"]
    assert desk.read(states(*rows[::order], header="import_total_kwh,meter")).values() == [2, 3]


@pytest.mark.parametrize("old", [48_000, 95_000])
def test_an_unmarked_exchange_leaves_a_gap_and_a_warning(desk, old):
    found = desk.read(states(f"10:00,{old}", f"10:15,{old + 2}", "10:30,1", "10:45,4"))
    assert found.by_clock() == {"10:00+02": 2, "10:30+02": 3}
    assert "taken as a meter exchange" in desk.said


def test_a_rollover_counts_only_what_was_drawn(desk):
    found = desk.read(states("10:00,99995", "10:15,99998", "10:30,2", "10:45,5"), multiplier="40")
    assert found.values() == [120, 160, 120]
    assert "rollover" in desk.said


@pytest.mark.parametrize("slip", [["4999", "5002"], ["90000", "5002"]])
def test_a_slip_in_the_register_is_an_error(desk, slip):
    refusal = desk.refusal(states("10:00,5000", f"10:15,{slip[0]}", f"10:30,{slip[1]}", "10:45,5003"))
    assert "the register falls" in refusal


def test_contradictions(desk):
    assert "both 1 and 2" in desk.refusal(states("10:00,1", "10:00,2"))
    rows = ["10:00,1,A", "10:00,50,B", "10:15,2,A", "10:15,51,B"]
    assert "two meters" in desk.refusal(states(*rows, header="import_total_kwh,meter"))


def test_times_off_the_quarter_hour_lose_nothing(desk):
    rows = ["10:00:02,10,A", "10:15,12,A", "10:20,13,A", "10:20,0,B", "10:30,2,B"]
    found = desk.read(states(*rows, header="import_total_kwh,meter"))
    assert (found.values(), found.qualities) == ([2, 3], ["measured", "estimated"])


def test_a_step_may_cross_from_one_file_into_the_next(desk):
    first, second = states("10:00,1", "10:15,3"), states("10:30,7", "10:45,8")
    assert desk.read(first, second).values() == desk.read(second, first).values() == [2, 4, 1]
    assert desk.read(first, second, states("10:15,4")).values() == [3, 3, 1]


def test_files_keep_their_order_across_kinds(desk):
    registers, plain = states("10:00,1", "10:15,3"), table("point,start,import_kwh", "P,2026-06-01 10:00,9")
    assert (desk.read(registers, plain).values(), desk.read(plain, registers).values()) == ([9], [2])


@pytest.mark.parametrize(
    "content",
    [
        table("Dátum;Stav VT (kWh);Stav NT (kWh)", "1.1.2026;1000;500", "1.2.2026;1100;", "1.3.2026;1700,1;800"),
        table("Dátum;Pásmo;Stav kWh", "1.1.2026;VT;1000", "1.1.2026;NT;500", "1.3.2026;VT;1700,1", "1.3.2026;NT;800"),
        table("Dátum;1.8.0 kWh;1.8.2 NT kWh", "1.1.2026;1500;500", "1.3.2026;2500,1;800"),
    ],
    ids=["columns", "rows", "total and NT"],
)
def test_two_bands(desk, content):
    found = desk.read(content, point="P", type_c=True)
    assert (len(found), found.total(band="VT"), found.total(band="NT")) == (59 * 96, Decimal("700.1"), 300)


def test_one_state_gives_a_warning(desk):
    assert desk.read(states("10:00,1")) == []
    assert "two states" in desk.said


def quarter_hourly(*dials):
    return states(*(f"{10 + step // 4}:{step % 4 * 15:02},{dial}" for step, dial in enumerate(dials)))


@pytest.mark.parametrize(
    ("dials", "values"),
    [
        ([0, 412, 414, 417], [2, 3]),
        ([0, 0, 0, 412, 414, 417], [2, 3]),
        ([410, 412, 0, 416, 419], [2, 2, 2, 3]),
        ([410, 412, 415, 0, 0], [2, 3]),
    ],
)
def test_a_placeholder_zero_is_no_state(desk, dials, values):
    assert desk.read(quarter_hourly(*dials)).values() == values
    assert "taken as a state that was not read" in desk.said


def test_a_new_meter_counts_up_from_zero(desk):
    assert desk.read(quarter_hourly(0, 0, 3, 5, 8)).values() == [0, 3, 2, 3]
    assert "warning" not in desk.said
    assert desk.read(quarter_hourly(800, 803, 0, 2, 5)).values() == [3, 2, 3]
    assert desk.read(yearly("2019-01-01,0", "2019-02-01,300"), type_c=True).total() == 300


def test_a_zero_that_may_be_either_is_asked_about(desk):
    content = quarter_hourly(0, 30, 32, 35)
    assert desk.problem(content).choices == ("start", "placeholder")
    assert [desk.read(content, zero_state=told).total() for told in ("start", "placeholder")] == [35, 5]


def test_a_frozen_register_that_catches_up_sets_no_peak(desk):
    found = desk.read(quarter_hourly(9000, 9050, 9050, 9050, 9050, 9250, 9300))
    assert (found.values(), [bool(each.get("spread")) for each in found]) == ([50] * 6, [0, 1, 1, 1, 1, 0])
    assert "row 7, column 'import_total_kwh': the register stood still" in desk.said


def test_a_load_that_starts_and_stays_is_measured(desk):
    found = desk.read(quarter_hourly(9000, 9001, 9001, 9001, 9051, 9100))
    assert (found.values(), set(found.qualities)) == ([1, 0, 0, 50, 49], {"measured"})


def test_states_more_often_than_each_quarter_hour(desk):
    found = desk.read(states(*(f"10:{5 * step:02},{100 + step * step}" for step in range(7))))
    assert (found.values(), set(found.qualities)) == ([9, 27], {"measured"})


def yearly(*rows):
    return table("point,at,import_total_kwh", *(f"P,{row}" for row in rows))


def row(first_day, last_day=None, customer="A"):
    terms = {"operator": "hbp", "rate": "C2", "breaker_a": 25, "metering": "C"}
    return Contract(point="P", customer=customer, first_day=first_day, last_day=last_day, **terms)


def by_period(found, length):
    return {period: sum(Decimal(each["import_kwh"]) for each in group)
            for period, group in groupby(found, lambda each: each["start"][:length])}  # fmt: skip


def test_a_date_alone_is_the_end_of_a_years_last_day_and_the_start_of_its_first(desk):
    rows = [row("2019-01-01")]
    assert by_period(desk.read(yearly("2019-01-01,1000", "2019-12-31,4650"), contracts=rows), 4) == {"2019": 3650}
    found = desk.read(yearly("2018-12-31,1000", "2019-12-31,4650", "2020-12-31,11970"), contracts=rows)
    assert (by_period(found, 4), len(found)) == ({"2019": 3650, "2020": 7320}, (365 + 366) * 96)


def test_the_years_bill_from_two_dates(desk):
    contracts = desk.save(row("2019-01-01").to_json(), "contracts.jsonl")
    readings = desk.save(yearly("2019-01-01,1000", "2019-12-31,4650"))
    result = CliRunner().invoke(app, ["bill", "--contracts", str(contracts), str(readings), "--json"])
    (invoice,) = map(json.loads, result.stdout.splitlines())
    amounts = {line["code"]: line["amount"] for line in invoice["lines"]}
    assert (Decimal(invoice["usage"]["import_kwh"]), invoice["usage"]["filled_quarter_hours"]) == (3650, 0)
    assert (amounts["distribution"], amounts["losses"]) == ("224.58", "23.73")
    assert invoice["meter_states"]


@pytest.mark.parametrize("rows", [[row("2019-03-01", "2019-03-31")], [row("2019-03-01"), row("2019-04-01", None, "B")]])
def test_a_contracts_last_day_is_included_whether_given_or_stored(desk, rows):
    content = yearly("2019-03-01,100", "2019-03-31,410")
    for found in (desk.read(content, contracts=rows), desk.read(content, stored={"P": rows})):
        assert (found.total(), found[-1]["start"][:16]) == (310, "2019-03-31T23:45")
    assert desk.read(content, type_c=True)[-1]["start"][:16] == "2019-03-30T23:45"


def test_a_time_of_day_or_a_neighbouring_state_keeps_the_last_day_at_its_start(desk):
    assert desk.read(yearly("2019-12-30,1", "2019-12-31 00:00,9"), type_c=True)[-1]["start"][:10] == "2019-12-30"
    found = desk.read(yearly("2019-12-30,1", "2019-12-31,9", "2020-01-01,12"), type_c=True)
    assert by_period(found, 10) == {"2019-12-30": 8, "2019-12-31": 3}


def test_each_spread_step_is_recorded_with_its_states(desk):
    content = table("Dátum;Stav VT (kWh);Stav NT (kWh)", "1.1.2026;10;5", "2.1.2026;11;7", "4.1.2026;15;7,5")
    desk.read(content, point="P", type_c=True, multiplier="2")
    first = first_quarter_of(date(2026, 1, 1))
    assert desk.loaded.steps == {
        "P": [(first, first + 96, 30 * 10**6, 36 * 10**6), (first + 96, first + 288, 36 * 10**6, 45 * 10**6)]
    }


def test_an_unmarked_exchange_for_a_higher_meter_is_warned_of(desk):
    desk.read(quarter_hourly(100, 102, 105, 70_000, 70_003))
    assert "row 5, column 'import_total_kwh': the register leaps" in desk.said

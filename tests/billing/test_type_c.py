"""A yearly bill rests on register readings. It says the same of them from files and in the stream."""

import json
from datetime import date

import pytest

from gridbill.billing.closing.drafts import drafts_of
from gridbill.invoicing.calculator import Contracts, bill_all
from gridbill.messages import Contract, Invoice, Reading
from gridbill.metering.calendar import month_named
from gridbill.metering.cells import rows_of
from gridbill.metering.month import ReadingSet
from gridbill.metering.register_steps import step_of
from tests.support.loads import contract, lines_of, reading
from tests.support.simulator import World, rulebook

C2 = {"operator": "hbp", "rate": "C2", "breaker_a": 25, "metering": "C", "mrk_kw": None, "rk_kw": None}
A_THEN_B = [
    contract(start="2019-01-01", to="2019-03-31", **C2),
    contract(start="2019-04-01", to="2019-12-31", customer="B", **C2),
]
SAID = ("period", "lines", "usage", "notes", "meter_states", "load_curve")


def step(start, start_kwh, end, end_kwh):
    until = reading(end)["start"]
    states = {"end": until, "start_kwh": start_kwh, "end_kwh": end_kwh}
    return reading(start, end=until, import_kwh=end_kwh - start_kwh, spread_between=states)


YEAR = step("2019-01-01", 1000, "2020-01-01", 4650)
READ_IN_APRIL = [step("2019-01-01", 1000, "2019-04-01", 2200), step("2019-04-01", 2200, "2020-01-01", 4650)]


def loaded(steps):
    readings = ReadingSet()
    for each in map(Reading.model_validate, steps):
        readings.extend(rows_of(each))
        readings.add_step(each.point, step_of(each))
    return readings


def from_files(rows, steps):
    rules = rulebook()
    admitted = Contracts(map(Contract.model_validate, rows), rules.catalog)
    results = bill_all(admitted, loaded(steps), rules, issued_on=date(2020, 1, 10))
    return [json.loads(result.to_json()) for result in results if isinstance(result, Invoice)]


def streamed(rows, steps, **policy):
    world = World("2020-01-10T12:00:00+01:00", partitions=1, rules=rulebook(**policy))
    world.send("contracts", rows)
    world.send("readings", steps)
    world.wait(6)
    return world


def codes(document):
    return [note["code"] for note in document["notes"] if note["code"] != "net_only"]


def states(document):
    return [(each["start_kwh"], each["end_kwh"]) for each in document["meter_states"]]


def test_energy_that_is_parted_without_a_reading_is_called_an_estimate():
    first, second = from_files(A_THEN_B, [YEAR])
    for document in (first, second):
        assert [document["usage"][name] for name in ("peak_kw", "peak_at", "tg_phi")] == ["0", None, None]
        assert document["usage"]["estimated_quarter_hours"] == document["usage"]["quarter_hours"]
        assert (codes(document), states(document)) == (["no_reading"], [("1000", "4650")])
        assert "2019-04-01" in document["notes"][0]["text"]
    [working] = [line["working_sk"] for line in first["lines"] if line["code"] == "distribution"]
    assert working.startswith("odhad 899,583 kWh")  # 3,650 kWh × 8,636 of 35,040 quarter-hours


def test_energy_between_two_readings_is_no_estimate():
    first, second = from_files(A_THEN_B, READ_IN_APRIL)
    assert (states(first), states(second)) == ([("1000", "2200")], [("2200", "4650")])
    assert (codes(first), first["usage"]["estimated_quarter_hours"]) == ([], 0)
    assert lines_of(first)["distribution"] == "73.84"  # 1.2 MWh × 61.53
    [whole] = from_files([contract(start="2019-01-01", **C2)], READ_IN_APRIL)
    assert (codes(whole), states(whole)) == ([], [("1000", "4650")])


def test_the_stream_says_what_the_calculator_says():
    documents = streamed(A_THEN_B, [YEAR]).read("invoices")
    said, expected = (
        [{name: document.get(name) for name in SAID} for document in found]
        for found in (documents, from_files(A_THEN_B, [YEAR]))
    )
    assert said == expected


def test_a_reading_that_comes_late_corrects_both_customers():
    world = streamed(A_THEN_B, [YEAR])
    world.send("readings", READ_IN_APRIL)
    world.wait(1000, step_s=100)
    corrections = [each for each in world.read("invoices") if each["kind"] == "correction"]
    assert [(codes(each), states(each)) for each in corrections] == [([], [("1000", "2200")]), ([], [("2200", "4650")])]


def test_a_customer_who_turns_out_not_to_have_had_the_days_is_shown_no_states():
    world = streamed(A_THEN_B, READ_IN_APRIL)
    world.send("contracts", [A_THEN_B[1] | {"customer": "C"}])
    world.wait(1000, step_s=100)
    [credit] = [each for each in world.read("invoices") if (each["kind"], each["customer"]) == ("correction", "B")]
    assert (codes(credit), states(credit)) == (["withdrawn"], [])


@pytest.mark.parametrize(("steps", "marked"), [([YEAR], True), (READ_IN_APRIL, False)])
def test_such_a_note_marks_the_draft(steps, marked):
    portfolio = streamed(A_THEN_B, steps, approval="manual").owners[0].partition.portfolio
    [draft] = drafts_of(portfolio, portfolio.stored_month(portfolio.points["P1"], month_named("2019-03")))
    assert ("note" in draft.concerns) == marked

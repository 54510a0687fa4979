"""Rules that look at earlier months, when those months are not all there."""

import pytest

from gridbill.contracts.terms import Unbillable
from gridbill.rating.bills import looks_back
from tests.rating.site import JUNE, VN, fields, row, shipped, site

TYPE_C = {"operator": "enstra", "rate": "C2", "breaker_a": 25, "metering": "C"}
SEASON = [fields("2026-10-01", **VN, seasonal=True), fields("2026-11-01", **VN | {"rk_kw": 35}, seasonal=True)]


def codes(bill):
    return [line.code for line in bill.lines if line.code == "true_up"] + [note.code for note in bill.notes]


def test_a_plain_month_never_asks_for_history():
    point = site([fields("2026-05-01", **VN)], [{"from": "2026-12-01", "to": "2027-01-01", "import_kwh": 80}])
    assert len(point.bills("2026-12")) == 1
    assert point.months_fetched == []
    assert not looks_back([row(**VN)], shipped())


def test_enstra_is_content_with_84_percent_in_season():
    load = [
        {"from": "2026-10-01", "to": "2026-11-01", "import_kwh": 80},
        {"from": "2026-11-01", "to": "2027-01-01", "import_kwh": 8},
    ]
    point = site(SEASON, load)
    assert codes(point.bills("2026-11")[0]) == point.months_fetched == []
    assert codes(point.bills("2026-12")[0]) == []
    assert point.months_fetched == ["2026-10", "2026-11"]


def test_a_season_of_eight_months_fails_whatever_its_energy():
    contracts = [fields("2026-05-01", **VN, seasonal=True), fields("2027-09-01", **VN | {"rk_kw": 35}, seasonal=True)]
    load = [
        {"from": "2027-01-01", "to": "2027-09-01", "import_kwh": 80},
        {"from": "2027-09-01", "to": "2028-01-01", "import_kwh": 0},
    ]
    [bill] = site(contracts, load).bills("2027-12")
    assert str(bill.lines[-1].amount) == "12310.48"  # 4 × (0.35 × 9,469.60 − 236.74)


def test_a_year_with_gaps_is_not_judged_and_the_bill_says_so():
    [bill] = site(SEASON, [{"from": "2026-10-20", "to": "2027-01-01", "import_kwh": 8}]).bills("2026-12")
    assert codes(bill) == ["true_up_not_judged"]
    assert "2026-10" in bill.notes[0].text


def test_flood_protection_is_spared_the_adapt_true_up():
    waiver = {"kind": "flood_protection", "from": "2019-01-01", "to": "2019-12-31"}
    contracts = [fields("2019-05-01", operator="termming", rate="C11", breaker_a=200, waivers=[waiver])]
    load = [{"from": "2019-05-01", "to": "2020-01-01", "import_kwh": 0.1}]
    assert codes(site(contracts, load).bills("2019-12")[0]) == ["waiver"]


def test_a_trial_does_not_ratchet_on_another_customers_peak():
    contracts = [fields("2026-05-01", **VN, trial=True, customer="B"), fields(**VN, trial=True)]
    point = site(contracts, [{"from": "2026-05-01", "to": "2026-06-01", "import_kwh": 170}, {**JUNE, "import_kwh": 1}])
    assert point.june()["capacity"] == "2367.40"


def test_a_trial_that_began_before_the_decision_is_billed_with_a_note():
    [bill] = site([fields("2026-04-01", **VN, trial=True)], [{**JUNE, "import_kwh": 100}]).bills("2026-06")
    assert (bill.rk_kw, codes(bill)) == (440, ["trial_history"])


def test_type_c_waits_for_the_years_end_and_for_all_its_readings():
    point = site(
        [fields("2026-10-01", **TYPE_C)],
        [{"from": "2026-10-02", "to": "2027-01-01", "register": True, "import_kwh": 9}],
    )
    assert point.bills("2026-11") == []
    with pytest.raises(Unbillable, match="all of 2026-10") as held:
        point.bills("2026-12")
    assert held.value.reason == "gaps"

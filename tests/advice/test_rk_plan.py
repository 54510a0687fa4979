"""Expected amounts are model-computed from the decisions' prices."""

from datetime import date
from decimal import Decimal

import pytest

from gridbill.advice.report import NoAdvice
from tests.advice.points import (
    ENSTRA_VN,
    HBP_VN,
    advise,
    advised_kw,
    assert_bills_as_advised,
    billed_eur,
    load,
    readings,
    row,
)

X2 = ENSTRA_VN | {"mrk_kw": 700}
C2 = {"operator": "enstra", "rate": "C2", "breaker_a": 63}


def test_a_steady_peak_is_reserved_and_5_percent_more_is_an_overrun():
    [advice] = advise([row("2026-06-01", **X2, rk_kw=600)], readings(load("2026-06", [400, 400])))
    plan = advice.rk
    assert [(each.rk_kw, each.rk_type) for each in plan.contracts] == [(400, 12)]
    assert plan.saving_eur == Decimal("2705.60")  # 2 months × 0.2 MW × 6764
    assert plan.higher_peaks.cost_eur - plan.cost_eur == Decimal("1352.80")  # 2 × 0.02 MW × 5 × 6764
    assert plan.higher_peaks.agreed_cost_eur == advice.paid_eur


def test_one_overrun_is_cheaper_than_a_year_of_reserving():
    [advice] = advise([row("2026-06-01", **C2)], readings(load("2026-06", [40] + [25] * 11)))
    assert advised_kw(advice.rk) == [25] * 12
    assert advice.rk.months[0].rk_overrun_eur == Decimal("161.67")  # 15 kW × 5 × 2.1556


def test_the_running_term_binds_the_plan():
    [advice] = advise([row("2026-06-01", **X2, rk_kw=600)], readings(load("2026-07", [400] * 4)))
    assert advised_kw(advice.rk) == [600, 600, 400, 400]
    assert "rows since 2026-06-01" in advice.rk.notes[0]


def test_each_customer_is_advised_on_their_own_days():
    rows = [row("2026-06-10", **X2, rk_kw=600, to="2026-08-14"), row("2026-08-15", **X2, rk_kw=700, customer="B")]
    metered = readings(load("2026-06", [400, 400, 500, 500]))
    first, second = advise(rows, metered)
    assert (first.first_day, first.last_day, advised_kw(first.rk)) == (date(2026, 6, 10), date(2026, 8, 14), [400] * 3)
    assert (second.customer, second.first_day, advised_kw(second.rk)) == ("B", date(2026, 8, 15), [500] * 2)
    for advice in (first, second):
        assert_bills_as_advised(advice, metered)


def test_a_held_month_is_left_out_and_hides_no_change():
    metered = readings(load("2026-06", [400, None, 500]))
    [advice] = advise([row("2026-06-01", **X2, rk_kw=600)], metered)
    assert advised_kw(advice.rk) == [400, 400, 500]
    assert advice.rk.months[1].cost_eur is None
    assert any(note.startswith("2026-07 is left out") for note in advice.notes)
    assert_bills_as_advised(advice, metered)


def test_a_trial_that_ends_inside_a_month_stays_as_agreed():
    terms = X2 | {"rk_kw": 600, "rk_type": 1}
    rows = [row("2026-06-01", **terms, trial=True, to="2026-07-15"), row("2026-07-16", **terms)]
    metered = readings(load("2026-06", [400] * 5))
    [advice] = advise(rows, metered)
    assert advised_kw(advice.rk) == [600, 600, 400, 400, 400]
    assert "RK stays as agreed in 2026-06, 2026-07: the point is in trial operation." in advice.rk.notes
    assert_bills_as_advised(advice, metered)


def test_other_changes_of_the_contract_are_kept_and_later_rows_give_way():
    rows = [
        row("2026-06-01", **X2, rk_kw=600),
        row("2026-06-18", **X2, rk_kw=600, name="New name"),
        row("2026-08-01", **X2 | {"mrk_kw": 1000}, rk_kw=600, to="2026-08-31"),
        row("2026-09-01", **X2 | {"mrk_kw": 1000}, rk_kw=650, to="2026-12-31"),
    ]
    metered = readings(load("2026-06", [400] * 3))
    [advice] = advise(rows, metered)
    found = [(each.name, each.rk_kw, each.last_day) for each in advice.rk.contracts]
    assert found == [(None, 400, None), ("New name", 400, None), (None, 500, date(2026, 12, 31))]
    assert_bills_as_advised(advice, metered)


def test_an_overrun_with_no_price_is_not_advised():
    terms = {"operator": "termming", "rate": "C2", "breaker_a": 63}
    metered = readings(load("2019-01", [20, 26]))
    [advice] = advise([row("2019-01-01", **terms)], metered)
    assert [month.advised.rk_a for month in advice.rk.months] == [31, 40]  # 0.65818 kW an ampere
    assert_bills_as_advised(advice, metered)


def test_a_point_with_no_rk_may_have_paid_less_than_any_plan():
    [advice] = advise([row("2026-06-01", **X2)], readings(load("2026-06", [100])))
    assert advice.rk.saving_eur == Decimal("946.96") - Decimal("2367.40")  # 0.1 × 9469.60, and 0.35 × 6764
    assert "less than any plan" in advice.rk.notes[-1]


def test_feeders_keep_the_reduced_price():
    main = row("2019-01-01", **HBP_VN, mrk_kw=100, rk_kw=80)
    feeder = row("2019-01-01", **HBP_VN, mrk_kw=100, rk_kw=60, point="P2", backup_of="P1")
    metered = readings(load("2019-01", [40]), load("2019-01", [0], base_kw=0, point="P2"))
    [advice], [of_feeder] = advise([main, feeder], metered), advise([main, feeder], metered, "P2")
    assert advised_kw(advice.rk) == [60]
    assert_bills_as_advised(advice, metered, [feeder])
    assert of_feeder.rk.saving_eur == Decimal("32.60")  # 40 kW × 15 % × 5.4336


def test_traction_points_have_no_rk_to_plan():
    holder = row("2019-01-01", **HBP_VN, mrk_kw=100, rk_kw=180, shared_mrk_kw=200)
    other = row("2019-01-01", **HBP_VN, mrk_kw=100, point="P2", shares_rk_of="P1")
    metered = readings(load("2019-01", [70]), load("2019-01", [60], point="P2"))
    assert "traction points order no RK" in advise([holder, other], metered)[0].no_advice["rk"]
    assert "draws on the RK of P1" in advise([holder, other], metered, "P2")[0].no_advice["rk"]


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        (X2 | {"rk_kw": 50, "seasonal": True}, "seasonal use"),
        (X2 | {"trial": True}, "trial operation"),
        (C2 | {"metering": "C"}, "type C"),
        ({"operator": "enstra", "rate": "C2"}, "neither breaker_a nor mrk_kw"),
        ({"operator": "mark2", "rate": "D2"}, "rate D2 has no agreed RK"),
    ],
)
def test_a_sentence_says_why_there_is_no_plan(terms, reason):
    rows, metered = [row("2026-06-01", **terms, to="2026-06-30")], readings(load("2026-06", [10]))
    [advice] = advise(rows, metered)
    assert advice.rk is None
    assert reason in advice.no_advice["rk"]
    assert advice.paid_eur == billed_eur(rows, metered)


@pytest.mark.parametrize(
    ("contract", "reason"),
    [
        (row("2026-06-01", **HBP_VN, mrk_kw=50, rk_kw=20), "2026-06 is held: no price decision"),
        (row("2026-06-01", **C2, metering="C"), "billed yearly"),
        (row("2026-09-01", **C2), "No contract covers"),
    ],
)
def test_a_point_with_no_bill_gets_no_advice(contract, reason):
    with pytest.raises(NoAdvice, match=reason):
        advise([contract], readings(load("2026-06", [10])))

"""The RK plan against a trial of every plan. That shares nothing with the search: only admission and invoices."""

import random
from functools import partial
from itertools import product
from math import inf

import pytest

from gridbill.contracts.admission import check_row
from tests.advice.points import ENSTRA_VN, HBP_VN, advise, assert_bills_as_advised, billed_eur, load, readings, row
from tests.rating.site import shipped


def admitted(new, rows):
    verdict = check_row(new, rows, shipped())
    return not verdict.errors and not verdict.warnings


def brute_force(terms, options, metered, earlier):
    """Walks every sequence of options, and leaves one only once it cannot win even at each month's lowest bill."""
    menus = []
    for month in metered.months("P1"):
        rows = [row(month.first_day, **terms | option) for option in options]
        priced = [(billed_eur([each], metered, [month]), each) for each in rows if admitted(each, [])]
        menus.append(sorted(priced, key=lambda pair: pair[0]))
    best = inf

    def walk(rows, spent, left):
        nonlocal best
        if not left:
            best = spent
            return
        for cost, each in left[0]:
            if spent + cost + sum(menu[0][0] for menu in left[1:]) < best and admitted(each, rows):
                walk([*rows, each], spent + cost, left[1:])

    walk(earlier, 0, menus)
    return best


def typed(most_kw):
    return [{"rk_kw": kw, "rk_type": rk_type} for kw in range(1, most_kw + 1) for rk_type in (12, 3, 1)]


def whole(field, most):
    return [{field: value} for value in range(1, most + 1)]


def assert_optimal(terms, agreed, options, first_month, metered, since=None):
    rows = [row(since or f"{first_month}-01", **terms | agreed)]
    [advice] = advise(rows, metered)
    assert advice.rk.cost_eur == brute_force(terms, options, metered, rows if since else [])
    assert_bills_as_advised(advice, metered)


@pytest.mark.parametrize("seed", range(10))
def test_high_voltage_plans_across_a_new_year(seed):
    chance = random.Random(seed)
    operator, year = (ENSTRA_VN, 2026) if seed % 2 else (HBP_VN, 2019)
    terms = operator | {"mrk_kw": 6, "reserved_transformer": chance.random() < 0.5}
    agreed = {"rk_kw": chance.randint(3, 6), "rk_type": chance.choice((12, 3, 1))}
    peaks = [round(chance.uniform(1, 6.6), 2) for _ in range(7)]
    metered = readings(load(f"{year}-09", peaks, kvar=chance.choice((0, 0.5, 1.2))))
    since = chance.choice((None, None, f"{year}-05-01", f"{year}-07-14", f"{year}-08-01"))
    assert_optimal(terms, agreed, typed(6), f"{year}-09", metered, since)


def test_a_12_month_term_ends_inside_the_span():
    metered = readings(load("2020-01", [4.9, 4.8, 2, 2.1, 1.5]))
    assert_optimal(HBP_VN | {"mrk_kw": 5}, {"rk_kw": 5}, typed(5), "2020-01", metered, "2019-03-01")


@pytest.mark.parametrize("extra", [{}, {"export_mrk_kw": 130, "reserved_transformer": True}], ids=["plain", "export"])
def test_a_range_so_wide_that_most_values_are_never_billed(extra):
    metered = readings(load("2019-01", [33.4, 17.2], kvar=1.5))
    assert_optimal(HBP_VN | {"mrk_kw": 50} | extra, {"rk_kw": 40}, typed(50), "2019-01", metered)


def test_a_flat_total_is_settled_to_the_cent():
    """One overrun at five times the price all but cancels five months of capacity, and rounding decides."""
    terms = {"operator": "stelmo", "rate": "C2", "breaker_a": 100}
    metered = readings(load("2026-03", [65, 30, 30, 30, 30]))
    [advice] = advise([row("2026-03-01", **terms)], metered)
    # RK may not fall within the year, and after March there is no reason to raise it.
    assert advice.rk.cost_eur == min(billed_eur([row("2026-03-01", **terms, rk_a=a)], metered) for a in range(50, 101))


LOW_VOLTAGE = {
    "enstra": ({"operator": "enstra", "rate": "C2", "breaker_a": 16}, whole("rk_kw", 10), 2026),
    "hbp": ({"operator": "hbp", "rate": "C3", "breaker_a": 16}, whole("rk_kw", 10), 2019),
    "mark2": ({"operator": "mark2", "rate": "C2-X3", "breaker_a": 16}, whole("rk_kw", 10), 2026),
    "stelmo": ({"operator": "stelmo", "rate": "C2", "breaker_a": 16}, whole("rk_a", 16), 2026),
}


@pytest.mark.parametrize("operator", LOW_VOLTAGE)
def test_low_voltage_plans(operator):
    terms, options, year = LOW_VOLTAGE[operator]
    metered = readings(load(f"{year}-06", [5.2, 7.4, 5.1, 8.3, 6.1, 5.5], kvar=0.6))
    assert_optimal(terms, {}, options, f"{year}-06", metered)


def test_a_low_voltage_waiting_period_ends_inside_the_span():
    terms, options, _ = LOW_VOLTAGE["enstra"]
    metered = readings(load("2027-04", [6, 6.5, 5.8, 7.1, 6]))
    assert_optimal(terms, {"rk_kw": 10}, options, "2027-04", metered, "2026-06-01")


def test_a_trial_starts_from_the_rk_of_the_month_before():
    """HBP bills a trial at no less than the month before, so one month's RK sets the price of many."""
    at = partial(row, **HBP_VN, mrk_kw=5)
    trial, metered = at("2019-02-01", trial=True), readings(load("2019-01", [4, 1, 1, 1, 1, 1, 1]))
    plans = [[at("2019-01-01", rk_kw=kw, rk_type=months), trial] for kw, months in product(range(1, 6), (12, 3, 1))]
    [advice] = advise([at("2019-01-01", rk_kw=4), trial], metered)
    assert advice.rk.cost_eur == min(billed_eur(plan, metered) for plan in plans)
    assert advice.rk.months[0].advised.rk_kw < 4
    assert advice.rk.contracts[-1] == trial

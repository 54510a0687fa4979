"""Which contract rows are rejected, and which only draw a warning."""

import pytest

from gridbill.contracts.admission import Verdict, check_row
from gridbill.contracts.terms import Unbillable, terms_in
from gridbill.metering.calendar import month_named
from tests.rating.site import VN, edited, fields, row, shipped, site

NN = {"operator": "enstra", "rate": "C2", "breaker_a": 100}
MARK2 = {"operator": "mark2", "rate": "C2-X3", "breaker_a": 100}
STELMO = {"operator": "stelmo", "rate": "C2", "breaker_a": 100}
TERMMING = {"operator": "termming", "rate": "C2", "breaker_a": 100, "start": "2019-01-01"}
HBP = {"operator": "hbp", "rate": "VN", "mrk_kw": 701, "start": "2019-01-01"}
B = {"customer": "B"}


def check(*rows, **options):
    """The last row, against those before it."""
    return check_row(rows[-1], sorted(rows[:-1], key=lambda each: each.first_day), shipped(), **options)


def chain(base, *steps):
    return [row(**base | {"start": start} | change) for start, change in steps]


@pytest.mark.parametrize(
    "terms",
    [
        VN | {"rk_kw": 350},
        VN | {"rk_kw": 700},
        VN | {"trial": True},  # A later row may end it.
        VN | {"rk_kw": 35, "seasonal": True},
        HBP | {"rk_kw": 141},
        NN | {"rk_kw": 66},  # 65.8 kW, rounded as the overrun rounds it
        STELMO | {"rk_a": 50},
        MARK2 | {"rk_kw": "32.91"},  # Half of 65.818 kW: only ENSTRA and HBP round it up, or ask for whole kW.
        MARK2 | {"rate": "C11", "to": "2026-06-30"},
    ],
)
def test_the_limits_themselves_are_allowed(terms):
    assert check(row(**terms)) == Verdict([], [])


@pytest.mark.parametrize(
    ("terms", "error"),
    [
        (VN | {"rk_kw": 701}, "rk_kw: RK 701 kW is above MRK 700 kW (1.2.6)"),
        (VN | {"rk_kw": 349}, "minimum of 350 kW, 50 % of MRK (1.2.6)"),
        (VN | {"rk_kw": 34, "seasonal": True}, "minimum of 35 kW"),
        (HBP | {"rk_kw": "140.5"}, "minimum of 141 kW, 20 % of MRK (1.2.5)"),
        (STELMO | {"rk_a": 49}, "rk_a: RK 49 A is under the minimum of 50 A, 50 % of MRK (I.7.6.2)"),
        (MARK2 | {"rk_kw": 66}, "above MRK 65.82 kW (A.I.f)"),
        (VN | {"rate": "X3"}, "has no rate X3; it has X1, X2"),
        (VN | {"mrk_kw": None}, "mrk_kw: rate X2 needs it"),
        (VN | {"rk_kw": None, "rk_a": 600}, "amperes are for low voltage"),
        (MARK2 | {"breaker_a": None}, "the metering set's highest load (A.II.a.3"),
        (MARK2 | {"rate": "producer"}, "export_mrk_kw"),
        (VN | {"metering": "C"}, "C is for low voltage only"),
        (NN | {"metering": "C", "rk_kw": 40}, "needs metering A or B (1.2.15)"),
        (VN | {"shares_rk_of": "P2"}, "shares_rk_of: decision"),
        (HBP | {"supplied_operator": "foreign"}, "supplied_operator: decision"),
        (VN | {"trial": True, "seasonal": True}, "(1.5.7)"),
        (VN | {"trial": True, "backup_of": "P2"}, "cannot be combined with backup_of"),
        (VN | {"transformer_loss_percent": "4.1"}, "at most 4 on VN (2.1.9)"),
        (VN | {"rate": "X1", "transformer_loss_percent": 3}, "at most 2 on VVN"),
        (VN | {"waivers": [{"kind": "goodwill", "from": "2026-06-01", "to": "2026-06-02"}]}, "it has ancillary"),
        (MARK2 | {"rate": "C11", "to": "2026-07-01"}, "at most 30 days, not 31 (A.II.c)"),
        (TERMMING | {"rate": "C11", "phases": 1}, "phases: rate C11 needs 3"),
    ],
)
def test_a_broken_limit_rejects_the_row(terms, error):
    [message] = check(row(**terms)).errors
    assert error in message


@pytest.mark.parametrize(
    ("terms", "warning"),
    [
        (VN | {"operator": "enstar"}, "known operators: enstra"),
        (VN | {"start": "2026-01-01"}, "no decision of enstra is in force on 2026-01-01"),
        (HBP | {"to": "2022-03-31"}, "in force on 2022-01-01"),
        (HBP | {"rate": "C4"}, "counts as VT"),
        (MARK2 | {"rate": "C11"}, "to: is absent"),
        (MARK2 | {"rate": "D1", "export_mrk_kw": 5}, "not for points that export"),
        (STELMO | {"rate": "C9", "installed_w": 1001}, "at most 1000 W (II.4.3)"),
        (VN | {"transformer_kva": 400}, "ignored without transformer_loss_percent"),
        (NN | {"trial": True}, "trial: is ignored, as decision 0316/2026/E has no terms for this on rate C2"),
        (MARK2 | {"seasonal": True}, "seasonal: is ignored"),
        (MARK2 | {"rate": "D2", "backup_of": "P2"}, "backup_of: is ignored"),
        (HBP | {"rk_kw": 800, "shared_mrk_kw": 2000}, "rk_kw: is ignored, as traction points order no RK"),
        (NN | {"breaker_a": 125, "rk_kw": "82.27"}, "rk_kw: 82.27 is billed as given, but is to be agreed in whole kW"),
        (HBP | {"mrk_kw": "700.5", "rk_kw": 300}, "mrk_kw: 700.5 is billed as given"),
        (HBP | {"rk_kw": "300.4"}, "in whole kW (1.2.4, 1.2.5"),
        (VN | {"start": "2027-01-01", "rk_kw": 35, "seasonal": True}, "at most 11 months a year"),
        (
            TERMMING | {"trial": True, "export_mrk_kw": 10},
            "trial: is not granted to a point that also exports (I.8.11)",
        ),
        (VN | {"rate": "X1", "reserved_transformer": True}, "reserved_transformer: is ignored"),
        (TERMMING | {"transformer_loss_percent": 3}, "is applied, but meant for rates above low voltage"),
        (TERMMING | {"rate": "C11", "breaker_a": None}, "has no MRK"),
        (HBP | {"transformer_loss_percent": 4, "transformer_kva": 400}, "the column for 22 kV, new core is used"),
        (VN | {"transformer_loss_percent": 4, "transformer_kva": 400, "transformer_kv": 35}, "the column for 22 kV is"),
        (VN | {"trial": True, "mrk_kw": 500, "to": "2026-09-30"}, "more than 3 months"),
    ],
)
def test_a_doubt_is_a_warning(terms, warning):
    verdict = check(row(**terms))
    assert verdict.errors == []
    [message] = verdict.warnings
    assert warning in message


@pytest.mark.parametrize(
    ("base", "steps", "clause"),
    [
        (VN, [("2026-05-01", {}), ("2027-04-01", {"rk_kw": 400})], "(1.2.6)"),
        (VN, [("2026-05-01", {}), ("2027-05-01", {"rk_kw": 400})], None),
        (VN, [("2026-05-15", {}), ("2027-05-01", {"rk_kw": 400})], "(1.2.6)"),  # The term runs from 1 June.
        (VN, [("2026-05-01", {}), ("2026-08-01", {"rk_kw": 600}), ("2027-05-01", {})], None),
        (VN | {"rk_type": 3}, [("2026-05-01", {}), ("2026-11-01", {"rk_kw": 400})], None),
        (VN | {"rk_type": 1}, [("2026-05-01", {}), ("2026-06-01", {"rk_kw": 400})], None),
        (VN, [("2026-05-01", {}), ("2026-06-01", {"rk_kw": 600})], None),
        (VN, [("2026-05-15", {}), ("2026-06-01", {"rk_kw": 600})], "(1.2.9)"),
        (VN, [("2026-05-01", {}), ("2026-06-01", {"rk_kw": 400, "mrk_kw": 400})], None),
        (VN, [("2026-05-01", {"to": "2026-06-10"}), ("2026-06-11", {"rk_kw": 400, "customer": "B"})], None),
        (VN, [("2026-05-01", {}), ("2026-07-01", {"rk_type": 1})], "3 months before its type changes (1.2.10)"),
        (VN, [("2026-05-01", {}), ("2026-08-01", {"rk_type": 1, "rk_kw": 400})], None),
        (
            VN,
            [("2026-05-01", {"rk_type": 1}), ("2026-06-01", {}), ("2026-09-01", {"rk_type": 1}), ("2026-10-01", {})],
            "limited to 1 in a calendar year",
        ),
        (
            VN | {"seasonal": True},
            [("2026-05-01", {}), ("2026-06-01", {"rk_kw": 35}), ("2026-07-01", {}), ("2026-08-01", {"rk_kw": 35})],
            "at most 2 times a year (1.5.1)",
        ),
        (VN, [("2026-05-01", {"trial": True}), ("2026-08-01", {"seasonal": True})], "(1.5.7)"),
        (NN, [("2026-05-01", {}), ("2027-04-01", {"breaker_a": 63})], "(1.2.17)"),
        (NN, [("2026-05-01", {}), ("2027-05-01", {"breaker_a": 63})], None),
        (NN, [("2026-05-01", {"rk_kw": 40}), ("2026-08-01", {"rk_kw": 50})], "(1.2.19)"),
        (NN, [("2026-05-01", {"rk_kw": 40}), ("2026-08-01", {})], "(1.2.19)"),
        (NN, [("2026-05-01", {"rk_kw": 40}), ("2027-05-01", {})], None),
        (NN, [("2026-05-01", {"rk_kw": 40}), ("2026-08-01", {"breaker_a": 160})], None),
        (VN, [("2026-05-01", {"trial": True}), ("2026-11-01", {})], None),
        (VN, [("2026-05-01", {"trial": True}), ("2026-12-01", {})], "lasts more than 6 months"),
        (VN, [("2026-05-01", {"rk_type": 3}), ("2026-09-01", {})], None),
        (HBP | {"rk_kw": 300}, [("2019-01-01", {"rk_type": 3}), ("2019-05-01", {})], "end of a term (1.5.10)"),
        (HBP | {"rk_kw": 300}, [("2019-01-01", {"rk_type": 3}), ("2019-07-01", {})], None),
        (HBP | {"rk_kw": 300}, [("2019-01-01", {"rk_type": 3}), ("2019-05-01", {"rk_type": 1})], None),
        (NN, [("2026-05-01", {}), ("2026-08-01", {"rate": "C4"})], "(3.1.2)"),
        (STELMO, [("2026-05-01", {}), ("2026-08-01", {"rk_a": 60})], "(I.7.6.2)"),
        (TERMMING, [("2019-01-01", {}), ("2019-03-01", {"rk_a": 60})], None),
        (TERMMING, [("2019-01-01", {}), ("2019-03-01", {"rk_a": 60}), ("2020-02-01", {"rk_a": 50})], "(I.8.7.1.b)"),
        (TERMMING, [("2019-01-01", {"rate": "C11"}), ("2019-06-01", {})], "kept to the end of the calendar year"),
        (TERMMING, [("2019-01-01", {"rate": "C11"}), ("2020-01-01", {})], None),
        (
            TERMMING,
            [("2019-01-01", {"trial": True}), ("2019-02-01", {}), ("2019-06-01", {"trial": True, "to": "2019-06-30"})],
            "trial: is limited to 1",
        ),
        (
            MARK2 | {"rate": "C11"},
            [(f"2026-0{month}-01", {"to": f"2026-0{month}-05"}) for month in range(1, 6)],
            "at most 4 times",
        ),
    ],
)
def test_a_waiting_period_only_warns(base, steps, clause):
    verdict = check(*chain(base, *steps))
    assert verdict.errors == []
    assert [clause in warning for warning in verdict.warnings] == ([True] if clause else [])


def test_a_row_that_comes_late_is_checked_against_its_successor():
    early, late = chain(VN, ("2026-05-01", {}), ("2026-09-01", {"rk_kw": 400}))
    [warning] = check(late, early).warnings
    assert warning.startswith("the row from 2026-09-01: rk_kw: a 12-month RK is lowered only")


@pytest.mark.parametrize("change", [{"rk_kw": 600}, {"mrk_kw": 800}, {"rk_type": 3}])
def test_rk_and_mrk_change_only_on_the_first_in_either_order(change):
    early, late = chain(VN, ("2026-05-01", {}), ("2026-06-15", change))
    expected = ["from: RK and MRK change only on the 1st of a month, not on 2026-06-15 (1.2.4, 1.2.13)"]
    assert check(early, late).errors == check(late, early).errors == expected


def test_a_row_that_raises_a_seasonal_rk_spares_the_warning_even_if_it_comes_later():
    low, high = chain(VN | {"seasonal": True}, ("2027-01-01", {"rk_kw": 35}), ("2027-12-01", {}))
    assert check(high, low) == check(low, coming=[low, high]) == Verdict([], [])


@pytest.mark.parametrize(
    ("steps", "lost"),
    [
        (
            [("2026-05-01", {"to": "2026-12-31"}), ("2026-09-01", B)],
            "from: A loses the days from 2026-09-01 to 2026-12-31",
        ),
        ([("2026-05-01", {}), ("2026-09-01", B | {"to": "2026-09-30"})], "from: A loses the days from 2026-09-01 on"),
        (
            [("2026-09-01", B), ("2026-05-01", {"to": "2026-09-10"})],
            "to: A loses the days from 2026-09-01 to 2026-09-10",
        ),
        ([("2026-05-01", {"to": "2026-08-31"}), ("2026-09-01", B)], None),
        ([("2026-09-01", B), ("2026-05-01", {"to": "2026-08-31"})], None),
        ([("2026-05-01", {}), ("2026-09-01", {"name": "Renamed"})], None),
    ],
)
def test_a_row_that_cuts_another_customers_days_short_warns(steps, lost):
    assert [lost in warning for warning in check(*chain(VN, *steps)).warnings] == ([True] if lost else [])


def test_a_row_that_takes_another_customers_place_warns():
    [warning] = check(row(**VN | B), replaces=row(**VN, to="2026-07-31")).warnings
    assert warning.startswith("customer: A loses the days from 2026-06-01 to 2026-07-31")


def test_two_rows_of_a_month_are_corrected_in_turn():
    first, second = chain(VN, ("2026-06-01", {}), ("2026-06-15", {"name": "Renamed"}))
    new_first, new_second = chain(VN | {"rk_kw": 600}, ("2026-06-01", {}), ("2026-06-15", {"name": "Renamed"}))
    assert check(second, new_first, replaces=first).errors == []
    with pytest.raises(Unbillable, match="changes on 2026-06-15"):
        terms_in(month_named("2026-06"), [new_first, second], shipped())
    assert check(new_first, new_second, replaces=second) == Verdict([], [])


def test_a_shared_rk_that_nobody_holds_on_some_day_holds_the_month():
    holder = fields(**HBP | {"point": "P0", "rk_kw": 500, "to": "2019-01-20"})
    traction = site([holder, fields(**HBP, shares_rk_of="P0")], [])
    with pytest.raises(Unbillable, match="point P0 holds no RK to share on 2019-01-21"):
        traction.bills("2019-01")


def test_a_resent_row_is_no_error_even_if_its_decision_has_changed():
    accepted, stricter = row(**VN), edited("enstra", ("min_percent: 50", "min_percent: 90"))
    assert check_row(accepted, [], stricter).errors
    assert check_row(accepted, [], stricter, replaces=accepted).errors == []

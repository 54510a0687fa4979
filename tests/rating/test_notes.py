"""What the law asks of a bill beyond its amounts."""

import pytest

from tests.rating.site import JUNE, fields, site

MARK2 = {"operator": "mark2", "rate": "C2-X3", "breaker_a": 25}


def june(kwh="0.25", kvarh="0.2", **terms):
    [bill] = site([fields(**MARK2 | terms)], [{**JUNE, "import_kwh": kwh, "inductive_kvarh": kvarh}]).bills("2026-06")
    return {line.code: str(line.amount) for line in bill.lines}, {note.code: note.text for note in bill.notes}


def test_a_small_business_that_is_charged_what_a_vulnerable_one_is_not_gets_a_note():
    amounts, notes = june()
    assert (amounts["power_factor"], amounts["reactive_offtake"]) == ("24.95", "9.56")
    assert "a pace of 8760 kWh a year" in notes["maybe_vulnerable"]
    assert "at most 30000 kWh" in notes["maybe_vulnerable"]


@pytest.mark.parametrize(
    ("terms", "noted"),
    [
        ({"kwh": "0.856"}, True),  # 29,994 kWh a year
        ({"kwh": "0.857"}, False),
        ({"kvarh": "0"}, False),
        ({"vulnerable": True}, False),
    ],
)
def test_the_note_needs_the_pace_and_a_charge(terms, noted):
    assert ("maybe_vulnerable" in june(**terms)[1]) == noted


@pytest.mark.parametrize(("raised", "notes"), [([], ["seasonal_minimum"]), (["2027-12-01"], [])])
def test_twelve_months_under_the_ordinary_minimum_rk_are_noted_in_december(raised, notes):
    terms = {"operator": "enstra", "rate": "X2", "mrk_kw": 400, "seasonal": True}
    rows = [fields("2027-01-01", **terms, rk_kw=20), *(fields(day, **terms, rk_kw=200) for day in raised)]
    load = [
        {"from": "2027-01-01", "to": "2027-12-01", "import_kwh": 0},
        {"from": "2027-12-01", "to": "2028-01-01", "import_kwh": 1},
    ]
    [bill] = site(rows, load).bills("2027-12")
    assert [note.code for note in bill.notes] == notes
    assert "true_up" not in {line.code for line in bill.lines}

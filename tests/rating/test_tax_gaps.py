"""Taxes that the settings have forgotten hold the month, and are warned of ahead."""

from datetime import date

import pytest

from gridbill.contracts.unbillable import Unbillable
from gridbill.invoicing.tax_gaps import require_taxes, tax_warnings
from gridbill.messages.issuer import Issuer
from gridbill.tariffs.taxes import Taxes
from tests.rating.site import JUNE, VN, fields, site
from tests.rating.test_taxes import EXAMPLE, LEVY

PAYER = Issuer(name="Park")


def ending(day, *successors):
    return Taxes(levies=[LEVY | {"to": day}, *(LEVY | successor for successor in successors)])


def hold(taxes, issuer=None, **terms):
    bills = site([fields(**VN | terms)], [{**JUNE, "import_kwh": 1}], taxes=taxes).bills("2026-06")
    try:
        require_taxes(bills, taxes, issuer)
    except Unbillable as held:
        assert held.reason == "taxes"  # noqa: PT017
        return held.message
    return None


@pytest.mark.parametrize(
    ("taxes", "held"),
    [
        (ending("2026-06-30"), False),
        (ending("2026-06-29"), True),
        (ending("2026-01-31"), True),
        (ending("2026-01-31", {"from": "2026-06-01"}), False),
        (ending("2026-01-31", {"from": "2026-06-02"}), True),
        (ending("2026-06-10", {"from": "2026-06-11", "eur_per_mwh": 0}), False),
        (ending("2026-06-10", {"from": "2026-06-12"}), True),
        (ending("2026-01-31", {"from": "2026-02-01", "to": "2026-02-28", "eur_per_mwh": 0}), False),
        (ending("2026-12-31", {"from": "2026-02-01", "to": "2026-02-28"}), True),
        (Taxes(levies=[LEVY | {"from": "2026-06-15"}]), False),
    ],
)
def test_a_levy_that_ended_with_no_successor_holds_the_month(taxes, held):
    assert ("levy_x has no rate after" in (hold(taxes) or "")) == held


def test_a_point_that_would_not_pay_the_levy_is_not_held():
    taxes = ending("2026-01-31")
    assert hold(taxes, levies={"levy_x": 0}) is None
    assert hold(taxes, supplied_operator="foreign") is None
    assert "add an entry from 2026-02-01" in hold(taxes, levies={"levy_x": "70%"})


def test_an_own_rate_of_an_unknown_levy_holds_the_month():
    assert "levy_nfj" in hold(EXAMPLE, levies={"levy_nfj": "70%"})
    assert hold(EXAMPLE, levies={"levy_tps": 0}) is None


def test_a_vat_payer_needs_a_rate():
    assert "no rate for 2026-06-30" in hold(Taxes(), PAYER)
    assert hold(Taxes(), Issuer(name="Park", vat_payer=False)) is hold(EXAMPLE, PAYER) is None
    assert len(tax_warnings(Taxes(), PAYER, date(2026, 6, 1))) == 1


def test_one_who_is_no_vat_payer_charges_none():
    issuer = Issuer(name="Park", vat_payer=False)
    assert "issuer.vat_payer is false" in hold(EXAMPLE, issuer)
    from_july = Taxes(vat=[{"from": "2025-01-01", "percent": 0}, {"from": "2026-07-01", "percent": 23}])
    assert hold(from_july, issuer) is None
    assert [len(tax_warnings(from_july, issuer, day)) for day in (date(2026, 5, 31), date(2026, 6, 1))] == [0, 1]


@pytest.mark.parametrize(("today", "warnings"), [(date(2026, 12, 1), 0), (date(2026, 12, 2), 1), (date(2027, 5, 1), 1)])
def test_the_warning_starts_30_days_before_the_first_day_without_a_rate(today, warnings):
    assert len(tax_warnings(ending("2026-12-31"), None, today)) == warnings
    assert tax_warnings(EXAMPLE, PAYER, today) == []

"""Taxes that the settings have forgotten or contradict. The invoice would be wrong, so its month is held."""

from collections.abc import Sequence
from datetime import date, timedelta

from gridbill.contracts.row_days import days_from
from gridbill.contracts.terms import Terms
from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.issuer import Issuer
from gridbill.metering.calendar import DAY
from gridbill.rating.bills import Bill
from gridbill.tariffs.taxes import Levy, Taxes

WARNING_DAYS = 30


def require_taxes(bills: Sequence[Bill], taxes: Taxes, issuer: Issuer | None) -> None:
    """Raises Unbillable."""
    for bill in bills:
        if _lacks_vat(taxes, issuer, bill.last_day):
            raise Unbillable("taxes", f"the issuer pays VAT, but taxes.vat gives no rate for {bill.last_day}")
        if issuer and not issuer.vat_payer and any(line.vat_percent for line in bill.lines):
            raise Unbillable("taxes", _no_payer(bill.last_day))
        for subperiod in bill.subperiods:
            if subperiod.terms.pays_levies:
                _require_levies(subperiod.terms, taxes)


def tax_warnings(taxes: Taxes, issuer: Issuer | None, today: date, *, days_ahead: int = WARNING_DAYS) -> list[str]:
    """What would hold a month on some day from today on."""
    warnings = []
    if _lacks_vat(taxes, issuer, today):  # A VAT entry never ends, so no later day can lack one.
        warnings.append(f"the issuer pays VAT, but taxes.vat gives no rate for {today}; months without one are held")
    last_day = today + timedelta(days=days_ahead)
    if issuer and not issuer.vat_payer and (day := _first_day_with_vat(taxes, today, last_day)):
        warnings.append(f"{_no_payer(day)}; until then, such months are held")
    for levy in taxes.lapsed_in(today, last_day):
        if levy.eur_per_mwh:
            warnings.append(f"{_lapse(levy)}; until then, months with later days are held")
    return warnings


def _lacks_vat(taxes: Taxes, issuer: Issuer | None, day: date) -> bool:
    return bool(issuer and issuer.name and issuer.vat_payer) and taxes.vat_percent("capacity", day) is None


def _first_day_with_vat(taxes: Taxes, first_day: date, last_day: date) -> date | None:
    return next((day for day in days_from(first_day, last_day) if taxes.vat_percent("capacity", day)), None)


def _no_payer(day: date) -> str:
    return f"issuer.vat_payer is false, but taxes.vat charges VAT on {day}; change one of them"


def _require_levies(terms: Terms, taxes: Taxes) -> None:
    contract = terms.contract
    for levy in taxes.lapsed_in(terms.first_day, terms.last_day):
        if contract.levy_eur_per_mwh(levy.code, levy.eur_per_mwh):
            raise Unbillable("taxes", _lapse(levy))
    known = {levy.code for levy in taxes.levies}
    for code, own in contract.levies.items():
        if own and known and code not in known:
            raise Unbillable("taxes", f"the contract has its own rate of {code}, but taxes.levies has no such levy")


def _lapse(levy: Levy) -> str:
    assert levy.last_day is not None
    return (
        f"taxes.levies: {levy.code} has no rate after {levy.last_day}; "
        f"add an entry from {levy.last_day + DAY}, with eur_per_mwh: 0 if it is no longer due"
    )

"""The smallest regulated capacitor bank that removes the power-factor surcharge."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

from gridbill.advice.pricing import eur
from gridbill.advice.report import Compensation, NoAdvice
from gridbill.advice.tenure import Tenure
from gridbill.metering.calendar import Month
from gridbill.metering.cells import MICRO
from gridbill.metering.totals import Series
from gridbill.rating.bills import Bill
from gridbill.rating.charges.charge import CENT
from gridbill.rating.charges.tg_phi import is_judged

_MICRO_PER_KVAR = MICRO // 4  # what one kVAr gives in a quarter-hour
_SURCHARGE = "power_factor"


def compensation(tenure: Tenure) -> Compensation:
    """Raises NoAdvice where a bank would remove no surcharge."""
    surcharge = eur(tenure.bills.values(), _SURCHARGE)
    if not surcharge:
        raise NoAdvice(_why_no_surcharge(tenure))
    kvar = 0
    for month, bill in tenure.bills.items():
        if eur([bill], _SURCHARGE):
            kvar = _enough_kvar(tenure, month, kvar)
    if not kvar:
        raise NoAdvice("The surcharge comes from the transformer's no-load losses. Compensate the transformer itself.")
    bills = _billed_with(kvar, tenure, tenure.bills)
    saving = tenure.paid_eur - eur(bills)
    return Compensation(
        kvar=kvar,
        surcharge_eur=surcharge,
        surcharge_left_eur=eur(bills, _SURCHARGE),
        saving_eur=saving,
        saving_a_year_eur=tenure.a_year(saving).quantize(CENT, ROUND_HALF_UP),
        scaled=not tenure.is_one_year,
        notes=tuple(_notes(tenure, bills)),
    )


def _enough_kvar(tenure: Tenure, month: Month, at_least: int) -> int:
    """The smallest bank beyond which no larger one lowers the month's surcharge."""
    largest_micro = max(cell[2] or 0 for cell in tenure.pricer.series(month) if cell)
    ample = largest_micro // _MICRO_PER_KVAR + 1

    def surcharge(kvar: int) -> Decimal:
        return eur(_billed_with(kvar, tenure, [month]), _SURCHARGE)

    least = surcharge(ample)
    if surcharge(at_least) <= least:
        return at_least
    return bisect_left(range(ample), True, lo=at_least, key=lambda kvar: surcharge(kvar) <= least)


def _billed_with(kvar: int, tenure: Tenure, months: Iterable[Month]) -> list[Bill]:
    """In each quarter-hour the bank takes off what it can, and never more than is drawn."""
    most = kvar * _MICRO_PER_KVAR

    def series(month: Month) -> Series:
        return [
            (cell[0], cell[1], max(cell[2] - most, 0), cell[3], cell[4]) if cell and cell[2] else cell
            for cell in tenure.pricer.series(month)
        ]

    return replace(tenure.pricer, series=series).bills(tenure.rows, months, tenure.customer)


def _why_no_surcharge(tenure: Tenure) -> str:
    judged = [subperiod for subperiod in tenure.subperiods if is_judged(subperiod.terms)]
    if not judged:
        return "This point pays no power-factor surcharge, whatever its tg φ."
    if all((rule := subperiod.terms.rate.power_factor) and rule.method == "unpriced" for subperiod in judged):
        return "The decision puts no price on the power factor, so there is no surcharge to remove."
    if not any(totals.inductive_micro for subperiod in judged for totals in subperiod.metered.values()):
        return "The readings hold no inductive energy, so there is nothing to size a bank on."
    return "No month paid a power-factor surcharge."


def _notes(tenure: Tenure, bills: list[Bill]) -> Iterator[str]:
    yield (
        "The bank is taken to follow each quarter-hour's inductive power and never to over-compensate. "
        "This size has no reserve, and a real bank switches in steps. Its price is not counted."
    )
    if not tenure.is_one_year:
        yield f"The yearly figure is scaled from {tenure.billed_days} billed days, and knows nothing of other seasons."
    if left := eur(bills, _SURCHARGE):
        yield f"{left:,.2f} € remain, from the transformer's no-load losses. Compensate the transformer too."
    if offtake := eur(tenure.bills.values(), "reactive_offtake") - eur(bills, "reactive_offtake"):
        yield f"The saving includes {offtake:,.2f} € less for reactive energy drawn."
    if supply := eur(bills, "reactive_supply"):
        yield f"{supply:,.2f} € for capacitive energy supplied remain: capacitors cannot remove that."

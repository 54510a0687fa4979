"""Which days a bill covers: a month, or for type C metering the customer's part of the calendar year."""

from collections.abc import Sequence
from datetime import date

from gridbill.contracts.row_days import run_around
from gridbill.contracts.terms import Terms
from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.contract import Contract
from gridbill.metering.calendar import month_of_day, months_between
from gridbill.rating.past import Past
from gridbill.rating.subperiod import Subperiod


def due_subperiods(month: Sequence[Subperiod], past: Past, not_before: date) -> list[Subperiod]:
    """Of one customer, in order of days; empty while a yearly period is still running."""
    due: list[Subperiod] = []
    for subperiod in month:
        terms = subperiod.terms
        if terms.yearly:
            first_day, last_day = yearly_period(terms, past.contracts)
            if last_day > terms.month.last_day:
                continue
            if terms.first_day == terms.month.first_day:
                due += _earlier(max(first_day, not_before), past)
        due.append(subperiod)
    return due


def yearly_period(terms: Terms, contracts: Sequence[Contract]) -> tuple[date, date]:
    """The customer's unbroken days on type C metering in the terms' year."""
    customer, year = terms.contract.customer, terms.month.year
    run = run_around(contracts, terms.first_day, lambda row: row.customer == customer and row.metering == "C")
    return max(run[0].first_day, date(year, 1, 1)), min(run[-1].last_day, date(year, 12, 31))


def _earlier(first_day: date, past: Past) -> list[Subperiod]:
    """From the first month that has a decision. Those before it are held on their own, as any point's are."""
    found: list[Subperiod] = []
    for month in months_between(month_of_day(first_day), past.month.plus(-1)):
        try:
            subperiods = [subperiod for subperiod in past.billable(month) if subperiod.terms.first_day >= first_day]
        except Unbillable as cause:
            if found or cause.reason != "no_decision":
                raise
            continue
        if not subperiods or any(subperiod.missing and subperiod.terms.metered for subperiod in subperiods):
            raise Unbillable("gaps", f"the yearly bill from {first_day} needs readings that cover all of {month}")
        found += subperiods
    return found

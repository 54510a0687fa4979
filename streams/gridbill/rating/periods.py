"""Which days a bill covers: a month, or for type C metering the customer's part of the calendar year."""

from collections.abc import Sequence
from datetime import date

from gridbill.contracts.row_days import run_around
from gridbill.contracts.unbillable import Unbillable
from gridbill.metering.calendar import month_of_day, months_between
from gridbill.rating.past import Past
from gridbill.rating.subperiod import Subperiod


def due_subperiods(month: Sequence[Subperiod], past: Past) -> list[Subperiod]:
    """Of one customer, in order of days; empty while a yearly period is still running."""
    due: list[Subperiod] = []
    for subperiod in month:
        terms = subperiod.terms
        if terms.yearly:
            run = run_around(
                past.contracts, terms.first_day, lambda row: row.customer == past.customer and row.metering == "C"
            )
            if terms.month.number != 12 and run[-1].last_day > terms.month.last_day:
                continue
            if terms.first_day == terms.month.first_day:
                due += _earlier(max(run[0].first_day, date(terms.month.year, 1, 1)), past)
        due.append(subperiod)
    return due


def _earlier(first_day: date, past: Past) -> list[Subperiod]:
    found = []
    for month in months_between(month_of_day(first_day), past.month.plus(-1)):
        subperiods = [subperiod for subperiod in past.billable(month) if subperiod.terms.first_day >= first_day]
        if not subperiods or any(subperiod.missing and subperiod.terms.metered for subperiod in subperiods):
            raise Unbillable("gaps", f"the yearly bill from {first_day} needs readings that cover all of {month}")
        found += subperiods
    return found

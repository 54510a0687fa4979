"""When a year is judged as a whole: on the customer's December bill, or the last one."""

from collections.abc import Iterator, Sequence
from datetime import date

from gridbill.contracts.row_days import run_around, spans
from gridbill.messages.contract import Contract
from gridbill.messages.invoice import Note
from gridbill.metering.calendar import Month, month_of_day, months_between
from gridbill.rating.charges.charge import Charge
from gridbill.rating.past import Past
from gridbill.rating.subperiod import Subperiod
from gridbill.rating.year_end.repricing import Repricing
from gridbill.rating.year_end.seasonal import is_seasonal, seasonal_repricing
from gridbill.rating.year_end.utilisation import is_first_evaluation, utilisation_repricing
from gridbill.wording.phrases import Wording

_NOT_JUDGED = Wording(
    "The year-end conditions of this rate were not judged, because these months are not fully known: {months}.",
    "Ročné podmienky sadzby neboli vyhodnotené, pretože tieto mesiace nie sú úplné: {months}.",
)
_NOTHING_DUE = Wording(
    "The year did not meet its conditions ({clause}): {why}. The repriced year costs no more, so nothing is added.",
    "Rok nesplnil podmienky ({clause}): {why}. Prepočet nie je vyšší, preto sa nič nedoúčtuje.",
)


def true_ups(month: Sequence[Subperiod], past: Past) -> Iterator[Charge | Note]:
    """For one customer's month."""
    for outcome in (_seasonal(month, past), _utilisation(month, past)):
        if isinstance(outcome, Repricing):
            yield outcome.true_up() or _NOTHING_DUE(clause=outcome.clause, why=outcome.why).note("true_up_nil")
        elif outcome:
            yield outcome


def _seasonal(month: Sequence[Subperiod], past: Past) -> Repricing | Note | None:
    last = month[-1].terms
    new_year, year_end = date(last.month.year, 1, 1), date(last.month.year, 12, 31)

    def may_be_seasonal(row: Contract) -> bool:
        rate = last.decision.rates.get(row.rate)
        if rate is None:  # a rate of an earlier decision
            return row.seasonal
        return rate.seasonal is not None and (row.seasonal or rate.seasonal.season == "busiest_months")

    own = [span for span in spans(past.contracts, new_year, year_end) if span.row.customer == past.customer]
    if not own or own[-1].last_day > last.last_day or not any(may_be_seasonal(span.row) for span in own):
        return None
    year = _fetched(past, own[0].first_day, last.month)
    if isinstance(year, Note):
        return year
    if not any(is_seasonal(subperiod.terms) for subperiod in year):
        return None
    return seasonal_repricing(year, ended_early=last.last_day < year_end and is_seasonal(last))


def _utilisation(month: Sequence[Subperiod], past: Past) -> Repricing | Note | None:
    last = month[-1].terms
    rule, year_number = last.rate.utilisation, last.month.year
    if rule is None or last.last_day != date(year_number, 12, 31) or last.waived_days("true_up"):
        return None
    station = last.contract
    run = run_around(
        past.contracts, last.last_day, lambda row: (row.customer, row.rate) == (station.customer, station.rate)
    )
    started, new_year = run[0].first_day, date(year_number, 1, 1)
    if started > new_year:
        return None
    since_start = rule.first_energy == "since_start" and is_first_evaluation(started, year_number)
    known = _fetched(past, started if since_start else new_year, last.month)
    if isinstance(known, Note):
        return known
    before = [subperiod for subperiod in known if started <= subperiod.terms.first_day < new_year]
    year = [subperiod for subperiod in known if subperiod.terms.first_day >= new_year]
    return utilisation_repricing(year, before, started, rule)


def _fetched(past: Past, first_day: date, last: Month) -> list[Subperiod] | Note:
    months = months_between(month_of_day(first_day), last)
    subperiods = [subperiod for month in months for subperiod in past.subperiods(month)]
    if unknown := [month.name for month in months if month in past.incomplete]:
        return _NOT_JUDGED(months=", ".join(unknown)).note("true_up_not_judged")
    return subperiods

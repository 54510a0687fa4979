"""All the advice for one point: once for each customer that it has had."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import TypeVar

from gridbill.advice.compensation import compensation
from gridbill.advice.pricing import Pricer
from gridbill.advice.rate_choice import rate_choice
from gridbill.advice.report import Advice, NoAdvice
from gridbill.advice.rk_plan import rk_plan
from gridbill.advice.tenure import Tenure
from gridbill.contracts.row_days import Span, run_around
from gridbill.contracts.unbillable import Unbillable
from gridbill.invoicing.calculator import Contracts, FileData
from gridbill.invoicing.rater import Force, Rater
from gridbill.invoicing.rulebook import Rulebook
from gridbill.messages import Contract
from gridbill.metering.calendar import Month, months_between
from gridbill.metering.month import ReadingSet
from gridbill.rating.bills import Bill

_Part = TypeVar("_Part")
_HINDSIGHT = (
    "This is hindsight: it knows every peak in advance, and is no forecast. Amounts are whole bills before VAT. "
    "Each saving is against what was paid, so the savings do not add up."
)


def advise_point(point: str, contracts: Contracts, readings: ReadingSet, rules: Rulebook) -> list[Advice]:
    """Raises NoAdvice if none of the point's months can be billed."""
    data, months = FileData(point, contracts, readings), readings.months(point)
    if not data.contracts:
        raise NoAdvice("It has no contract.")
    if not months:
        raise NoAdvice("It has no readings.")
    rater = Rater(data, rules.catalog, rules.taxes, rules.policy)
    held: dict[Month, str] = {}
    runs: dict[date, tuple[list[Span], dict[Month, Bill]]] = {}
    for month in months_between(months[0], months[-1]):
        try:
            bills = rater.rate(month, Force()).bills
        except Unbillable as reason:
            held[month] = str(reason) if month in months else "it has no readings"
            continue
        for bill in bills:
            run = _run_of(bill, data.contracts)
            runs.setdefault(run[0].first_day, (run, {}))[1][month] = bill
    if not runs:
        raise NoAdvice(_why_unbilled(held, data.contracts))
    pricer = Pricer.of(data, rules)
    feeder_rows = [rows for rows in contracts.by_point.values() if any(row.backup_of == point for row in rows)]
    return [_advice(Tenure(data.contracts, run, billed, pricer), feeder_rows, held) for run, billed in runs.values()]


def _run_of(bill: Bill, rows: Sequence[Contract]) -> list[Span]:
    return run_around(rows, bill.first_day, lambda row: row.customer == bill.customer)


def _why_unbilled(held: Mapping[Month, str], rows: Sequence[Contract]) -> str:
    if held:
        return f"No month can be billed. {min(held)} is held: {held[min(held)]}."
    if any(row.metering == "C" for row in rows):
        return "It is billed yearly, and the readings reach the end of no year of its contract."
    return "No contract covers its readings."


def _advice(tenure: Tenure, feeder_rows: Sequence[Sequence[Contract]], held: Mapping[Month, str]) -> Advice:
    reasons: dict[str, str] = {}

    def attempt(name: str, part: Callable[[], _Part]) -> _Part | None:
        try:
            return part()
        except NoAdvice as reason:
            reasons[name] = str(reason)
            return None

    return Advice(
        point=tenure.run[0].row.point,
        customer=tenure.customer,
        first_day=tenure.first_day,
        last_day=tenure.last_day,
        paid_eur=tenure.paid_eur,
        rk=attempt("rk", lambda: rk_plan(tenure, feeder_rows)),
        rate=attempt("rate", lambda: rate_choice(tenure)),
        compensation=attempt("compensation", lambda: compensation(tenure)),
        no_advice=reasons,
        notes=tuple(_notes(tenure, held)),
    )


def _notes(tenure: Tenure, held: Mapping[Month, str]) -> Iterator[str]:
    yield _HINDSIGHT
    for month, reason in held.items():
        if tenure.run[0].first_day <= month.last_day and month.first_day <= tenure.run[-1].last_day:
            yield f"{month} is left out of every figure, as it cannot be billed: {reason}."
    if tenure.billed_days < 365:
        yield f"Only {tenure.billed_days} days are billed. The rest of a year may have higher peaks."

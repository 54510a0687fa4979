"""The days on which each of a point's contract rows holds."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from gridbill.messages.contract import Contract
from gridbill.metering.calendar import DAY


class Span(NamedTuple):
    row: Contract
    first_day: date
    last_day: date


def spans(contracts: Sequence[Contract], first_day: date = date.min, last_day: date = date.max) -> Iterator[Span]:
    """Each row's share of these days. The rows are one point's, sorted by their first day."""
    for index, row in enumerate(contracts, 1):
        if row.first_day > last_day:
            return
        end = min(last_day, row.last_day or last_day)
        if index < len(contracts):
            end = min(end, contracts[index].first_day - DAY)
        if end >= first_day:
            yield Span(row, max(first_day, row.first_day), end)


def run_around(contracts: Sequence[Contract], day: date, alike: Callable[[Contract], bool]) -> list[Span]:
    """The unbroken run of alike rows that holds the day; empty if the day has no such row."""
    run: list[Span] = []
    for span in spans(contracts):
        if not alike(span.row):
            continue
        if run and span.first_day - DAY != run[-1].last_day:
            if run[-1].last_day >= day:
                break
            run = []
        run.append(span)
    return run if run and run[0].first_day <= day <= run[-1].last_day else []


def days_from(first_day: date, last_day: date) -> list[date]:
    """Both included."""
    return [first_day + step * DAY for step in range((last_day - first_day).days + 1)]


def changes_capacity(earlier: Contract, later: Contract) -> bool:
    """Whether RK or MRK differs. Export that is newly agreed is a new connection, not a change."""
    fields = ("mrk_kw", "breaker_a", "phases", "rk_kw", "rk_a", "rk_type")
    if any(getattr(earlier, name) != getattr(later, name) for name in fields):
        return True
    return bool(earlier.export_mrk_kw and later.export_mrk_kw and earlier.export_mrk_kw != later.export_mrk_kw)

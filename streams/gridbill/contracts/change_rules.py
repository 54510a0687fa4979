"""Waiting periods between one customer's changes of RK, its type and the rate. Operators may agree exceptions."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import TypeAlias

from gridbill.contracts.reservation import KW_PER_AMPERE, ZERO, agreed_rk_kw
from gridbill.contracts.row_days import Span, run_around
from gridbill.messages.contract import Contract
from gridbill.metering.calendar import DAY
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.conditions import Changes, Wait
from gridbill.tariffs.rate import Rate

# One customer's unbroken rows at a point, up to and including the row that makes the change.
Rows: TypeAlias = Sequence[Contract]


def waiting_periods(rows: Rows, run: Sequence[Span], place: int, catalog: Catalog) -> Iterator[str]:
    """Warnings on the step into `run[place]`, and on the step out of it. `rows` are all of the point's."""
    for index in range(place, min(place + 2, len(run))):
        row = run[index].row
        decision = catalog.in_force(row.operator, row.first_day)
        if decision is None or (rate := decision.rates.get(row.rate)) is None:
            continue
        so_far = [span.row for span in run[: index + 1]]
        found: list[str] = []
        if index:
            found += rk_change_warnings(so_far, rate)
            found += _rate_warnings(so_far, decision.rates.get(so_far[-2].rate))
        if index == place:
            found += _regime_warnings(row, rows, rate)
            # A trial's length is known once its `to`, or the row after it, is.
            found += _trial_length_warnings(row if row.trial or not index else so_far[-2], rows, rate)
        yield from (warning if index == place else f"the row from {row.first_day}: {warning}" for warning in found)


def rk_change_warnings(rows: Rows, rate: Rate) -> Iterator[str]:
    """What the last of at least two rows breaks by its RK and RK type."""
    before, row = rows[-2:]
    rules, old, new = rate.changes, _rk_kw(before, rate), _rk_kw(row, rate)
    # A trial's end starts RK afresh, and a new MRK may force RK into its range.
    new_mrk = (row.rk_kw or (before.rk_kw and new >= old)) and _mrk_kw(before) != _mrk_kw(row)
    if not (old and new) or (rate.trial and (before.trial or row.trial)) or new_mrk:
        return
    if row.seasonal and rules.seasonal_rk:
        changes = _times_this_year(rows, lambda a, b: b.seasonal and a.seasonal and _rk_kw(a, rate) != _rk_kw(b, rate))
        if old != new and changes > (most := rules.seasonal_rk.times):
            yield f"rk_kw: a seasonal RK changes at most {most} times a year ({rules.seasonal_rk.clause})"
    elif before.rk_type != row.rk_type and rules.rk_type:
        yield from _type_warnings(rows, rules)
    elif old != new:
        yield from _value_warnings(rows, rate, lowered=new < old)


def _type_warnings(rows: Rows, rules: Changes) -> Iterator[str]:
    before, row = rows[-2:]
    assert rules.rk_type is not None
    months, clause = rules.rk_type.after_months.get(before.rk_type, 0), rules.rk_type.clause
    if (into_term := _months_since(rows, _starts_term)) < months:
        yield f"rk_type: a {before.rk_type}-month RK must run {months} months before its type changes ({clause})"
    elif row.rk_type == 12 and rules.rk_type.to_12_months_at_term_end and into_term % before.rk_type:
        yield f"rk_type: a {before.rk_type}-month RK becomes a 12-month one only at the end of a term ({clause})"
    most = rules.rk_type.to_12_months_a_year
    if row.rk_type == 12 and _times_this_year(rows, lambda a, b: a.rk_type != 12 and b.rk_type == 12) > most:
        yield f"rk_type: changes to the 12-month type are limited to {most} in a calendar year ({clause})"


def _value_warnings(rows: Rows, rate: Rate, *, lowered: bool) -> Iterator[str]:
    row, rules, term = rows[-1], rate.changes, rows[-2].rk_type
    name = "rk_kw" if row.rk_kw else "rk_a" if row.rk_a else "mrk_kw" if row.mrk_kw else "breaker_a"
    into_term = _months_since(rows, _starts_term)
    since_change = _months_since(rows, lambda a, b: _rk_kw(a, rate) != _rk_kw(b, rate))
    if lowered and (at_end := rules.lower_rk_at_term_end) and (into_term % term or not into_term) and term > 1:
        yield f"{name}: a {term}-month RK is lowered only at the end of its term ({at_end.clause})"
    if not lowered and (wait := rules.raise_rk_after_start) and term > 1 and into_term < wait.months:
        yield f"{name}: a {term}-month RK is raised only after {wait.months} whole month ({wait.clause})"
    if lowered and (wait := rules.lower_rk_after_change) and since_change < wait.months:
        yield f"{name}: RK is lowered only {wait.months} months after its last change ({wait.clause})"
    elif (row.rk_kw or rows[-2].rk_kw) and (wait := rules.change_rk_kw_after_change) and since_change < wait.months:
        yield f"rk_kw: an RK in kW changes only {wait.months} months after its last change ({wait.clause})"
    if lowered and (wait := rules.lower_rk_after_lowering):
        lowerings = [b.first_day for a, b in pairwise(rows[:-1]) if _rk_kw(b, rate) < _rk_kw(a, rate)]
        if lowerings and _whole_months(lowerings[-1], row.first_day) < wait.months:
            yield f"{name}: RK is lowered only {wait.months} months after it was last lowered ({wait.clause})"


def _rate_warnings(rows: Rows, left: Rate | None) -> Iterator[str]:
    before, row = rows[-2:]
    if left is None or before.rate == row.rate:
        return
    if (wait := left.changes.rate_after_change) and _months_since(rows, lambda a, b: a.rate != b.rate) < wait.months:
        yield f"rate: changes only {wait.months} months after its last change ({wait.clause})"
    if (rule := left.eligibility) and rule.kept_to_year_end and (row.first_day - DAY).year == row.first_day.year:
        yield f"rate: {before.rate} is kept to the end of the calendar year ({rule.clause})"


def outrun_trial(row: Contract, rows: Rows, rate: Rate, until: date = date.max) -> Wait | None:
    """The granted length, if this row's trial has passed it by `until` or by its own end, whichever is first."""
    length = rate.changes.trial_length
    if not (row.trial and length):
        return None
    large = length.above_mrk_kw is not None and _mrk_kw(row) > length.above_mrk_kw
    months = length.months_above if large and length.months_above else length.months
    run = run_around(rows, row.first_day, lambda each: each.trial and each.customer == row.customer)
    end = min(until, run[-1].last_day)
    if end == date.max or _whole_months(run[0].first_day, end) < months:
        return None
    return Wait(months=months, clause=length.clause)


def _trial_length_warnings(row: Contract, rows: Rows, rate: Rate) -> Iterator[str]:
    if granted := outrun_trial(row, rows, rate):
        yield f"trial: lasts more than {granted.months} months, which needs an agreed extension ({granted.clause})"


def _regime_warnings(row: Contract, rows: Rows, rate: Rate) -> Iterator[str]:
    rules, year = rate.changes, row.first_day.year
    this_year = [each for each in rows if each.first_day.year == year and each.customer == row.customer]
    if row.trial and (trials := rules.trials):
        flags = [False, *(each.trial for each in this_year)]
        if sum(now and not earlier for earlier, now in pairwise(flags)) > trials.times:
            yield f"trial: is limited to {trials.times} in a calendar year ({trials.clause})"
    if (either := rules.trial_or_seasonal) and any(
        (row.trial and each.seasonal) or (row.seasonal and each.trial) for each in this_year
    ):
        yield f"trial and seasonal use are not allowed in the same calendar year ({either.clause})"
    connections = sum(each.rate == row.rate and each.first_day.year == year for each in rows)
    if (rule := rate.eligibility) and (most := rule.connections_a_year) and connections > most:
        yield f"rate: {row.rate} is connected at most {most} times in a calendar year ({rule.clause})"


def _mrk_kw(row: Contract) -> Decimal:
    return row.mrk_kw or (row.breaker_a or ZERO) * KW_PER_AMPERE[row.phases]


def _rk_kw(row: Contract, rate: Rate) -> Decimal:
    return agreed_rk_kw(row, row.phases) or (_mrk_kw(row) if rate.level == "NN" else ZERO)


def _starts_term(before: Contract, row: Contract) -> bool:
    return before.rk_type != row.rk_type or before.trial or not (before.rk_kw or before.rk_a or before.breaker_a)


def _months_since(rows: Rows, changed: Callable[[Contract, Contract], bool]) -> int:
    """Whole months from the latest earlier such change, or from the first row, to the last row."""
    days = [row.first_day for before, row in pairwise(rows[:-1]) if changed(before, row)]
    return _whole_months(days[-1] if days else rows[0].first_day, rows[-1].first_day)


def _whole_months(start: date, end: date) -> int:
    """A period that starts inside a month counts from the next 1st."""
    return max((end.year - start.year) * 12 + end.month - start.month - (start.day > 1), 0)


def _times_this_year(rows: Rows, changed: Callable[[Contract, Contract], bool]) -> int:
    year = rows[-1].first_day.year
    return sum(row.first_day.year == year and changed(before, row) for before, row in pairwise(rows))

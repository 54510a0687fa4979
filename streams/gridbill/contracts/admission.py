"""Whether a contract row may be taken in: its decision's limits reject it, waiting periods only warn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from gridbill.contracts.applicable import Applicable, applicable
from gridbill.contracts.change_rules import waiting_periods
from gridbill.contracts.doubts import doubts, lost_days
from gridbill.contracts.low_rk import broken_low_rk_limit
from gridbill.contracts.reservation import agreed_rk_kw, orders_no_rk, percent_of_kw, whole_kw
from gridbill.contracts.row_days import Span, changes_capacity, run_around
from gridbill.contracts.unbillable import Unbillable
from gridbill.decimals import denoised, plain
from gridbill.messages.contract import Contract
from gridbill.metering.calendar import DAY
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.decision import Decision
from gridbill.tariffs.rate import Rate


@dataclass(frozen=True, slots=True)
class Verdict:
    errors: list[str] = field(default_factory=list)  # the row is rejected
    warnings: list[str] = field(default_factory=list)


def check_row(
    row: Contract,
    others: Sequence[Contract],
    catalog: Catalog,
    replaces: Contract | None = None,
    *,
    coming: Sequence[Contract] = (),
) -> Verdict:
    """`others` are the point's accepted rows, sorted, without `replaces`: the one with the same first day, if any.

    `coming` are the point's rows in the same file, which may yet mend what this one is warned of.
    """
    rows = sorted([*others, row], key=lambda each: each.first_day)
    run = run_around(rows, row.first_day, lambda each: each.customer == row.customer)
    place = next(index for index, span in enumerate(run) if span.row is row)
    verdict = Verdict()
    _check_against_decisions(run[place], catalog, verdict)
    if not verdict.errors:
        _check_mid_month(run, place, catalog, replaces, verdict)
    if not verdict.errors:
        verdict.warnings.extend(waiting_periods(rows, run, place, catalog))
        verdict.warnings.extend(lost_days(row, others, replaces))
        verdict.warnings.extend(_low_rk_warnings(row, [*coming, *rows], catalog))
    if row == replaces:  # It was accepted once, perhaps before its decision came.
        return Verdict([], verdict.errors + verdict.warnings)
    return verdict


def _check_against_decisions(span: Span, catalog: Catalog, verdict: Verdict) -> None:
    """Only the first decision can reject a row: a later one may be met by a row that has yet to come."""
    row, first = span.row, True
    for first_day, last_day, decision in catalog.periods(row.operator, span.first_day, span.last_day):
        if decision is None:
            if first or last_day < date.max:
                verdict.warnings.append(_no_decision(row.operator, first_day, catalog))
            continue
        try:
            rules = applicable(row, decision)
            errors = [
                *_rk_errors(row, rules, decision),
                *_regime_errors(row, rules.rate),
                *_eligibility_errors(span, rules.rate),
            ]
        except Unbillable as error:
            errors = [error.message]
        if first:
            verdict.errors.extend(errors)
            if not errors:
                verdict.warnings.extend(doubts(span, decision.rates[row.rate], decision))
        else:
            verdict.warnings.extend(f"from {first_day}, under decision {decision.number}: {error}" for error in errors)
        first = False


def _no_decision(operator: str, day: date, catalog: Catalog) -> str:
    known = catalog.expiries()
    hint = "" if operator in known else f" (known operators: {', '.join(known)})"
    return f"operator: no decision of {operator} is in force on {day}{hint}; months without one are held"


def _rk_errors(row: Contract, rules: Applicable, decision: Decision) -> Iterator[str]:
    rate, reservation = rules.rate, rules.reservation
    rk_kw, mrk_kw = agreed_rk_kw(row, reservation.phases), row.shared_mrk_kw or reservation.mrk_kw
    if rk_kw is None or mrk_kw is None or orders_no_rk(row, rate):
        return
    name = "rk_a" if row.rk_a else "rk_kw"

    def shown(kw: Decimal) -> str:
        return f"{plain(reservation.in_unit(kw, 'A'), 2)} A" if row.rk_a else f"{plain(kw, 2)} kW"

    rounded = row.rk_kw and rate.mrk_overrun and rate.mrk_overrun.whole_kw_limit
    if rk_kw > (max(mrk_kw, whole_kw(mrk_kw)) if rounded else mrk_kw):
        yield f"{name}: RK {shown(rk_kw)} is above MRK {shown(mrk_kw)}" + (f" ({rate.rk.clause})" if rate.rk else "")
    if rate.rk is None:
        return
    percent = rate.seasonal.min_rk_percent if row.seasonal and rate.seasonal else rate.rk.min_percent
    least_kw = percent * mrk_kw / 100 if row.rk_a else percent_of_kw(percent, mrk_kw, decision)
    if denoised(rk_kw) < denoised(least_kw):
        least = f"{shown(least_kw)}, {percent} % of MRK"
        yield f"{name}: RK {shown(rk_kw)} is under the minimum of {least} ({rate.rk.clause})"
    if row.metering == "C" and rate.level == "NN" and not reservation.rk_is_mrk:
        yield f"{name}: an RK under MRK needs metering A or B ({rate.rk.clause})"


def _regime_errors(row: Contract, rate: Rate) -> Iterator[str]:
    if row.metering == "C":
        if rate.level != "NN":
            yield f"metering: C is for low voltage only, and rate {row.rate} is {rate.level}"
        for name, rule in (("trial", rate.trial), ("seasonal", rate.seasonal)):
            if rule and getattr(row, name):
                yield f"{name}: needs metering A or B ({rule.clause})"
    if row.trial and row.seasonal and (either := rate.changes.trial_or_seasonal):
        yield f"trial: cannot be combined with seasonal ({either.clause})"
    exclusive = [name for name in ("trial", "backup_of", "shares_rk_of", "supplied_operator") if getattr(row, name)]
    if len(exclusive) > 1 and not (exclusive == ["trial", "backup_of"] and rate.feeder and rate.feeder.in_trial):
        yield f"{exclusive[0]}: cannot be combined with {exclusive[1]}"


def _eligibility_errors(span: Span, rate: Rate) -> Iterator[str]:
    row, rule = span.row, rate.eligibility
    if rule is None:
        return
    if rule.max_days and row.last_day and (days := (row.last_day - row.first_day).days + 1) > rule.max_days:
        yield f"to: rate {row.rate} is for at most {rule.max_days} days, not {days} ({rule.clause})"
    if rule.phases and row.phases != rule.phases:
        yield f"phases: rate {row.rate} needs {rule.phases} ({rule.clause})"
    if rule.interval_metering and row.metering == "C":
        yield f"metering: rate {row.rate} needs A or B ({rule.clause})"


def _low_rk_warnings(row: Contract, rows: Sequence[Contract], catalog: Catalog) -> Iterator[str]:
    decision, year = catalog.in_force(row.operator, row.first_day), row.first_day.year
    if row.seasonal and decision:
        by_day = [each for _, each in sorted({each.first_day: each for each in rows}.items())]
        if limit := broken_low_rk_limit(row, by_day, year, decision):
            yield (
                f"seasonal: an RK under the ordinary minimum is allowed for at most {limit.at_most} months a year, "
                f"and no row raises it to that minimum in {year} yet ({limit.clause})"
            )


def _check_mid_month(
    run: list[Span], place: int, catalog: Catalog, replaces: Contract | None, verdict: Verdict
) -> None:
    for later in range(max(place, 1), min(place + 2, len(run))):
        before, after = run[later - 1].row, run[later].row
        if after.first_day.day == 1 or not changes_capacity(before, after):
            continue
        rules = [_rate_on(before, after.first_day - DAY, catalog), _rate_on(after, after.first_day, catalog)]
        clauses = [rate.changes.mid_month.clause for rate in rules if rate and rate.changes.mid_month]
        if len(clauses) < len(rules):
            continue
        message = f"from: RK and MRK change only on the 1st of a month, not on {after.first_day} ({clauses[-1]})"
        if replaces and later > place and not changes_capacity(replaces, after):
            # Two rows of one month can only be corrected one after the other.
            verdict.warnings.append(f"{message}; the month is held until the row from that day is replaced too")
        else:
            verdict.errors.append(message)


def _rate_on(row: Contract, day: date, catalog: Catalog) -> Rate | None:
    decision = catalog.in_force(row.operator, day)
    return decision.rates.get(row.rate) if decision else None

"""Warnings on a row that can be billed, but is probably not what was meant."""

from collections.abc import Iterator, Sequence
from datetime import date

from gridbill.contracts.applicable import ignored_regimes
from gridbill.contracts.reservation import orders_no_rk
from gridbill.contracts.row_days import Span, spans
from gridbill.contracts.transformer import no_load_losses
from gridbill.messages.contract import Contract
from gridbill.metering.calendar import DAY
from gridbill.tariffs.decision import Decision
from gridbill.tariffs.rate import Rate


def doubts(span: Span, rate: Rate, decision: Decision) -> Iterator[str]:
    row = span.row
    for name in ignored_regimes(row, rate):
        yield f"{name}: is ignored, as decision {decision.number} has no terms for this on rate {row.rate}"
    if rule := rate.eligibility:
        if rule.max_days and not row.last_day and (span.last_day - span.first_day).days >= rule.max_days:
            yield f"to: is absent, but rate {row.rate} is for at most {rule.max_days} days ({rule.clause})"
        if rule.max_installed_w and row.installed_w and row.installed_w > rule.max_installed_w:
            yield f"installed_w: rate {row.rate} is meant for at most {rule.max_installed_w} W ({rule.clause})"
        if rule.no_export and row.export_mrk_kw:
            yield f"export_mrk_kw: rate {row.rate} is not for points that export ({rule.clause})"
    if row.trial and row.export_mrk_kw and rate.trial and (barred := rate.trial.no_export):
        yield f"trial: is not granted to a point that also exports ({barred.clause}), but is billed as given"
    two_prices = rate.distribution and rate.distribution.nt_eur is not None
    if (two_prices or row.electric_heating) and not row.nt_hours and row.metering != "C":
        yield "nt_hours: is absent, so a reading with no band counts as VT"
    yield from _rk_doubts(row, rate, decision)
    if row.mrk_kw and row.breaker_a:
        yield "breaker_a: is ignored, as mrk_kw gives MRK"
    if rate.capacity and rate.capacity.basis == "peak" and not (row.mrk_kw or row.breaker_a):
        yield "breaker_a: is absent, so the point has no MRK to be judged by"
    if row.vulnerable and rate.level != "NN":
        yield "vulnerable: is ignored above low voltage"
    if row.transformer_kva and row.transformer_loss_percent is None:
        yield "transformer_kva: is ignored without transformer_loss_percent, which marks secondary-side metering"
    if doubt := no_load_losses(row, rate, decision).doubt:
        yield doubt
    if row.transformer_loss_percent and rate.level == "NN" and (losses := decision.transformer_losses):
        yield f"transformer_loss_percent: is applied, but meant for rates above low voltage ({losses.clause})"


def _rk_doubts(row: Contract, rate: Rate, decision: Decision) -> Iterator[str]:
    name = "rk_a" if row.rk_a else "rk_kw" if row.rk_kw else None
    if name and rate.rk is None:
        yield f"{name}: is ignored, as rate {row.rate} has no agreed RK"
    elif name and rate.shared_rk and orders_no_rk(row, rate):
        yield f"{name}: is ignored, as traction points order no RK and pay on their sum ({rate.shared_rk.clause})"
    for field in ("mrk_kw", "rk_kw"):
        if decision.whole_kw and (kw := getattr(row, field)) and kw % 1:
            yield f"{field}: {kw} is billed as given, but is to be agreed in whole kW ({decision.whole_kw.clause})"


def lost_days(row: Contract, others: Sequence[Contract], replaces: Contract | None) -> Iterator[str]:
    """The days that one customer's row names, and that it loses to another customer's once `row` is in."""
    earlier = [each for each in others if each.first_day < row.first_day]
    later = next((each for each in others if each.first_day > row.first_day), None)
    if replaces and replaces.customer != row.customer:
        span = next(spans([replaces, later] if later else [replaces]))
        days = _days(span.first_day, span.last_day)
        yield f"customer: {replaces.customer} loses {days}, as this row replaces theirs with the same `from`"
    if earlier and earlier[-1].customer != row.customer and not (replaces and replaces.customer == row.customer):
        # What a later row had already taken is not lost to this one.
        before = next(span for span in spans(others) if span.row is earlier[-1])
        if before.last_day >= row.first_day:
            days = _days(row.first_day, before.last_day)
            yield f"from: {before.row.customer} loses {days} to this row; if that is meant, end their row with `to`"
    if later and later.customer != row.customer and (row.last_day or date.max) >= later.first_day:
        own = (each for each in others if each.customer == row.customer and each.first_day > later.first_day)
        days = _days(later.first_day, min([row.last_day or date.max, *(each.first_day - DAY for each in own)]))
        yield f"to: {row.customer} loses {days}, as a row of {later.customer} starts then"


def _days(first_day: date, last_day: date) -> str:
    return f"the days from {first_day} " + ("on" if last_day == date.max else f"to {last_day}")

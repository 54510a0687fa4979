"""The RK values and types that each month could have had."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from math import ceil, floor
from typing import NamedTuple

from gridbill.advice.tenure import Fields, Tenure
from gridbill.contracts.reservation import KW_PER_AMPERE, ZERO, agreed_rk_kw, orders_no_rk
from gridbill.contracts.row_days import spans
from gridbill.contracts.terms import Terms, Unbillable, terms_in
from gridbill.decimals import denoised
from gridbill.messages import Contract
from gridbill.metering.calendar import Month
from gridbill.rating.charges.overruns import limit_of
from gridbill.rating.subperiod import peak_over
from gridbill.tariffs.parts import RkType
from gridbill.tariffs.rate import Rate

_TRACTION = "traction points order no RK"


class Value(NamedTuple):
    """An RK in kW, and how a row states it."""

    kw: Decimal
    rk_kw: Decimal | None = None
    rk_a: Decimal | None = None

    def fields(self, rk_type: RkType) -> Fields:
        return {"rk_kw": self.rk_kw, "rk_a": self.rk_a, "rk_type": rk_type}


@dataclass(frozen=True)
class Choices:
    month: Month
    rows: Sequence[Contract]
    rate: Rate | None
    billed: bool
    types: Sequence[RkType]
    odd_values: Sequence[Value]  # the agreed one, and on low voltage the breaker's
    whole_values: Sequence[Value] = ()  # rising
    kept_because: str | None = None  # the month stays as agreed
    notes: Sequence[str] = ()


def agreed_value(row: Contract, rate: Rate | None) -> Value:
    kw = agreed_rk_kw(row, row.phases)
    if kw is None and rate and rate.level == "NN":
        kw = row.mrk_kw or (row.breaker_a or ZERO) * KW_PER_AMPERE[row.phases]
    return Value(kw or ZERO, row.rk_kw, row.rk_a)


def in_amperes(rate: Rate) -> bool:
    return rate.capacity is not None and rate.capacity.price(12)[1] == "A"


def choices_in(month: Month, tenure: Tenure, feeder_rows: Sequence[Sequence[Contract]]) -> Choices:
    """`feeder_rows` are those of each point that has ever been this one's additional feeder."""
    rows, catalog = tenure.monthly_rows[month], tenure.pricer.rules.catalog
    row = rows[0]
    decision = catalog.in_force(row.operator, row.first_day)
    rate = decision.rates.get(row.rate) if decision else None
    agreed = agreed_value(row, rate)
    as_agreed = Choices(month, rows, rate, month in tenure.bills, [row.rk_type], [agreed])
    try:
        terms = [each for each in terms_in(month, tenure.rows, catalog) if each.contract.customer == row.customer]
    except Unbillable as held:
        return replace(as_agreed, kept_because=str(held))
    if reason := next(filter(None, map(_nothing_to_choose, terms)), None):
        return replace(as_agreed, kept_because=reason)
    if (bill := tenure.bills.get(month)) and any(subperiod.traction for subperiod in bill.subperiods):
        return replace(as_agreed, kept_because=_TRACTION)

    assert rate is not None
    least_kw, notes = _least_kw(terms, tenure, feeder_rows)
    odd = [agreed] if agreed.kw else []
    if rate.level == "NN":
        odd.append(Value(_most_kw(terms[0])))
    typed = rate.capacity and rate.capacity.per_mw
    whole = _whole_values(least_kw, min(map(_most_kw, terms)), row.phases if in_amperes(rate) else None)
    return replace(
        as_agreed, types=(12, 3, 1) if typed else (row.rk_type,), odd_values=odd, whole_values=whole, notes=notes
    )


def _nothing_to_choose(terms: Terms) -> str | None:
    row = terms.contract
    if terms.rate.rk is None:
        return f"rate {row.rate} has no agreed RK"
    if terms.yearly:
        return "with type C metering RK is the breaker, and no peak is measured"
    if row.trial:
        return "the point is in trial operation"
    if row.seasonal:
        return "seasonal use is judged on the whole year's RK, which the search does not cover"
    if row.shares_rk_of:
        return f"the point draws on the RK of {row.shares_rk_of}"
    if orders_no_rk(row, terms.rate):
        return _TRACTION
    if row.supplied_operator or "capacity" in terms.exempt:
        return "the point does not pay for an agreed RK"
    if not (row.mrk_kw or row.breaker_a):
        return "the contract gives neither breaker_a nor mrk_kw"
    return None


def _most_kw(terms: Terms) -> Decimal:
    return terms.contract.shared_mrk_kw or terms.reservation.mrk_kw or ZERO


def _least_kw(
    terms: Sequence[Terms], tenure: Tenure, feeder_rows: Sequence[Sequence[Contract]]
) -> tuple[Decimal, list[str]]:
    """The decision's minimum, raised where a lower RK would only seem to save."""
    first, notes = terms[0], []
    floors = [each.rate.rk.min_percent * _most_kw(each) / 100 for each in terms if each.rate.rk]
    limit = limit_of(first, "rk_overrun")
    if (limit is None or not limit.rule.priced) and (bill := tenure.bills.get(first.month)):
        floors.append(peak_over(bill.subperiods).kw)
        notes.append("An RK overrun costs this point nothing, but it breaks the contract, so the plan adds none.")
    for rows in feeder_rows:
        for row, _, _ in spans(rows, first.first_day, terms[-1].last_day):
            kw, rule = agreed_value(row, first.rate).kw, first.rate.feeder
            if (
                rule
                and rule.full_price_clause
                and row.backup_of == first.contract.point
                and kw <= (first.reservation.rk_kw or ZERO)
            ):
                floors.append(kw)
                notes.append(f"RK stays at or above that of {row.point}, which would else lose its feeder's price.")
    return max(floors), notes


def _whole_values(least_kw: Decimal, most_kw: Decimal, phases: int | None) -> list[Value]:
    """Whole amperes on these phases, or whole kW."""
    step_kw = KW_PER_AMPERE[phases] if phases else Decimal(1)
    numbers = range(max(ceil(denoised(least_kw / step_kw)), 1), floor(denoised(most_kw / step_kw)) + 1)
    return [Value(n * step_kw, rk_a=n) if phases else Value(n, rk_kw=n) for n in map(Decimal, numbers)]

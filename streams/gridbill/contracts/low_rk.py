"""Seasonal use allows an RK under the ordinary minimum, but not for the whole year."""

from collections.abc import Sequence
from datetime import date

from gridbill.contracts.reservation import Reservation, reservation_of
from gridbill.contracts.row_days import spans
from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.contract import Contract
from gridbill.tariffs.decision import Decision
from gridbill.tariffs.rate import Rate
from gridbill.tariffs.regimes import LowRkMonths


def is_under_minimum(reservation: Reservation, rate: Rate) -> bool:
    """The minimum that would hold without the seasonal regime."""
    if rate.rk is None or reservation.rk_kw is None or reservation.mrk_kw is None:
        return False
    return round(100 * reservation.rk_kw / reservation.mrk_kw, 9) < rate.rk.min_percent


def broken_low_rk_limit(row: Contract, rows: Sequence[Contract], year: int, decision: Decision) -> LowRkMonths | None:
    """The limit, if `row` is one of too many months at such an RK. `rows` are all of the point's, sorted."""
    rate = decision.rates[row.rate]
    limit = rate.seasonal.low_rk_months if rate.seasonal else None
    if limit is None or not _is_low(row, decision):
        return None
    months = {
        month
        for each, first_day, last_day in spans(rows, date(year, 1, 1), date(year, 12, 31))
        if each.customer == row.customer and _is_low(each, decision)
        for month in range(first_day.month, last_day.month + 1)
    }
    return limit if len(months) > limit.at_most else None


def _is_low(row: Contract, decision: Decision) -> bool:
    rate = decision.rates.get(row.rate)
    try:
        return bool(row.seasonal and rate and is_under_minimum(reservation_of(row, rate, decision), rate))
    except Unbillable:
        return False

"""What a month's alerts would say now, for the message that is about to be sent. Changes nothing."""

from collections.abc import Iterator

from gridbill.billing.state.point_data import StoredPoint
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.state.replies import DayLoad, Standing
from gridbill.metering.calendar import Month, start_of
from gridbill.metering.cells import MICRO
from gridbill.metering.totals import Series
from gridbill.rating.findings import findings
from gridbill.stored.store import StoreError


def standings(portfolio: Portfolio, point: Point, month: Month) -> list[Standing]:
    """One for each customer who has been told of something."""
    try:
        return list(_standings(portfolio, point, month))
    except (StoreError, MemoryError):
        raise
    except Exception:  # Closing the month meets the same fault, and reports it.
        return []


def _standings(portfolio: Portfolio, point: Point, month: Month) -> Iterator[Standing]:
    stored = portfolio.stored_month(point, month)
    if stored is None or not stored.told:
        return
    so_far, series = StoredPoint(portfolio, point).rater(stored).so_far(month), stored.series(portfolio.store)
    for customer, told in stored.told.items():
        own = [each for each in so_far if each.terms.contract.customer == customer]
        # A warning is about one quarter-hour, and does not move with the month.
        found = [
            each for each in findings(own) if each.kind != "rk_warning" and each.kind in told and told[each.kind].active
        ]
        quarters = [each.quarter for each in found] + [each.last_quarter for each in told.values()]
        # One point's load says nothing about a limit that several share.
        shown = [] if any(each.links.sharing_points for each in own) else filter(None, quarters)
        days = {start_of(quarter).date().isoformat(): _day_of(quarter, month, series) for quarter in shown}
        yield Standing(point.id, customer, month.name, found, days)


def _day_of(quarter: int, month: Month, series: Series) -> DayLoad:
    slots = month.slots_of(day := start_of(quarter).date(), day)
    cells = [series[slot] for slot in slots]
    import_kw, export_kw = [_kw(cell and cell[0]) for cell in cells], [_kw(cell and cell[1]) for cell in cells]
    return DayLoad(month.first_quarter + slots.start, import_kw, export_kw)


def _kw(micro: int | None) -> float | None:
    return None if micro is None else 4 * micro / MICRO

"""A point's running quarter-hour, for a page to show."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from gridbill.alerts.forecast import tenths
from gridbill.billing.samples.forecasts import level_of, priced
from gridbill.billing.samples.sampled_point import SampledPoint
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.decimals import plain
from gridbill.metering.calendar import QUARTER_MS, local_time, start_of
from gridbill.metering.cells import MICRO
from gridbill.metering.samples import EXPORT, IMPORT, POWER
from gridbill.sampling.outlook import outlook_of
from gridbill.stored.feed import Direction, Run


@dataclass(frozen=True, slots=True)
class RunningQuarter:
    """As of the latest sample, however long ago that was."""

    start: datetime
    sampled_at: datetime
    customer: str
    direction: Direction
    used_kw: Decimal  # the energy so far, as a mean over the whole quarter-hour
    warned: bool
    power_kw: Decimal | None = None
    forecast_kw: Decimal | None = None
    limit_kw: Decimal | None = None
    cut_kw: Decimal | None = None
    projected_eur: Decimal | None = None


def running_quarter(portfolio: Portfolio, point: Point) -> RunningQuarter | None:
    """Of import or export, whichever has had more energy in it. None for a point with no samples. Changes nothing."""
    sampled = SampledPoint(portfolio, point)
    latest = {quantity: runs[-1] for quantity in (IMPORT, POWER, EXPORT) if (runs := sampled.feed.runs.get(quantity))}
    if not latest or not point.state.rows:
        return None
    quantity = max(latest, key=lambda each: (latest[each].at_ms // QUARTER_MS, latest[each].tally.micro))
    return _described(sampled, latest[quantity], "export" if quantity == EXPORT else "import")


def _described(sampled: SampledPoint, run: Run, direction: Direction) -> RunningQuarter:
    quarter, outlook = run.at_ms // QUARTER_MS, outlook_of(run)
    shown = RunningQuarter(
        start=start_of(quarter),
        sampled_at=local_time(run.at_ms),
        customer=sampled.contract(quarter).customer,
        direction=direction,
        used_kw=tenths(outlook.used_kw if outlook else 4 * run.tally.micro / MICRO),
        warned=any(each.active and each.quarter == quarter for each in sampled.feed.warned),
        power_kw=tenths(outlook.power_kw) if outlook else None,
        forecast_kw=tenths(outlook.value_kw) if outlook else None,
    )
    if (slot := sampled.slot(quarter)) is None or (found := level_of(sampled, slot, quarter, direction)) is None:
        return shown
    if outlook is None:
        return replace(shown, limit_kw=plain(found[1]))
    forecast = priced(sampled, slot, outlook, outlook.value_kw, *found)
    return replace(shown, limit_kw=plain(found[1]), cut_kw=forecast.cut_kw, projected_eur=forecast.projected_eur)

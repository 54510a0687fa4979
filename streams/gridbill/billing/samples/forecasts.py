"""Warns of the running quarter-hour: once, again if it gets worse, and then gives the all-clear."""

from dataclasses import replace
from decimal import Decimal

from gridbill.alerts.forecast import Forecast, alert_of, tenths
from gridbill.billing.samples.sampled_point import SampledPoint, Slot
from gridbill.billing.state.portfolio import NEVER_MS, Point, Portfolio
from gridbill.messages.alert import AlertState
from gridbill.metering.calendar import QUARTER_MS
from gridbill.rating.next_peak import NextPeak
from gridbill.sampling.outlook import Outlook
from gridbill.stored.feed import Direction, Warned

_MAX_WARNINGS = 2  # in a quarter-hour
_WARNED_KEPT = 3
_ESCALATION_WAIT_MS = 60_000
_ESCALATION_SHARE = 0.05  # of the limit, by which the forecast must have risen
_LAST_SAMPLE_WAIT_MS = 15_000  # A sample's all-clear is better: it has the quarter-hour's true mean.


def judge(sampled: SampledPoint, outlook: Outlook, direction: Direction) -> None:
    at_ms, quarter = outlook.run.at_ms, outlook.run.at_ms // QUARTER_MS
    warned = next((each for each in sampled.feed.warned if each.quarter == quarter), None)
    if warned and warned.active and warned.direction != direction:
        return
    # The all-clear restores the load, so it waits until even that would do no harm.
    if warned and warned.active and outlook.at_power(max(warned.power_kw, outlook.power_kw)) <= float(warned.limit_kw):
        _clear(sampled, warned, at_ms, outlook.value_kw)
        return
    slot = sampled.slot(quarter)
    lowest_kw = slot.lowest_limit_kw(direction) if slot else None
    if slot is None or lowest_kw is None or (warned and warned.warnings >= _MAX_WARNINGS):
        return
    if outlook.warning_kw(float(lowest_kw)) is None or (warned and warned.active and not _is_worse(warned, outlook)):
        return
    if (found := level_of(sampled, slot, quarter, direction)) and (value_kw := outlook.warning_kw(float(found[1]))):
        forecast = priced(sampled, slot, outlook, value_kw, *found)
        if forecast.projected_eur > 0:
            _warn(sampled, warned or _first_warning(sampled, forecast), forecast, outlook)


def level_of(sampled: SampledPoint, slot: Slot, quarter: int, direction: Direction) -> tuple[NextPeak, Decimal] | None:
    """None where this quarter-hour can cost no more, whatever flows in it."""
    if sampled.portfolio.is_history(slot.live.state) or sampled.has_reading(quarter, direction):
        return None
    peak = sampled.next_peak(slot, quarter, direction)
    level_kw = peak.level_kw()
    # With no RK agreed the month's first load is its first peak, and there is nothing to stay under.
    return None if level_kw is None or (not level_kw and direction == "import") else (peak, level_kw)


def priced(
    sampled: SampledPoint, slot: Slot, outlook: Outlook, value_kw: float, peak: NextPeak, level_kw: Decimal
) -> Forecast:
    direction: Direction = "export" if peak.export else "import"
    forecast = Forecast(peak.quarter, outlook.run.at_ms, direction, tenths(value_kw), level_kw, outlook.used_kw)
    if forecast.value_kw <= level_kw:
        return forecast
    added_eur = peak.added_eur(level_kw, forecast.value_kw, sampled.past(slot, peak))
    return replace(forecast, projected_eur=added_eur, cost_eur=peak.overruns_eur())


def clear_ended(sampled: SampledPoint, direction: Direction, at_ms: int, ended_kw: dict[int, float]) -> None:
    """`ended_kw` are the means of the quarter-hours that the sample has ended."""
    for warned in sampled.feed.warned:
        if warned.active and warned.direction == direction and warned.quarter < at_ms // QUARTER_MS:
            _clear(sampled, warned, at_ms, ended_kw.get(warned.quarter, warned.value_kw))


def all_clear_due_ms(point: Point) -> int:
    return point.state.all_clear_ms or NEVER_MS


def clear_by_the_clock(portfolio: Portfolio, point: Point) -> None:
    """A controller must get its load back though the meter is silent, slow or faulty."""
    sampled, quarter = SampledPoint(portfolio, point), point.state.all_clear_ms // QUARTER_MS - 1
    point.state.all_clear_ms = 0
    portfolio.changed_points.add(point)
    for warned in sampled.feed.warned:
        if warned.active and warned.quarter <= quarter and point.state.rows:
            _clear(sampled, warned, (warned.quarter + 1) * QUARTER_MS, warned.value_kw)
            warned.warnings = _MAX_WARNINGS  # Its late samples must not start it again.
            sampled.save()


def _is_worse(warned: Warned, outlook: Outlook) -> bool:
    has_waited = outlook.run.at_ms - warned.at_ms >= _ESCALATION_WAIT_MS
    return has_waited and outlook.value_kw > warned.value_kw + _ESCALATION_SHARE * float(warned.limit_kw)


def _first_warning(sampled: SampledPoint, forecast: Forecast) -> Warned:
    warned = Warned(forecast.quarter, forecast.direction)
    kept = sampled.feed.warned = [*sampled.feed.warned, warned]
    if len(kept) > _WARNED_KEPT:
        kept.remove(min(kept[:-1], key=lambda each: each.active))
    return warned


def _warn(sampled: SampledPoint, warned: Warned, forecast: Forecast, outlook: Outlook) -> None:
    warned.warnings += 1
    warned.active, warned.direction, warned.at_ms = True, forecast.direction, forecast.sampled_ms
    warned.value_kw, warned.limit_kw = float(forecast.value_kw), str(forecast.limit_kw)
    warned.power_kw = (warned.value_kw - outlook.used_kw) / outlook.share_left
    warned.cost_eur = str(forecast.cost_eur)
    _say(sampled, warned, forecast, "raised" if warned.warnings == 1 else "worsened")
    portfolio, point, end_ms = sampled.portfolio, sampled.point, (warned.quarter + 1) * QUARTER_MS
    if portfolio.head.now_ms < end_ms:  # Old samples go by their own time alone.
        point.state.all_clear_ms = end_ms + _LAST_SAMPLE_WAIT_MS
        portfolio.changed_points.add(point)
        portfolio.wake(point, point.state.all_clear_ms)


def _clear(sampled: SampledPoint, warned: Warned, at_ms: int, value_kw: float) -> None:
    warned.active = False
    forecast = Forecast(warned.quarter, at_ms, warned.direction, tenths(value_kw), Decimal(warned.limit_kw))
    _say(sampled, warned, replace(forecast, cost_eur=Decimal(warned.cost_eur)), "cleared")


def _say(sampled: SampledPoint, warned: Warned, forecast: Forecast, state: AlertState) -> None:
    portfolio, contract = sampled.portfolio, sampled.contract(warned.quarter)
    portfolio.effects.alerts.append(alert_of(forecast, state, warned.warnings, contract, now_ms=portfolio.head.now_ms))

"""Counts what one partition holds now. Reads memory only, and changes nothing."""

import asyncio
import heapq
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import msgspec

from gridbill.billing.partition import Partition
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.portfolio import Point
from gridbill.metering.calendar import QUARTER_MS, local_time, month_of
from gridbill.metering.cells import MICRO

NEAREST_POINTS = 20
_POINTS_PER_STEP = 500
# The longest that counting keeps the event loop, and so an alert, waiting.
_TURN_S = 0.02


class _Operated(msgspec.Struct):
    operator: str


_decode_operator = msgspec.json.Decoder(_Operated).decode


@dataclass
class Census:
    points: int = 0
    running_contracts: Counter[str] = field(default_factory=Counter)  # by operator
    alerts: Counter[str] = field(default_factory=Counter)  # by kind
    alert_cents: Counter[str] = field(default_factory=Counter)
    months_open: int = 0
    months_held: Counter[str] = field(default_factory=Counter)  # by reason
    months_waiting: int = 0
    waiting_readings: int = 0
    heard_ms: int = 0
    metered_until_ms: int = 0
    nearest: list[tuple[float, str]] = field(default_factory=list)  # a heap of peak ÷ limit, and the point


def count(partition: Partition, now_ms: int) -> Census:
    census = Census()
    for _ in _steps(census, partition, now_ms):
        pass
    return census


async def count_in_turns(partitions: Iterable[Partition], now_ms: int) -> dict[Partition, Census]:
    """The same as `count` for each, but other tasks run in between."""
    counted = {partition: Census() for partition in partitions}
    turn_began_s = time.monotonic()
    for partition, census in counted.items():
        for _ in _steps(census, partition, now_ms):
            if time.monotonic() - turn_began_s > _TURN_S:
                await asyncio.sleep(0)
                turn_began_s = time.monotonic()
    return counted


def _steps(census: Census, partition: Partition, now_ms: int) -> Iterator[None]:
    today, this_month = local_time(now_ms).date().isoformat(), month_of(now_ms // QUARTER_MS).name
    # A copy, since points may be added between two steps.
    points = list(partition.portfolio.points.values())
    for start in range(0, len(points), _POINTS_PER_STEP):
        for point in points[start : start + _POINTS_PER_STEP]:
            _count_point(census, point, today)
            for name, live in point.months.items():
                _count_month(census, live)
                if name == this_month:
                    _rank(census.nearest, live)
        yield


def _count_point(census: Census, point: Point, today: str) -> None:
    stored = point.state
    census.points += 1
    census.heard_ms = max(census.heard_ms, stored.heard_ms)
    if stored.silence and stored.silence.active:
        census.alerts["data_gap"] += 1
    for row in reversed(stored.rows):
        if row.first_day <= today:
            if today <= row.last_day:
                census.running_contracts[_decode_operator(row.json).operator] += 1
            break


def _count_month(census: Census, live: LiveMonth) -> None:
    stored = live.state
    census.heard_ms = max(census.heard_ms, stored.heard_ms)
    if stored.cells:
        until_ms = (live.month.first_quarter + stored.next_slot) * QUARTER_MS
        census.metered_until_ms = max(census.metered_until_ms, until_ms)
    if stored.held:
        census.months_held[stored.held[0]] += 1
    elif live.waiting:
        census.months_waiting += 1
        census.waiting_readings += stored.cells
    elif not stored.closure:
        census.months_open += 1
    if stored.closure:  # Its alerts have become invoice lines.
        return
    for told in stored.told.values():
        for kind, heard in told.items():
            if heard.active:
                census.alerts[kind] += 1
                census.alert_cents[kind] += heard.cost_cents


def _rank(nearest: list[tuple[float, str]], live: LiveMonth) -> None:
    ratio = 0.0
    for watch in live.watches:
        for limits, zones in zip(watch.account.limits, watch.totals, strict=True):
            if limit_kw := limits.rk_kw or limits.mrk_kw:
                for totals in zones.values():
                    ratio = max(ratio, 4 * totals.peak_micro / MICRO / float(limit_kw))
    if ratio:
        (heapq.heappush if len(nearest) < NEAREST_POINTS else heapq.heappushpop)(nearest, (ratio, live.state.point))

"""Every metric that describes the state. Each scrape derives them anew, so a partition that moves takes its share."""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import get_args

from prometheus_client.core import GaugeMetricFamily

from gridbill.billing.partition import Partition
from gridbill.messages.notice import HoldReason
from gridbill.messages.party import AlertKind
from gridbill.metering.calendar import QUARTER_S, first_quarter_of, local_time
from gridbill.monitoring.census import NEAREST_POINTS, Census
from gridbill.monitoring.expiry import first_uncovered_day
from gridbill.tariffs.catalog import Catalog

_Gauges = Iterator[GaugeMetricFamily]


def state_gauges(counted: Mapping[Partition, Census], catalog: Catalog, *, now_ms: int, started_ms: int) -> _Gauges:
    censuses = list(counted.values())
    yield from _partitions(list(counted), now_ms, started_ms)
    yield from _freshness(censuses)
    yield from _alerts(censuses)
    yield from _months(censuses)
    yield from _contracts(censuses, catalog, now_ms)


def _partitions(owned: list[Partition], now_ms: int, started_ms: int) -> _Gauges:
    expected = max((each.portfolio.partitions for each in owned), default=0)
    # A clock at 0 has never run.
    clock_ms = min((each.portfolio.head.clock_ms or started_ms for each in owned), default=now_ms)
    lost_ms = max((each.portfolio.head.input_lost_ms for each in owned), default=0)
    yield _gauge("input_lost_timestamp_seconds", "When input was last found to be lost; 0 if never", lost_ms / 1000)
    yield _gauge("partitions_owned", "Journal partitions that this worker processes", len(owned))
    yield _gauge("partitions_expected", "Journal partitions in all; 0 while this worker has none", expected)
    yield _gauge("clock_lag_seconds", "Age of the moment up to which all input is applied", (now_ms - clock_ms) / 1000)


def _freshness(censuses: list[Census]) -> _Gauges:
    heard_ms = max((each.heard_ms for each in censuses), default=0)
    until_ms = max((each.metered_until_ms for each in censuses), default=0)
    yield _gauge("last_reading_timestamp_seconds", "When a reading last came; 0 if never", heard_ms / 1000)
    yield _gauge("metered_until_timestamp_seconds", "End of the newest unbilled quarter-hour; or 0", until_ms / 1000)


def _alerts(censuses: list[Census]) -> _Gauges:
    kinds = [kind for kind in get_args(AlertKind) if kind != "overrun_forecast"]  # That one is over in minutes.
    alerts = {kind: sum(each.alerts[kind] for each in censuses) for kind in kinds}
    euros = {kind: sum(each.alert_cents[kind] for each in censuses) / 100 for kind in kinds}
    nearest = heapq.nlargest(NEAREST_POINTS, (entry for each in censuses for entry in each.nearest))
    ratios = {point: ratio for ratio, point in nearest}
    yield _labelled("alerts_open", "Alerts neither cleared nor billed", "kind", alerts)
    yield _labelled("alerts_open_euros", "Their cost before VAT, as last rated", "kind", euros)
    yield _labelled("point_peak_ratio", "This month's peak over RK, for the points nearest it", "point", ratios)


def _months(censuses: list[Census]) -> _Gauges:
    held = {reason: sum(each.months_held[reason] for each in censuses) for reason in get_args(HoldReason)}
    yield _gauge("months_open", "Months of points not yet closed, nor held", sum(c.months_open for c in censuses))
    yield _labelled("months_held", "Months of points that cannot be billed as they are", "reason", held)
    yield _gauge("months_waiting", "Months with readings and no contract", sum(c.months_waiting for c in censuses))
    yield _gauge("waiting_readings", "The readings in those months", sum(c.waiting_readings for c in censuses))


def _contracts(censuses: list[Census], catalog: Catalog, now_ms: int) -> _Gauges:
    running = Counter(dict.fromkeys(catalog.expiries(), 0))
    for census in censuses:
        running.update(census.running_contracts)
    today = local_time(now_ms).date()
    ends_s = {name: first_quarter_of(first_uncovered_day(catalog, name, today)) * QUARTER_S for name in running}
    yield _gauge("points", "Points with a contract or a reading", sum(each.points for each in censuses))
    yield _labelled("contracts_running", "Points with a contract today", "operator", running)
    yield _labelled("decision_expiry_timestamp_seconds", "When the operator's decisions run out", "operator", ends_s)


def _gauge(name: str, meaning: str, value: float) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"gridbill_{name}", meaning, value)


def _labelled(name: str, meaning: str, label: str, values: Mapping[str, float]) -> GaugeMetricFamily:
    family = GaugeMetricFamily(f"gridbill_{name}", meaning, labels=[label])
    for text, value in values.items():
        family.add_metric([text], value)
    return family

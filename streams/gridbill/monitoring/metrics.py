"""A worker's registry, and every metric in it that counts events."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib.metadata import version
from typing import get_args

import prometheus_client
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, Info, Metric, ProcessCollector

from gridbill import clock
from gridbill.billing.partition import Partition
from gridbill.billing.state.effects import Effects, Outcome, SampleOutcome
from gridbill.invoicing.rulebook import Rulebook
from gridbill.messages import Alert, Invoice, Reject
from gridbill.messages.alert import AlertState
from gridbill.messages.reject import RejectReason
from gridbill.monitoring.census import Census, count, count_in_turns
from gridbill.monitoring.gauges import state_gauges
from gridbill.tariffs.catalog import Catalog

_LATENCY_BUCKETS_S = (0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900)
_STAGES = ("intake", "journal")

# They would double the series, and Prometheus's text format has no use for them.
prometheus_client.disable_created_metrics()  # type: ignore[no-untyped-call]


class Metrics:
    """Every label value that is known beforehand is there at 0, so that `increase()` sees the first event."""

    def __init__(self, now_ms: Callable[[], int] = clock.now_ms) -> None:
        self.registry = registry = CollectorRegistry()
        self.readings = self._counter("readings", "Readings by outcome", outcome=get_args(Outcome))
        self.samples = self._counter("samples", "Samples by outcome", outcome=get_args(SampleOutcome))
        self.forecasts = self._counter("forecasts", "Overrun forecasts by state", state=get_args(AlertState))
        self.rejects = self._counter("rejects", "Rejected inputs by reason", reason=get_args(RejectReason))
        self.documents = self._counter("documents", "Documents issued by kind", kind=("invoice", "correction"))
        self.retries = self._counter("retries", "Failures followed by another attempt", stage=_STAGES)
        # Two counters, since a counter cannot fall and a correction can be negative.
        self._billed = self._counter("billed_euros", "Sum of the documents that charge, before VAT")
        self._credited = self._counter("credited_euros", "Sum of the documents that refund, before VAT")
        self.lag = Gauge("gridbill_consumer_lag_records", "Records not yet read", ["stage"], registry=registry)
        for stage in _STAGES:
            self.lag.labels(stage)
        self.recovery = Gauge(
            "gridbill_recovery_duration_seconds", "The last restore of a partition", registry=registry
        )
        self.topic_faults = Gauge(
            "gridbill_topic_faults", "Topic settings that will lose records, and yet stop no worker", registry=registry
        )
        self.mqtt_down = Gauge("gridbill_mqtt_down", "1 while the MQTT link is wanted and is not up", registry=registry)
        self.alert_latency = Histogram(
            "gridbill_alert_latency_seconds",
            "From a reading's Kafka timestamp to its alert",
            buckets=_LATENCY_BUCKETS_S,
            registry=registry,
        )
        self.forecast_latency = Histogram(
            "gridbill_forecast_latency_seconds",
            "From a sample's Kafka timestamp to its forecast",
            buckets=_LATENCY_BUCKETS_S,
            registry=registry,
        )
        Info("gridbill_build", "The running version", registry=registry).info({"version": version("gridbill")})
        ProcessCollector(registry=registry)
        self._now_ms, self._started_ms = now_ms, now_ms()
        self._partitions: Callable[[], Mapping[int, Partition]] = dict
        self._catalog = Catalog({})
        self._counted: dict[Partition, Census] = {}

    def _counter(self, name: str, meaning: str, **labels: Iterable[str]) -> Counter:
        counter = Counter(f"gridbill_{name}", meaning, list(labels), registry=self.registry)
        for values in labels.values():
            for value in values:
                counter.labels(value)
        return counter

    def watch(self, partitions: Callable[[], Mapping[int, Partition]], rules: Rulebook) -> None:
        """Add the gauges of whatever `partitions` returns at each scrape."""
        self._partitions, self._catalog = partitions, rules.catalog
        self.registry.register(self)

    async def scrape(self) -> bytes:
        """The text for /metrics. Unlike reading `registry`, this lets other tasks run while the points are counted."""
        self._counted = await count_in_turns(self._partitions().values(), self._now_ms())
        try:
            return prometheus_client.generate_latest(self.registry)
        finally:
            self._counted = {}

    def collect(self) -> Iterator[Metric]:
        """Called by the registry. Partitions may have come or gone since `scrape` began."""
        now_ms = self._now_ms()
        counted = {each: self._counted.get(each) or count(each, now_ms) for each in self._partitions().values()}
        return state_gauges(counted, self._catalog, now_ms=now_ms, started_ms=self._started_ms)

    def count_effects(self, effects: Effects) -> None:
        for outcome, readings in effects.readings.items():
            self.readings.labels(outcome).inc(readings)
        for sample_outcome, samples in effects.samples.items():
            self.samples.labels(sample_outcome).inc(samples)
        self.count_rejects(effects.rejects)

    def count_alerts(self, alerts: Iterable[Alert], latency_s: float | None = None) -> None:
        for alert in alerts:
            is_forecast = alert.kind == "overrun_forecast"
            if is_forecast:
                self.forecasts.labels(alert.state).inc()
            if latency_s is not None:
                (self.forecast_latency if is_forecast else self.alert_latency).observe(latency_s)

    def count_rejects(self, rejects: Iterable[Reject]) -> None:
        for reject in rejects:
            self.rejects.labels(reject.reason).inc()

    def count_documents(self, documents: Iterable[Invoice]) -> None:
        for document in documents:
            self.documents.labels(document.kind).inc()
            (self._credited if document.net < 0 else self._billed).inc(float(abs(document.net)))

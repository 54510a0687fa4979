"""Moves the input topics into the journal, and tells the journal how far in time it has got."""

import asyncio
import logging
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from aiokafka import TopicPartition
from aiokafka.errors import InvalidSessionTimeoutError, TopicAuthorizationFailedError

from gridbill.clock import now_ms
from gridbill.errors import UserError
from gridbill.intake.batch import Packed
from gridbill.intake.packing import InputKind, Packer
from gridbill.kafka.bookmarks import Bookmarks, source_name
from gridbill.kafka.clients import BROKER_TROUBLE
from gridbill.kafka.log import SILENCE_MS
from gridbill.kafka.outlet import Outlet
from gridbill.kafka.topics import topic_name
from gridbill.monitoring.health import Health
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings
from gridbill.stored import journal

MARK_EVERY_MS = 1000
_OPEN_TRANSACTION_WARNING_MS = 60_000
_PART = "intake"
# Contracts first, so that what was sent just after them need not wait.
_ORDER: tuple[InputKind, ...] = ("contracts", "readings", "samples", "commands")
log = logging.getLogger(__name__)


@dataclass
class _Probe:
    """Where the input ended at a moment. Once that much is journalled, the moment can be marked."""

    at_ms: int
    assignment: object
    ends: dict[TopicPartition, int]
    warned: bool = False


class Intake:
    """An input offset is committed only after its rows and rejects are delivered. Repeats are dropped downstream."""

    def __init__(
        self,
        settings: Settings,
        consumer: Any,
        inspector: Any,
        outlet: Outlet,
        partitions: int,
        health: Health,
        metrics: Metrics,
    ) -> None:
        """`inspector` is in no group, and sees what open transactions have written."""
        self._consumer = consumer
        self._inspector = inspector
        self._outlet = outlet
        self._partitions = partitions
        self._health = health
        self._metrics = metrics
        self._kinds = {name: kind for kind in _ORDER if (name := topic_name(settings, kind)) in consumer.subscription()}
        self._samples_topic = topic_name(settings, "samples")
        self._packer = Packer(partitions)
        self._bookmarks = Bookmarks(consumer, inspector, lambda spans: self._tell_all(journal.Taken(now_ms(), spans)))
        self._probe: _Probe | None = None
        self._next_probe_ms = 0

    async def run(self, stopping: asyncio.Event) -> None:
        while not stopping.is_set():
            try:
                await self._round()
            except InvalidSessionTimeoutError:
                raise UserError(
                    "GRIDBILL_SESSION_TIMEOUT_S: the broker refuses it; Kafka's least is usually 6"
                ) from None
            except BROKER_TROUBLE as error:
                if isinstance(error, TopicAuthorizationFailedError) and self._samples_topic in str(error):
                    self._do_without_samples()
                await self._back_off(error)
        with suppress(*BROKER_TROUBLE):
            await self._bookmarks.commit()

    def _do_without_samples(self) -> None:
        if self._kinds.pop(self._samples_topic, None):
            log.warning("no samples are read until the worker may read %s, and is restarted", self._samples_topic)
            self._consumer.subscribe(list(self._kinds))

    async def _round(self) -> None:
        wait_ms = 50 if self._probe else max(self._next_probe_ms - now_ms(), 10)
        fetched = await self._bookmarks.fetch(wait_ms)
        for kind in _ORDER:
            sources = [source for source in fetched if self._kinds[source.topic] == kind]
            await asyncio.gather(*(self._journal(source, fetched[source]) for source in sources))
        await self._bookmarks.advance(fetched)
        if self._probe is None and now_ms() >= self._next_probe_ms:
            await self._start_probe()
        if self._probe:
            await self._mark_if_reached(self._probe)

    async def _journal(self, source: TopicPartition, records: list[Any]) -> None:
        kind = self._kinds[source.topic]
        portions = self._packer.pack(kind, source.topic, source.partition, records, now_ms())
        del records[:-1]  # They take much memory, and the bookmarks need only the last.
        for packed in portions:
            await self._deliver(packed)
            self._metrics.count_rejects(packed.rejects)
            if kind == "readings":
                self._metrics.readings.labels("rejected").inc(len(packed.rejects))
            self._health.progressed(_PART)

    async def _deliver(self, packed: Packed) -> None:
        """These records have left the consumer, so this never gives up."""
        while True:
            outlet = self._outlet.fresh()
            try:
                for reject in packed.rejects:
                    await outlet.publish("rejects", reject.point, reject.to_json())
                # A partition's packs go one by one: had a later one overtaken a lost one, that would pass for a repeat.
                for turn in range(max(map(len, packed.records))):
                    for partition, records in enumerate(packed.records):
                        if turn < len(records):
                            await outlet.journal(partition, records[turn])
                    await outlet.delivered()
                await outlet.delivered()
            except BROKER_TROUBLE as error:
                await self._back_off(error)
            else:
                return

    async def _start_probe(self) -> None:
        at_ms, assignment, sources = now_ms(), self._bookmarks.assignment, list(self._consumer.assignment())
        self._next_probe_ms = at_ms + MARK_EVERY_MS
        self._health.set_ready(_PART, assignment is not None)
        if not self._bookmarks.are_current:
            return
        await self._bookmarks.commit()
        if sources:
            # The true ends, behind any open transaction; and fresh metadata, so that a new partition is counted.
            asked = self._inspector.end_offsets(sources), self._consumer._client.force_metadata_update()
            ends, refreshed = await asyncio.wait_for(asyncio.gather(*asked), 8)
            self._probe = _Probe(at_ms, assignment, ends) if refreshed else None
        else:
            self._metrics.lag.labels(_PART).set(0)
            self._health.progressed(_PART)

    async def _mark_if_reached(self, probe: _Probe) -> None:
        if probe.assignment is not self._bookmarks.assignment or not self._bookmarks.are_current:
            self._probe = None
            return
        positions = {source: self._bookmarks.next_offset(source) for source in probe.ends}
        ends = {source: max(end, self._consumer.highwater(source) or 0) for source, end in probe.ends.items()}
        self._metrics.lag.labels(_PART).set(sum(max(ends[source] - positions[source], 0) for source in ends))
        if behind := [source for source, end in probe.ends.items() if positions[source] < end]:
            self._wait_for_transactions(probe, behind)
            if now_ms() >= self._next_probe_ms:
                self._next_probe_ms = now_ms() + MARK_EVERY_MS
                await self._bookmarks.commit()
            return
        self._probe = None
        await self._tell_all(
            journal.Mark(probe.at_ms, *self._sources(probe, samples=False), *self._sources(probe, samples=True))
        )
        self._health.progressed(_PART)

    def _wait_for_transactions(self, probe: _Probe, behind: list[TopicPartition]) -> None:
        """Another producer's open transaction stops the clock, and no restart of this worker would help."""
        consumer = self._consumer
        for source in behind:
            answering = now_ms() - (consumer.last_poll_timestamp(source) or 0) < SILENCE_MS
            if not answering or consumer.last_stable_offset(source) != self._bookmarks.next_offset(source):
                return
        self._health.progressed(_PART)
        if not probe.warned and now_ms() - probe.at_ms > _OPEN_TRANSACTION_WARNING_MS:
            probe.warned = True
            names = ", ".join(map(source_name, behind))
            log.warning("months and commands wait for a producer's open transaction on %s", names)

    async def _tell_all(self, record: journal.Record) -> None:
        outlet = self._outlet.fresh()
        for partition in range(self._partitions):
            await outlet.journal(partition, record)
        await outlet.delivered()

    def _sources(self, probe: _Probe, *, samples: bool) -> tuple[list[str], int]:
        """This worker's partitions of the samples, or of the other inputs; and how many there are in all."""
        topics = [topic for topic, kind in self._kinds.items() if (kind == "samples") == samples]
        own = [source_name(source) for source in probe.ends if source.topic in topics]
        return own, sum(len(self._consumer.partitions_for_topic(topic) or [0]) for topic in topics)

    async def _back_off(self, error: Exception) -> None:
        log.warning("Kafka failed and intake will try again: %r", error)
        self._metrics.retries.labels(_PART).inc()
        self._probe = None
        await asyncio.sleep(1)

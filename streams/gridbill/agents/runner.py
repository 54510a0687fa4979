"""Drives one partition's state machine in the order that billing/partition.py asks for."""

import asyncio
import logging
import time
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from aiokafka import TopicPartition

from gridbill.agents import topic_watch
from gridbill.agents.nudging import Nudging
from gridbill.agents.restoring import Restoring
from gridbill.agents.table import CheckpointTable, Lease, Overtaken
from gridbill.billing.partition import Partition
from gridbill.billing.state.effects import Effects
from gridbill.clock import now_ms
from gridbill.kafka.checks.logs import journal_lost, journal_partition, number_beyond, require_same_journal, series_of
from gridbill.kafka.log import SILENCE_MS, OutsideLog, SharedReader, beginning_of, read_log
from gridbill.kafka.outlet import Outlet
from gridbill.kafka.state.layout import Layout
from gridbill.kafka.state.loss import LossError
from gridbill.kafka.topics import topic_name
from gridbill.messages import Invoice
from gridbill.monitoring.health import Health
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings
from gridbill.stored import journal
from gridbill.stored.state import Head, encode

PART = "journal"
_IDLE_CHECKPOINT_S = 300
_SKEW_MS = 60_000
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Wiring:
    settings: Settings
    layout: Layout
    table: CheckpointTable
    reader: SharedReader
    checker: SharedReader  # A partition that is catching up holds `reader`, and may have to check its series.
    producer: Any
    outlet: Outlet
    health: Health
    metrics: Metrics
    nudging: Nudging = field(default_factory=Nudging)

    @property
    def partitions(self) -> int:
        return self.layout.partitions

    def progressed(self) -> None:
        self.health.progressed(PART)


class Runner:
    """After any exception it is spent: restore a new one from the last checkpoint."""

    def __init__(self, wiring: Wiring, number: int, lease: Lease) -> None:
        self.partition = Partition(lease.local, number, wiring.partitions)
        self._wiring = wiring
        self._number = number
        self._lease = lease
        self._outlet = wiring.outlet.fresh()
        self._checkpointed_s = self._changelog_checked_s = time.monotonic()
        self._issued: list[Invoice] = []
        self._journal = journal_partition(wiring.settings, number)
        self._changelog = TopicPartition(topic_name(wiring.settings, "changelog"), number)
        # As restored, until it has been held against the invoices topic.
        self._unchecked: Head | None = copy(self.partition.portfolio.head)

    @classmethod
    async def restore(cls, wiring: Wiring, number: int, *, rebuild: bool) -> "Runner":
        began_s, changelog = time.monotonic(), TopicPartition(topic_name(wiring.settings, "changelog"), number)
        async with wiring.reader.turn() as reader:
            restoring = Restoring(wiring.table.rocks, changelog, wiring.layout, reader, wiring.progressed)
            runner = cls(wiring, number, Lease(changelog, *await restoring.run(rebuild=rebuild)))
        await runner.check_journal()
        await runner._check_series()
        if runner._lease.needs_mending or runner.partition.needs_checkpoint:
            await runner.checkpoint()
        wiring.metrics.recovery.set(time.monotonic() - began_s)
        return runner

    async def check_journal(self) -> None:
        async with self._wiring.checker.turn() as reader:
            await require_same_journal(reader, self._journal, self.partition.portfolio.head)

    async def read_on(self) -> None:
        """Without Faust, which delivers nothing below its committed offset, even from a journal that ends there."""
        await self.check_journal()
        await self._catch_up(0)

    async def take(self, offset: int, value: bytes) -> None:
        """The checkpoint, not Faust's committed offset, says what comes next: repeats are skipped, holes read again."""
        if offset > self.partition.next_offset:
            await self._catch_up(offset)
        elif offset < self.partition.next_offset:
            self._check_repeat(value)
        if offset == self.partition.next_offset:
            await self._apply(offset, value, replayed=False)
        if self.partition.has_due_work and self._wiring.nudging.take_turn(self._number):
            await self._outlet.journal(self._number, journal.Nudge())

    async def checkpoint(self) -> None:
        await self._outlet.delivered()
        await self._check_series()
        await self._lease.commit(self._wiring.producer, self.partition.checkpoint())
        self.partition.checkpoint_saved()
        self._checkpointed_s = time.monotonic()
        self._wiring.metrics.count_documents(self._issued)
        self._issued.clear()
        documents, answers = self.partition.outbox()
        for point, document in documents:
            await self._outlet.publish("invoices", point, document)
        await self._outlet.delivered()
        for answer in answers:
            await self._outlet.publish("notices", None, answer)
        await self._outlet.delivered()
        self.partition.outbox_sent()
        if time.monotonic() - self._changelog_checked_s > topic_watch.EVERY_S:
            await self._check_changelog()

    async def _check_changelog(self) -> None:
        """With its start deleted it would go on taking checkpoints, and the local copy would be the only one."""
        self._changelog_checked_s = time.monotonic()
        async with self._wiring.checker.turn() as reader:
            if await beginning_of(reader, self._changelog) != self._lease.local.beginning:
                raise Overtaken("records were deleted from its changelog")

    async def _check_series(self) -> None:
        """A document leaves only from committed state. So one on the topic that the state lacks means lost state."""
        restored, portfolio, settings = self._unchecked, self.partition.portfolio, self._wiring.settings
        if restored is None or not portfolio.head.documents:  # Before its first, a restore may yet give it a series.
            return
        series = series_of({portfolio.rules.policy.number_prefix, settings.number_prefix}, portfolio.head, self._number)
        topic, since_ms = topic_name(settings, "invoices"), restored.now_ms - _SKEW_MS if restored.documents else 0
        async with self._wiring.checker.turn() as reader:
            taken = await number_beyond(reader, topic, series, restored.documents, since_ms, self._wiring.progressed)
        if taken:
            await self._lease.commit(self._wiring.producer, {})  # Fails if another owner has issued it meanwhile.
            raise LossError(
                f"{topic} holds {taken}, but the state in {self._changelog.topic} partition {self._number} knows only "
                f"{restored.documents} documents of that series: it has lost records, and would give the number again"
            )
        self._unchecked = None

    def _check_repeat(self, value: bytes) -> None:
        if journal.time_ms_of(journal.decode(value)) > self.partition.portfolio.head.now_ms:
            raise journal_lost(self._journal, self.partition.next_offset)

    async def _catch_up(self, until: int) -> None:
        try:
            async with self._wiring.reader.turn() as reader:
                async for records in read_log(reader, self._journal, self.partition.next_offset):
                    for record in records:
                        await self._apply(record.offset, record.value, replayed=record.offset < until)
                        await asyncio.sleep(0)
        except OutsideLog as error:
            raise LossError(
                f"{error}, but the state stops at offset {self.partition.next_offset}: the records between expired "
                "unprocessed"
            ) from None

    async def _apply(self, offset: int, value: bytes, *, replayed: bool) -> None:
        self._outlet.raise_if_failed()
        record, metrics = journal.decode(value), self._wiring.metrics
        if journal.time_ms_of(record) > self.partition.portfolio.head.now_ms + SILENCE_MS:
            await self.check_journal()
        effects = self.partition.apply(offset, record)
        if isinstance(record, journal.Readings | journal.Samples):
            self._wiring.nudging.saw_input()
        await self._send(effects)
        self._issued += effects.issued
        if not replayed:
            metrics.count_effects(effects)
            if effects.alerts and isinstance(record, journal.Readings | journal.Samples):
                metrics.count_alerts(effects.alerts, max(now_ms() - record.origin.first_stamp_ms, 0) / 1000)
        interval_s = self._wiring.settings.checkpoint_s if self.partition.has_changes else _IDLE_CHECKPOINT_S
        if self.partition.needs_checkpoint or time.monotonic() - self._checkpointed_s > interval_s:
            await self.checkpoint()
        if isinstance(record, journal.Nudge):
            self._wiring.nudging.end_turn(self._number)
        self._wiring.progressed()

    async def _send(self, effects: Effects) -> None:
        outlet = self._outlet
        for alert in effects.alerts:
            await outlet.publish("alerts", alert.point, alert.to_json())
        for reject in effects.rejects:
            if reject.reason == "contract_limits":
                log.warning("%s: a contract row was rejected: %s", reject.point, reject.message)
            await outlet.publish("rejects", reject.point, reject.to_json())
        for notice in effects.notices:
            log.warning("%s", notice.message)
            await outlet.publish("notices", notice.point, notice.to_json())
        if effects.replies:
            await outlet.delivered()  # Whoever asked may go on to read the rejects and alerts so far.
            await outlet.reply([encode(reply) for reply in effects.replies])
        for message in effects.peer_messages:
            await outlet.journal(journal.partition_of(message.point, self._wiring.partitions), message)
        for point, error in effects.faults:
            log.error("rating %s failed", point, exc_info=error)

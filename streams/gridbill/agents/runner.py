"""Drives one partition's state machine in the order that billing/partition.py asks for."""

import asyncio
import logging
import time
from dataclasses import dataclass
from typing import Any

from aiokafka import TopicPartition

from gridbill.agents.table import CheckpointTable, Lease
from gridbill.billing.effects import Effects
from gridbill.billing.partition import Partition
from gridbill.clock import now_ms
from gridbill.errors import UserError
from gridbill.kafka.log import OutsideLog, SharedReader, read_log
from gridbill.kafka.outlet import Outlet
from gridbill.kafka.topics import topic_name
from gridbill.messages import Invoice
from gridbill.monitoring.health import Health
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings
from gridbill.stored import journal
from gridbill.stored.state import encode

PART = "journal"
_IDLE_CHECKPOINT_S = 300
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Wiring:
    settings: Settings
    partitions: int
    table: CheckpointTable
    reader: SharedReader
    producer: Any
    outlet: Outlet
    health: Health
    metrics: Metrics


class Runner:
    """After any exception it is spent: restore a new one from the last checkpoint."""

    def __init__(self, wiring: Wiring, number: int, lease: Lease) -> None:
        self.partition = Partition(lease.local, number, wiring.partitions)
        self._wiring = wiring
        self._number = number
        self._lease = lease
        self._outlet = wiring.outlet.fresh()
        self._checkpointed_s = time.monotonic()
        self._issued: list[Invoice] = []
        self._nudged = False

    @classmethod
    async def restore(cls, wiring: Wiring, number: int) -> "Runner":
        began_s = time.monotonic()
        async with wiring.reader.turn() as reader:
            lease = await wiring.table.restore(number, reader, lambda: wiring.health.progressed(PART))
        runner = cls(wiring, number, lease)
        if lease.needs_mending or runner.partition.needs_checkpoint:
            await runner.checkpoint()
        wiring.metrics.recovery.set(time.monotonic() - began_s)
        return runner

    async def take(self, offset: int, value: bytes) -> None:
        """The checkpoint, not Faust's committed offset, says what comes next: repeats are skipped, holes read again."""
        if offset > self.partition.next_offset:
            await self._catch_up(offset)
        elif offset < self.partition.next_offset:
            self._check_repeat(value)
        if offset == self.partition.next_offset:
            await self._apply(offset, value, replayed=False)
        if self.partition.has_due_work and not self._nudged:
            self._nudged = True
            await self._outlet.journal(self._number, journal.Nudge())

    async def checkpoint(self) -> None:
        await self._outlet.delivered()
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

    def _check_repeat(self, value: bytes) -> None:
        record = journal.decode(value)
        if isinstance(record, journal.Mark | journal.Rules) and record.at_ms > self.partition.portfolio.head.now_ms:
            raise UserError(
                f"partition {self._number} of the journal has new records at offsets that were already used: the "
                "topic was deleted or truncated. See 'Recovery' in docs/guarantees.md."
            )

    async def _catch_up(self, until: int) -> None:
        source = TopicPartition(topic_name(self._wiring.settings, "journal"), self._number)
        try:
            async with self._wiring.reader.turn() as reader:
                async for records in read_log(reader, source, self.partition.next_offset):
                    for record in records:
                        await self._apply(record.offset, record.value, replayed=record.offset < until)
                        await asyncio.sleep(0)
        except OutsideLog as error:
            raise UserError(
                f"{error}, but the state stops at offset {self.partition.next_offset}: the records between expired "
                "unprocessed. See 'Recovery' in docs/guarantees.md."
            ) from None

    async def _apply(self, offset: int, value: bytes, *, replayed: bool) -> None:
        self._outlet.raise_if_failed()
        record, metrics = journal.decode(value), self._wiring.metrics
        effects = self.partition.apply(offset, record)
        self._nudged = self._nudged and not isinstance(record, journal.Nudge)
        await self._send(effects)
        self._issued += effects.issued
        if not replayed:
            metrics.count_effects(effects)
            if effects.alerts and isinstance(record, journal.Readings | journal.Samples):
                metrics.count_alerts(effects.alerts, max(now_ms() - record.origin.first_stamp_ms, 0) / 1000)
        interval_s = self._wiring.settings.checkpoint_s if self.partition.has_changes else _IDLE_CHECKPOINT_S
        if self.partition.needs_checkpoint or time.monotonic() - self._checkpointed_s > interval_s:
            await self.checkpoint()
        self._wiring.health.progressed(PART)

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

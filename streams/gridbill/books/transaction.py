"""Drives the state machine inside one write transaction: the three steps of `Partition` become one commit."""

import logging
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from gridbill.billing.partition import Partition
from gridbill.billing.state.effects import Effects
from gridbill.books.tables import Tables
from gridbill.intake.packing import InputKind, Packer
from gridbill.messages import Reject
from gridbill.stored import journal
from gridbill.stored.journal import POSITION_BITS, Origin
from gridbill.stored.state import Source

_MAX_UNWRITTEN_KEYS = 20_000
log = logging.getLogger(__name__)


class _Record(NamedTuple):
    offset: int
    timestamp: int
    value: bytes


class Transaction:
    def __init__(self, partition: Partition, tables: Tables, packer: Packer, now_ms: int) -> None:
        self.partition = partition
        self.tables = tables
        self.now_ms = now_ms
        self.changed = False  # more than the time, or a question that was answered
        self.rejects: list[Reject] = []
        self.replies: list[bytes] = []
        self.answers: list[bytes] = []
        self._packer = packer

    def source(self, kind: InputKind) -> tuple[Origin, int]:
        """As if input were a topic: its origin, and its next offset."""
        known = self.partition.portfolio.head.sources.get(f"{kind}/0", Source())
        return Origin(kind, 0, self.now_ms, self.now_ms, self.now_ms), (known.next_position >> POSITION_BITS) + 1

    def put(self, kind: InputKind, values: Sequence[bytes]) -> None:
        """Commands among them are carried out."""
        records = [_Record(offset, self.now_ms, value) for offset, value in enumerate(values, self.source(kind)[1])]
        for packed in self._packer.pack(kind, kind, 0, records, self.now_ms) if records else ():
            self.absorb(Effects(rejects=packed.rejects))
            if kind == "readings" and packed.rejects:
                self.tables.add_counts([("rejected", len(packed.rejects))])
            for record in packed.records[0]:
                self.apply(journal.decode(record))
        while self.partition.portfolio.head.commands:
            self.absorb(self.partition.carry_out_command())

    def apply(self, record: journal.Record) -> None:
        self.absorb(self.partition.apply(self.partition.next_offset, record))

    def absorb(self, first: Effects) -> None:
        pending = deque([first])
        while pending:
            effects = pending.popleft()
            self._store(effects)
            pending += (self.partition.apply(self.partition.next_offset, each) for each in effects.peer_messages)
        if len(self.partition.portfolio.store.changes) > _MAX_UNWRITTEN_KEYS:
            self.write()

    def write(self) -> None:
        """The state's changes so far, with the documents that they hold."""
        partition = self.partition
        documents, answers = partition.outbox()
        self.tables.add_outputs("invoices", (json for _, json in documents), self.now_ms)
        self.tables.add_outputs("notices", answers, self.now_ms)
        self.answers += answers
        partition.outbox_sent()
        self.tables.write_state(partition.checkpoint())
        partition.checkpoint_saved()
        self.changed = True

    def _store(self, effects: Effects) -> None:
        tables = self.tables
        if effects.alerts or effects.rejects or effects.notices:
            tables.add_outputs("alerts", (each.to_json() for each in effects.alerts), self.now_ms)
            tables.add_outputs("rejects", (each.to_json() for each in effects.rejects), self.now_ms)
            tables.add_outputs("notices", (each.to_json() for each in effects.notices), self.now_ms)
        if effects.readings:
            tables.add_counts(effects.readings.items())
        if effects.samples:
            tables.add_counts((f"samples_{outcome}", count) for outcome, count in effects.samples.items())
            self.changed = True
        self.rejects += effects.rejects
        self.replies += [reply.body for reply in effects.replies if reply.body is not None]
        for point, error in effects.faults:
            log.error("rating %s failed", point, exc_info=error)

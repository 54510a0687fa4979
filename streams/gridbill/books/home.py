"""The books as a home. Any number of processes may have them open: each write is one SQLite transaction."""

import asyncio
import uuid
from collections.abc import AsyncGenerator, Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import islice
from pathlib import Path
from sqlite3 import Error as SqliteError

from gridbill import clock
from gridbill.billing.partition import Partition
from gridbill.billing.state.effects import Effects
from gridbill.books.file import BooksFile
from gridbill.books.tables import Tables
from gridbill.books.transaction import Transaction
from gridbill.home.protocol import DEFAULT_WAIT_S, Cargo, LedgerRecord, Output, StateEntry
from gridbill.intake.files import packs_of
from gridbill.intake.packing import InputKind, Packer
from gridbill.invoicing.rulebook import Rulebook, digest_of
from gridbill.messages import Command, Contract, Notice, Reject
from gridbill.messages.command import Question
from gridbill.metering.month import ReadingSet
from gridbill.stored import journal

_FOLLOW_EVERY_S = 0.1
_ENTRIES_PER_RECORD = 5000
_SAMPLE_RECORDS_PER_TURN = 20


class BooksHome:
    """Only a worker moves the clock, so a command closes and corrects nothing that it was not asked to."""

    months_per_call = 1  # A call holds the loop until its transaction ends.

    def __init__(
        self, path: Path, load_rules: Callable[[], Rulebook], now_ms: Callable[[], int] = clock.now_ms
    ) -> None:
        """Each process acts by its own settings: `load_rules` is asked whenever the file has others than it gave."""
        self.file = BooksFile(path)
        self.tables = Tables(self.file.connection)
        self._load_rules = load_rules
        self._own_digest: str | None = None
        self._now_ms = now_ms
        self._packer = Packer(1)
        self._partition: Partition | None = None
        self._generation = -1

    async def close(self) -> None:
        self.file.connection.close()

    @property
    def place(self) -> str:
        return str(self.file.path)

    async def is_answering(self) -> bool:
        return True

    async def put(self, kind: InputKind, records: Sequence[bytes]) -> None:
        await self.file.lock()
        with self.writing() as transaction:
            transaction.put(kind, records)

    async def send(
        self, contracts: Sequence[Contract], readings: ReadingSet, progress: Callable[[int], None], wait_s: float
    ) -> list[Reject]:
        await self.file.lock()
        with self.writing() as transaction:
            transaction.put("contracts", [row.model_dump_json(exclude_defaults=True).encode() for row in contracts])
            for found in packs_of(readings, *transaction.source("readings")):
                if isinstance(found, Reject):
                    effects = Effects(rejects=[found])
                    effects.readings["rejected"] = 1
                    transaction.absorb(effects)
                else:
                    transaction.apply(found)
                    progress(len(found.rows))
        return transaction.rejects

    async def send_samples(self, records: Iterable[bytes], wait_s: float = 0) -> list[Reject]:
        await self.file.lock()
        with self.writing() as transaction:
            remaining = iter(records)
            while some := list(islice(remaining, _SAMPLE_RECORDS_PER_TURN)):
                transaction.put("samples", some)
        return transaction.rejects

    async def command(self, command: Command, wait_s: float = DEFAULT_WAIT_S) -> list[Notice]:
        return [Notice.model_validate_json(json) for json in (await self._carry_out(command)).answers]

    async def ask(self, question: Question, wait_s: float = DEFAULT_WAIT_S) -> list[bytes]:
        return (await self._carry_out(Command(command="ask", question=question))).replies

    async def _carry_out(self, command: Command) -> Transaction:
        await self.file.lock()
        with self.writing() as transaction:
            transaction.put("commands", [command.model_copy(update={"id": command.id or uuid.uuid4().hex}).to_json()])
        return transaction

    async def follow(self, output: Output, *, to_end: bool) -> AsyncGenerator[bytes]:
        position = 0
        while True:
            with self.file.explained():
                rows = self.tables.outputs(output, position)
            for position, _, json in rows:  # noqa: B007
                yield json
            if not rows and to_end:
                return
            await asyncio.sleep(0 if rows else _FOLLOW_EVERY_S)

    async def read_ledger(self) -> list[LedgerRecord]:
        with self.file.explained():
            return [(key, value) for _, key, value in self.tables.ledger()]

    async def write_ledger(self, records: Sequence[LedgerRecord]) -> None:
        await self.file.lock()
        with self._committing():
            self.tables.write_ledger(records)

    async def state(self, wait_s: float = DEFAULT_WAIT_S) -> AsyncGenerator[StateEntry]:
        self.file.check()
        # One statement reads one moment. It has a connection of its own, since others may write between two rows.
        with self.file.explained(), closing(self.file.connect()) as connection:
            for key, value in Tables(connection).scan(b""):
                yield StateEntry(key, value)

    async def load(self, cargo: Cargo) -> None:
        await self.file.lock()
        with self.writing() as transaction:
            now_ms, entries = transaction.now_ms, cargo.entries()
            transaction.apply(journal.Restore(cargo.id, "load", now_ms, cargo.series, []))
            if transaction.partition.portfolio.head.restoring != "loading":
                return
            while some := list(islice(entries, _ENTRIES_PER_RECORD)):
                transaction.apply(journal.Restore(cargo.id, "load", now_ms, cargo.series, [*some]))
            self.tables.add_outputs("invoices", (json for _, json in cargo.documents()), now_ms)
            self.tables.write_ledger(cargo.ledger())
            transaction.apply(journal.Restore(cargo.id, "open", now_ms, cargo.series, []))
            transaction.apply(journal.Restore(cargo.id, "link", now_ms, cargo.series, []))

    def partition(self) -> Partition:
        """For reading, as of one moment. Good until the next await."""
        with self.file.explained():
            if not self.file.connection.in_transaction:
                self.file.connection.execute("BEGIN")
                asyncio.get_running_loop().call_soon(self._end_read)
            return self._current()

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """Once the file is locked. There must be no await inside."""
        with self._committing():
            partition = self._current()
            transaction = Transaction(partition, self.tables, self._packer, self._now_ms())
            if self._own_digest != partition.portfolio.head.rules:
                self._own_digest = digest_of(packed := self._load_rules().packed)
                if self._own_digest != partition.portfolio.head.rules:
                    transaction.apply(journal.Rules(transaction.now_ms, packed))
            yield transaction
            if transaction.changed or partition.has_changes or partition.needs_checkpoint:
                transaction.write()
                self.tables.add_counts([("generation", 1)])
                self._generation += 1

    @contextmanager
    def _committing(self) -> Iterator[None]:
        with self.file.explained():
            try:
                yield
                self.file.connection.execute("COMMIT")
            except BaseException:
                self._partition = None  # It may be half-changed.
                self._end_read()
                raise

    def _end_read(self) -> None:
        with suppress(SqliteError):
            self.file.end_read()

    def _current(self) -> Partition:
        """Read anew if another process has changed the state."""
        generation = self.tables.counts()["generation"]
        if self._partition is None or generation != self._generation:
            self._partition = None
            self._partition, self._generation = Partition(self.tables, 0, 1, archives=True), generation
        return self._partition

"""The notifier's store and turn on the books."""

import asyncio
import os
import sqlite3
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path

from prometheus_client import CollectorRegistry

from gridbill.books.home import BooksHome
from gridbill.errors import UserError
from gridbill.home.protocol import LedgerRecord, Output
from gridbill.messages import Alert, Notice
from gridbill.notify.channels.configured import open_channels
from gridbill.notify.delivery import News
from gridbill.notify.ledger import Ledger, Wish
from gridbill.notify.sending.counts import Counts
from gridbill.notify.sending.dispatcher import Concern
from gridbill.notify.sending.store import Arrival, Insistence
from gridbill.notify.sending.turn import DRAIN_S, Notifier, Turn
from gridbill.settings.model import Settings

_POLL_S = 0.1
_SOURCES: dict[Output, type[News]] = {"alerts": Alert, "notices": Notice}


async def take_turns(notifier: Notifier, done: asyncio.Event | None = None) -> None:
    """Once `done` is set it returns, but not amid an attempt."""
    home, done = notifier.home, done or asyncio.Event()
    assert isinstance(home, BooksHome)
    with closing(_TurnLock(home.file.path.resolve())) as lock:
        while not lock.try_take():
            if done.is_set():
                return
            await asyncio.sleep(_POLL_S)
        turn, notify = Turn(notifier, _BooksStore(home, lock)), notifier.settings.notify
        try:
            while not done.is_set():
                turn.raise_if_broken()
                await asyncio.sleep(_POLL_S)
        finally:
            await turn.end(notify.smtp_data_timeout_s + 10 * notify.timeout_s if done.is_set() else DRAIN_S)


@asynccontextmanager
async def standing_in(settings: Settings, home: BooksHome, only: Concern) -> AsyncIterator[None]:
    """Sends these deliveries from this process, whenever no other notifier has the turn."""
    notifier, done = (
        Notifier(settings, home, open_channels(settings), Counts(CollectorRegistry()), only),
        asyncio.Event(),
    )
    try:
        async with asyncio.TaskGroup() as group:
            group.create_task(take_turns(notifier, done))
            yield
            done.set()
    except ExceptionGroup as errors:
        raise errors.exceptions[0] from None


class _TurnLock:
    """SQLite's lock on an empty file beside the books. It works wherever they do, and ends with its process."""

    def __init__(self, books: Path) -> None:
        self._path = books.with_name(f"{books.name}-notifier")
        self._connection: sqlite3.Connection | None = None
        self._taken: os.stat_result | None = None

    def try_take(self) -> bool:
        try:
            self._connection = sqlite3.connect(self._path, timeout=0, isolation_level=None)
            self._connection.execute("PRAGMA journal_mode = MEMORY")
            self._connection.execute("BEGIN EXCLUSIVE")
            self._connection.execute("PRAGMA user_version = 1")  # Fails on a read-only file, which is not locked.
            self._taken = self._path.stat()
        except (sqlite3.Error, OSError) as error:
            self.close()
            if getattr(error, "sqlite_errorcode", 0) & 0xFF != sqlite3.SQLITE_BUSY:
                raise UserError(f"{self._path}: cannot be locked, so nothing is sent: {error}") from None
        return self._connection is not None

    def confirm(self) -> None:
        with suppress(OSError):
            if self._taken and os.path.samestat(self._taken, self._path.stat()):
                return
        raise UserError(f"{self._path}: was removed, so another notifier may have the turn")

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None


class _BooksStore:
    def __init__(self, home: BooksHome, lock: _TurnLock) -> None:
        self._home = home
        self._lock = lock
        self._insistence = Insistence((UserError,))
        self._ledger_position = 0
        self._offsets: dict[str, int] = {}

    @asynccontextmanager
    async def opened(self) -> AsyncIterator[Ledger]:
        ledger = self._news_of_ledger()
        self._offsets = ledger.offsets
        yield ledger

    async def fetch(self) -> tuple[list[Wish], list[Arrival]]:
        with self._home.file.explained():
            arrivals = [
                Arrival(output, row.position, model, row.json)
                for output, model in _SOURCES.items()
                for row in self._home.tables.outputs(output, self._offsets.get(output, 0) - 1)
            ]
        self._offsets |= {each.source: each.offset + 1 for each in arrivals}
        await asyncio.sleep(0 if arrivals else _POLL_S)
        return self._news_of_ledger().wishes, arrivals

    async def write(self, records: Sequence[LedgerRecord]) -> None:
        if records:
            await self._insistence.on(lambda: self._home.write_ledger(records))

    async def confirm_turn(self) -> None:
        self._lock.confirm()

    def _news_of_ledger(self) -> Ledger:
        with self._home.file.explained():
            rows = self._home.tables.ledger(self._ledger_position)
        self._ledger_position = rows[-1][0] if rows else self._ledger_position
        return Ledger((key, value) for _, key, value in rows)

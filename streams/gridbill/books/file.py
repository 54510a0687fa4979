"""Makes and opens the file, takes its write lock, and says what is wrong with it. It never repairs or replaces one."""

import asyncio
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from gridbill.books.schema import APPLICATION_ID, SCHEMA, VERSION
from gridbill.books.shares import is_on_share
from gridbill.errors import UserError
from gridbill.home.protocol import NoAnswerError
from gridbill.stored.store import StoreError

LOCK_PATIENCE_S = 20
# A larger file is checked whole by `worker`, `backup` and `doctor`, and otherwise as far as it is read.
_ALWAYS_CHECKED_BYTES = 32 * 1024**2
_DAMAGED = "is damaged ({cause}). Keep it, and restore your last backup into a new file"
_NOT_BOOKS = "is not gridbill's books. Name another file in the setting `books`"
_READ_ONLY = "is read-only, or its folder is"
_LOCKED = "is locked by another program. Close that, or wait for it, and try again"
_CAUSES = {
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full. Free some space, and try again",
    sqlite3.SQLITE_IOERR: "cannot be read or written ({cause}). The disk may be full, failing or disconnected",
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check that you may read and write it and its folder",
    sqlite3.SQLITE_NOTADB: (
        "is not gridbill's books, or its start is damaged. "
        "Check the setting `books`; if it is right, keep the file, and restore your last backup into a new one"
    ),
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
}


class BooksFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        with self.explained():
            if not path.exists():
                self._create()
            self._writable = os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)
            self.connection = self.connect()
        try:
            with self.explained():
                self._check_identity()
                if path.stat().st_size <= _ALWAYS_CHECKED_BYTES:
                    self.check()
                if self._writable and is_on_share(path.parent):
                    self.connection.execute("PRAGMA journal_mode = DELETE")
        except UserError:
            self.connection.close()
            raise

    def connect(self) -> sqlite3.Connection:
        # With no log beside it, a read-only file is whole; opened the usual way, it would be left with one.
        frozen = not self._writable and not self._beside("-wal").exists() and not self._beside("-journal").exists()
        options = "mode=rw" if self._writable else "immutable=1" if frozen else "mode=ro"
        # Four slashes, as SQLite wants them for a Windows share, take the place of the URI's host.
        uri = "file:///" + self.path.resolve().as_uri().removeprefix("file:").removeprefix("///").replace("//", "/")
        connection = sqlite3.connect(f"{uri}?{options}", LOCK_PATIENCE_S, isolation_level=None, uri=True)
        try:
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA fullfsync = ON")
            connection.execute("PRAGMA cache_size = -32000")
            connection.execute("PRAGMA journal_size_limit = 16000000")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def check(self) -> None:
        with self.explained():
            (verdict,) = self.connection.execute("PRAGMA quick_check(1)").fetchone()
            if verdict != "ok":
                raise StoreError(verdict.splitlines()[-1])

    def try_lock(self) -> bool:
        """Begin a write transaction, unless another process has one."""
        if not self._writable:
            raise self._error(_READ_ONLY)
        with self.explained():
            self.end_read()
            self.connection.execute("PRAGMA busy_timeout = 0")
            try:
                self.connection.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                    raise
            finally:
                self.connection.execute(f"PRAGMA busy_timeout = {int(LOCK_PATIENCE_S * 1000)}")
        return self.connection.in_transaction

    async def lock(self) -> None:
        """Waits for as long as the holder is seen to write. Do not await between this and the commit."""
        deadline_s, last = 0.0, None
        while not self.try_lock():
            if (activity := self._activity()) != last:
                deadline_s, last = time.monotonic() + LOCK_PATIENCE_S, activity
            elif time.monotonic() > deadline_s:
                raise self._error(_LOCKED, kind=NoAnswerError)
            await asyncio.sleep(0.02)

    def end_read(self) -> None:
        if self.connection.in_transaction:
            self.connection.execute("ROLLBACK")

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            code = (getattr(error, "sqlite_errorcode", None) or sqlite3.SQLITE_CORRUPT) & 0xFF
            if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                raise self._error(_LOCKED, kind=NoAnswerError) from None
            raise self._error(_CAUSES.get(code, _DAMAGED).format(cause=error)) from None
        except StoreError as error:
            raise self._error(_DAMAGED.format(cause=error)) from None
        except OSError as error:
            raise self._error(f"cannot be used: {error.strerror}") from None

    def _error(self, problem: str, kind: type[UserError] = UserError) -> UserError:
        return kind(f"{self.path}: {problem}. Nothing was changed.")

    def _create(self) -> None:
        """Whole or not at all, so that an empty file is known for one that has lost its content."""
        if not self.path.parent.is_dir():
            raise self._error("cannot be made, as its folder does not exist")
        if self._beside("-wal").exists() and not self.path.exists():
            raise self._error(
                f"is gone, but {self._beside('-wal').name} is still there. Put the file back, or move that away"
            )
        unfinished = self.path.with_name(f".{self.path.name}.{os.getpid()}.part")
        try:
            unfinished.unlink(missing_ok=True)
            with closing(sqlite3.connect(unfinished, isolation_level=None)) as connection:
                connection.executescript(f"BEGIN; {SCHEMA} COMMIT;")
                if not is_on_share(self.path.parent):
                    connection.execute("PRAGMA journal_mode = WAL")
            with suppress(FileExistsError):  # Another command was quicker.
                _put_in_place(unfinished, self.path)
        finally:
            unfinished.unlink(missing_ok=True)

    def _check_identity(self) -> None:
        if not self.path.stat().st_size:
            raise self._error("is empty. If it ever held books, restore a backup; if not, delete it")
        if self.connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise self._error(_NOT_BOOKS)
        if (version := self.connection.execute("PRAGMA user_version").fetchone()[0]) > VERSION:
            raise self._error(f"has format {version}, from a newer gridbill: upgrade this one")

    def _beside(self, suffix: str) -> Path:
        return self.path.with_name(self.path.name + suffix)

    def _activity(self) -> list[int]:
        changed_ns = []
        for suffix in ("", "-wal", "-journal"):
            with suppress(OSError):
                changed_ns.append(self._beside(suffix).stat().st_mtime_ns)
        return changed_ns


def _put_in_place(unfinished: Path, path: Path) -> None:
    """Never over a file that is there."""
    try:
        path.hardlink_to(unfinished)
    except FileExistsError:
        raise
    except OSError:  # FAT and some shares have no links.
        if not path.exists():
            unfinished.rename(path)

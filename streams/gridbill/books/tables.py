"""Reads and writes the rows of the books, inside whatever transaction the caller has begun."""

import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import msgspec

from gridbill.home.protocol import LedgerRecord, Output
from gridbill.stored.store import StoreError

_ROWS_PER_READ = 500


class OutputRow(NamedTuple):
    position: int
    at_ms: int
    json: bytes


class _Addressed(msgspec.Struct):
    id: str
    point: str | None = None


_decode_address = msgspec.json.Decoder(_Addressed).decode


class Tables:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def get(self, key: bytes) -> bytes | None:
        try:
            row = self._connection.execute("SELECT key, value, crc FROM state WHERE key = ?", (key,)).fetchone()
        except sqlite3.DatabaseError as error:  # As it is, rating would take it for one point's fault.
            raise StoreError(str(error)) from error
        return _checked(*row) if row else None

    def scan(self, prefix: bytes) -> Iterator[tuple[bytes, bytes]]:
        query = "SELECT key, value, crc FROM state WHERE key >= ? AND key < ? ORDER BY key"
        for key, value, crc in self._connection.execute(query, (prefix, prefix + b"\xff")):
            yield key, _checked(key, value, crc)

    def write_state(self, changes: Mapping[bytes, bytes | None]) -> None:
        kept = ((key, value, _crc(key, value)) for key, value in changes.items() if value is not None)
        self._connection.executemany("REPLACE INTO state VALUES (?, ?, ?)", kept)
        gone = ((key,) for key, value in changes.items() if value is None)
        self._connection.executemany("DELETE FROM state WHERE key = ?", gone)

    def add_outputs(self, topic: Output, messages: Iterable[bytes], at_ms: int) -> None:
        """An id that is there already is left as it is."""
        addressed = ((_decode_address(json), json) for json in messages)
        self._connection.executemany(
            "INSERT OR IGNORE INTO outputs (topic, id, point, at_ms, json, crc) VALUES (?, ?, ?, ?, ?, ?)",
            ((topic, each.id, each.point, at_ms, json.decode(), _crc(b"", json)) for each, json in addressed),
        )

    def outputs(self, topic: Output, after: int) -> list[OutputRow]:
        """The next few."""
        return self._outputs("topic = ? AND position > ? ORDER BY position", topic, after, limit=_ROWS_PER_READ)

    def latest_outputs(self, topic: Output, point: str | None, limit: int) -> list[OutputRow]:
        """Oldest first."""
        where = "topic = ?1 AND point = ?2" if point else "topic = ?1 AND ?2 IS NULL"
        return self._outputs(f"{where} ORDER BY position DESC", topic, point, limit=limit)[::-1]

    def _outputs(self, where: str, *values: object, limit: int) -> list[OutputRow]:
        query = f"SELECT position, at_ms, CAST(json AS BLOB), crc FROM outputs WHERE {where} LIMIT {limit}"
        rows = self._connection.execute(query, values)
        return [OutputRow(position, at_ms, _checked(b"", json, crc)) for position, at_ms, json, crc in rows]

    def last_position(self) -> int:
        return int(self._connection.execute("SELECT coalesce(max(position), 0) FROM outputs").fetchone()[0])

    def ledger(self, after: int = 0) -> list[tuple[int, bytes, bytes | None]]:
        query = "SELECT position, key, value FROM ledger WHERE position > ? ORDER BY position"
        return self._connection.execute(query, (after,)).fetchall()

    def write_ledger(self, records: Iterable[LedgerRecord]) -> None:
        for key, value in records:
            if value is None:
                self._connection.execute("DELETE FROM ledger WHERE key = ?", (key,))
            else:
                self._connection.execute("REPLACE INTO ledger (key, value) VALUES (?, ?)", (key, value))

    def counts(self) -> dict[str, int]:
        return dict(self._connection.execute("SELECT name, value FROM counts"))

    def add_counts(self, counts: Iterable[tuple[str, int]]) -> None:
        query = "INSERT INTO counts VALUES (?1, ?2) ON CONFLICT (name) DO UPDATE SET value = value + ?2"
        self._connection.executemany(query, counts)


def _crc(key: bytes, value: bytes) -> int:
    return zlib.crc32(value, zlib.crc32(key))


def _checked(key: object, value: object, crc: object) -> bytes:
    if not isinstance(key, bytes) or not isinstance(value, bytes) or _crc(key, value) != crc:
        raise StoreError("a row does not match its checksum")
    return value

"""One partition's state in a temporary database, read from its changelog or from anywhere else."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import aclosing

from aiokafka import TopicPartition

from gridbill.kafka import clients
from gridbill.kafka.log import beginning_of, read_log
from gridbill.kafka.topics import topic_name
from gridbill.settings.model import Settings
from gridbill.stored.changelog import SEAL_PREFIX, Replay, digest_after
from gridbill.stored.state import HEAD_KEY, Head, decode_head


class Scratch:
    def __init__(self) -> None:
        self._database = sqlite3.connect("")  # A nameless one lies on disk, and goes when it is closed.
        self._database.execute("CREATE TABLE state (key BLOB PRIMARY KEY, value BLOB) WITHOUT ROWID")

    def close(self) -> None:
        self._database.close()

    def write(self, changes: Iterable[tuple[bytes, bytes | None]]) -> None:
        self._database.executemany("REPLACE INTO state VALUES (?, ?)", changes)

    def get(self, key: bytes) -> bytes | None:
        row = self._database.execute("SELECT value FROM state WHERE key = ?", [key]).fetchone()
        return row[0] if row else None

    def scan(self, prefix: bytes) -> Iterator[tuple[bytes, bytes]]:
        query = "SELECT key, value FROM state WHERE key >= ? AND key < ? AND value IS NOT NULL"
        return self._database.execute(query, [prefix, prefix + b"\xff"])  # Keys are UTF-8, which has no such byte.

    def head(self) -> Head | None:
        value = self.get(HEAD_KEY)
        return decode_head(value) if value else None

    def digest(self) -> int:
        digest = 0
        for key, value in self.scan(b""):
            digest = digest_after(digest, {key: value}, lambda _: None)
        return digest

    async def read_changelog(self, settings: Settings, number: int, *, until: bytes | None = None) -> bool:
        """To its end, or to the first checkpoint whose head holds `until`. True if the state adds up there."""
        changelog, replay = TopicPartition(topic_name(settings, "changelog"), number), Replay(0)
        async with clients.consumer(settings, fetch_wait_ms=20) as reader, aclosing(read_log(reader, changelog)) as log:
            replay.end = await beginning_of(reader, changelog)
            async for records in log:
                for record in records:
                    replay.feed(record.offset, record.key or b"", record.value)
                    if replay.committed and (record.key or b"").startswith(SEAL_PREFIX):
                        self.write(replay.committed.items())
                        if until and until in (replay.committed.get(HEAD_KEY) or b""):
                            return replay.matches(self.digest())
                        replay.committed.clear()
        emptied = replay.end and not replay.seal and not replay.void
        return until is None and not emptied and replay.matches(self.digest())

"""The whole state out of the changelog, and a backup into the journal."""

import sqlite3
import uuid
from collections.abc import AsyncGenerator, Iterator
from contextlib import aclosing, closing
from typing import Any

from aiokafka import TopicPartition

from gridbill import clock
from gridbill.errors import UserError
from gridbill.home.protocol import Cargo, StateEntry
from gridbill.kafka import clients
from gridbill.kafka.commands import ask, give_command
from gridbill.kafka.log import read_log
from gridbill.kafka.send import send_values
from gridbill.kafka.topics import ensure_topics, topic_name
from gridbill.messages import Command
from gridbill.messages.command import Question
from gridbill.settings.model import Settings
from gridbill.stored import journal
from gridbill.stored.changelog import SEAL_PREFIX, Replay, digest_after
from gridbill.stored.state import HEAD_KEY, point_of

_BYTES_PER_RECORD = 250_000


async def read_state(settings: Settings, wait_s: float) -> AsyncGenerator[StateEntry]:
    """Every partition checkpoints at the same command. Its answer, in the head record, marks that checkpoint."""
    count = len(await ask(settings, Question(about="home"), wait_s))  # Waits for all that was sent before.
    marker = uuid.uuid4().hex
    await give_command(settings, Command(command="ask", question=Question(about="checkpoint"), id=marker), wait_s)
    for number in range(count):
        # A nameless database lies on disk, and goes when it is closed.
        with closing(sqlite3.connect("")) as scratch:
            scratch.execute("CREATE TABLE state (key BLOB PRIMARY KEY, value BLOB) WITHOUT ROWID")
            changelog = TopicPartition(topic_name(settings, "changelog"), number)
            replay, digest = await _replay_to(settings, changelog, marker.encode(), scratch), 0
            for key, value in scratch.execute("SELECT key, value FROM state WHERE value IS NOT NULL"):
                digest = digest_after(digest, {key: value}, lambda _: None)
                yield StateEntry(key, value)
            if replay is None or not replay.matches(digest):
                raise UserError(f"{changelog.topic} partition {number} does not add up to its checkpoint")


async def _replay_to(
    settings: Settings, changelog: TopicPartition, marker: bytes, scratch: sqlite3.Connection
) -> Replay | None:
    replay = Replay(0)
    async with clients.consumer(settings, fetch_wait_ms=20) as reader, aclosing(read_log(reader, changelog)) as log:
        async for records in log:
            for record in records:
                replay.feed(record.offset, record.key or b"", record.value)
                if replay.committed and (record.key or b"").startswith(SEAL_PREFIX):
                    scratch.executemany("REPLACE INTO state VALUES (?, ?)", replay.committed.items())
                    if marker in (replay.committed.get(HEAD_KEY) or b""):
                        return replay
                    replay.committed.clear()
    return None


async def load(settings: Settings, cargo: Cargo) -> None:
    count = (await ensure_topics(settings))["journal"]
    async with clients.producer(settings, compressed=True) as internal, clients.producer(settings) as public:

        async def write(number: int, record: journal.Restore) -> None:
            await internal.send_and_wait(topic_name(settings, "journal"), journal.encode(record), partition=number)

        for number, entries in _portions(cargo, count):
            await write(number, journal.Restore(cargo.id, "load", clock.now_ms(), cargo.series, entries))
        await send_values(settings, public, "invoices", cargo.documents())
        await _write_ledger(settings, public, cargo)
        for number in range(count):
            await write(number, journal.Restore(cargo.id, "open", clock.now_ms(), cargo.series, []))
        for number in range(count):
            await write(number, journal.Restore(cargo.id, "link", clock.now_ms(), cargo.series, []))


def _portions(cargo: Cargo, count: int) -> Iterator[tuple[int, list[tuple[bytes, bytes]]]]:
    """An empty one to each partition first, so that all of them stop taking input."""
    yield from ((number, []) for number in range(count))
    waiting: list[list[tuple[bytes, bytes]]] = [[] for _ in range(count)]
    sizes = [0] * count
    for key, value in cargo.entries():
        point = point_of(key)
        for number in range(count) if point is None else [journal.partition_of(point, count)]:
            if sizes[number] + len(key) + len(value) > _BYTES_PER_RECORD and waiting[number]:
                yield number, waiting[number]
                waiting[number], sizes[number] = [], 0
            waiting[number].append((key, value))
            sizes[number] += len(key) + len(value)
    yield from enumerate(waiting)


async def _write_ledger(settings: Settings, producer: Any, cargo: Cargo) -> None:
    topic = topic_name(settings, "deliveries")
    for delivery in [await producer.send(topic, value, key, 0) for key, value in cargo.ledger()]:
        await delivery

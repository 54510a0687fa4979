"""The whole state out of the changelog, and a backup into the journal."""

import uuid
from collections.abc import AsyncGenerator, Iterator
from contextlib import closing
from typing import Any

from gridbill import clock
from gridbill.errors import UserError
from gridbill.home.protocol import Cargo, StateEntry
from gridbill.kafka import clients
from gridbill.kafka.commands import ask, give_command
from gridbill.kafka.send import send_values
from gridbill.kafka.state.loss import WAY_OUT
from gridbill.kafka.state.scratch import Scratch
from gridbill.kafka.topics import ensure_topics, topic_name
from gridbill.messages import Command
from gridbill.messages.command import Question
from gridbill.settings.model import Settings
from gridbill.stored import journal
from gridbill.stored.state import point_of

_BYTES_PER_RECORD = 250_000


async def read_state(settings: Settings, wait_s: float) -> AsyncGenerator[StateEntry]:
    """Every partition checkpoints at the same command. Its answer, in the head record, marks that checkpoint."""
    count = len(await ask(settings, Question(about="home"), wait_s))  # Waits for all that was sent before.
    marker = uuid.uuid4().hex
    await give_command(settings, Command(command="ask", question=Question(about="checkpoint"), id=marker), wait_s)
    for number in range(count):
        with closing(Scratch()) as scratch:
            if not await scratch.read_changelog(settings, number, until=marker.encode()):
                raise UserError(
                    f"{topic_name(settings, 'changelog')} partition {number} does not add up to its checkpoint. "
                    f"{WAY_OUT}"
                )
            for key, value in scratch.scan(b""):
                yield StateEntry(key, value)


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

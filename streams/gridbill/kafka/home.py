"""Kafka as a home. This side only talks to topics; the workers in `agents/` do the work."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Iterable, Iterator, Sequence
from contextlib import AsyncExitStack, aclosing, contextmanager, suppress
from typing import Any

from aiokafka import TopicPartition
from aiokafka.errors import KafkaError
from pydantic import ValidationError

from gridbill import clock
from gridbill.errors import UserError
from gridbill.home.protocol import DEFAULT_WAIT_S, Cargo, LedgerRecord, NoAnswerError, Output, StateEntry
from gridbill.intake.packing import InputKind
from gridbill.kafka import clients, commands, tail
from gridbill.kafka.log import OutsideLog, read_log
from gridbill.kafka.send import Landed, send_contracts, send_rows, send_values
from gridbill.kafka.state import snapshot
from gridbill.kafka.topics import Role, ensure_topics, partition_counts, topic_name
from gridbill.messages import Command, Contract, Notice, Reject
from gridbill.messages.command import Question
from gridbill.metering.month import ReadingSet
from gridbill.settings.model import Settings

# A running worker writes to the journal every second.
_WORKER_SILENT_MS = 10_000


class KafkaHome:
    months_per_call = 200  # A call lets the loop go on, but takes a second or more.

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._producer: Any = None
        self._ensured: set[Role] = set()
        self._kept = AsyncExitStack()
        self._starting = asyncio.Lock()

    async def close(self) -> None:
        await self._kept.aclose()

    @property
    def place(self) -> str:
        return self._settings.kafka

    async def is_answering(self) -> bool:
        journal, newest_ms = TopicPartition(topic_name(self._settings, "journal"), 0), 0
        # A sender may have no right to read anything.
        with suppress(OutsideLog, *clients.BROKER_TROUBLE):
            async with clients.admin(self._settings) as admin:
                if "journal" not in await partition_counts(admin, self._settings):
                    return False
            async with clients.consumer(self._settings, fetch_wait_ms=20) as reader:
                reader.assign([journal])
                end = (await reader.end_offsets([journal]))[journal]
                async for records in read_log(reader, journal, max(end - 1, 0)):
                    newest_ms = records[-1].timestamp
        return clock.now_ms() - newest_ms < _WORKER_SILENT_MS

    async def put(self, kind: InputKind, records: Sequence[bytes]) -> None:
        with self._explained():
            await self._put(kind, records)

    async def _put(self, kind: InputKind, records: Iterable[bytes]) -> Landed:
        key = "gridbill" if kind == "samples" else None  # One key keeps them in order on any number of partitions.
        return await send_values(self._settings, await self._sender(kind), kind, ((key, each) for each in records))

    async def send(
        self, contracts: Sequence[Contract], readings: ReadingSet, progress: Callable[[int], None], wait_s: float
    ) -> list[Reject] | None:
        with self._explained():
            needed: dict[Role, int] = {"contracts": len(contracts), "readings": readings.count}
            producer = await self._sender(*(role for role, count in needed.items() if count))
            starts = await self._ends_of_rejects() if wait_s else {}
            landed = await send_contracts(self._settings, producer, contracts)
            landed |= await send_rows(self._settings, producer, readings.rows(), progress, readings.steps)
        return await self._refusals(landed, starts, wait_s)

    async def send_samples(self, records: Iterable[bytes], wait_s: float = 0) -> list[Reject] | None:
        with self._explained():
            starts = await self._ends_of_rejects() if wait_s else {}
            landed = await self._put("samples", records)
        return await self._refusals(landed, starts, wait_s)

    async def _refusals(self, landed: Landed, starts: dict[TopicPartition, int], wait_s: float) -> list[Reject] | None:
        with suppress(UserError), self._explained():  # All is sent, whatever happens now.
            if starts:
                await commands.ask(self._settings, Question(about="home"), wait_s)
                return await self._rejects_of(landed, starts)
        return None

    async def command(self, command: Command, wait_s: float = DEFAULT_WAIT_S) -> list[Notice]:
        with self._explained():
            return await commands.give_command(self._settings, command, wait_s)

    async def ask(self, question: Question, wait_s: float = DEFAULT_WAIT_S) -> list[bytes]:
        with self._explained():
            return await commands.ask(self._settings, question, wait_s)

    async def follow(self, output: Output, *, to_end: bool) -> AsyncGenerator[bytes]:
        with self._explained():
            async with aclosing(tail.follow(self._settings, output, to_end=to_end)) as values:
                async for value in values:
                    yield value

    async def read_ledger(self) -> list[LedgerRecord]:
        with self._explained():
            async with clients.admin(self._settings) as admin:
                if "deliveries" not in await partition_counts(admin, self._settings, "deliveries"):
                    return []
            async with clients.consumer(self._settings, fetch_wait_ms=20) as reader:
                log = read_log(reader, TopicPartition(topic_name(self._settings, "deliveries"), 0))
                return [(record.key, record.value) async for records in log for record in records]

    async def write_ledger(self, records: Sequence[LedgerRecord]) -> None:
        with self._explained():
            producer, topic = await self._sender("deliveries"), topic_name(self._settings, "deliveries")
            await asyncio.gather(*[await producer.send(topic, value, key, 0) for key, value in records])

    async def state(self, wait_s: float = DEFAULT_WAIT_S) -> AsyncGenerator[StateEntry]:
        with self._explained():
            async with aclosing(snapshot.read_state(self._settings, wait_s)) as entries:
                async for entry in entries:
                    yield entry

    async def load(self, cargo: Cargo) -> None:
        with self._explained():
            await snapshot.load(self._settings, cargo)

    async def _sender(self, *roles: Role) -> Any:
        """Only the topics that are written to must be there: a sender may have no right to any other."""
        async with self._starting:
            if not self._ensured.issuperset(roles):
                await ensure_topics(self._settings, roles)
                self._ensured.update(roles)
            if self._producer is None:
                self._producer = await self._kept.enter_async_context(clients.producer(self._settings))
        return self._producer

    async def _ends_of_rejects(self) -> dict[TopicPartition, int]:
        async with clients.admin(self._settings) as admin:
            count = (await partition_counts(admin, self._settings)).get("rejects", 0)
        partitions = [TopicPartition(topic_name(self._settings, "rejects"), number) for number in range(count)]
        if not partitions:
            return {}
        async with clients.consumer(self._settings) as reader:
            reader.assign(partitions)
            return dict(await reader.end_offsets(partitions))

    async def _rejects_of(self, landed: Landed, starts: dict[TopicPartition, int]) -> list[Reject]:
        found: dict[str, Reject] = {}
        async with clients.consumer(self._settings, fetch_wait_ms=20) as reader:
            for partition, start in starts.items():
                for record in [each async for records in read_log(reader, partition, start) for each in records]:
                    with suppress(ValidationError):
                        reject = Reject.model_validate_json(record.value or b"")
                        if (reject.topic, reject.partition, reject.offset) in landed:
                            found[reject.id] = reject
        return list(found.values())

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (KafkaError, TimeoutError) as error:
            raise NoAnswerError(clients.failure_text(self._settings, error)) from None

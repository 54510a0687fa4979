"""The notifier's store on Kafka: the ledger on the deliveries topic, and the alerts and notices topics."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import Any

from aiokafka import TopicPartition

from gridbill import clock
from gridbill.home.protocol import LedgerRecord
from gridbill.kafka import clients
from gridbill.kafka.allowances import pace_empty_fetches, safe_start, whole_fetch
from gridbill.kafka.log import read_log
from gridbill.kafka.topics import partition_counts, topic_name
from gridbill.messages import Alert, Notice
from gridbill.notify.ledger import Ledger, Wish
from gridbill.notify.sending.store import Arrival, Insistence
from gridbill.settings.model import Settings

_FETCH_WAIT_MS = 500
_NEW_PARTITIONS_EVERY_MS = 600_000


def ledger_partition(settings: Settings) -> TopicPartition:
    return TopicPartition(topic_name(settings, "deliveries"), 0)


class TopicStore:
    def __init__(self, settings: Settings, producer: Any, member: Any) -> None:
        self._settings = settings
        self._partition = ledger_partition(settings)
        self._producer = producer
        self._member = member
        self._insistence = Insistence(clients.BROKER_TROUBLE)
        self._reader: Any = None
        self._read_up_to = 0
        self._offsets: dict[str, int] = {}
        self._look_again_ms = 0

    @asynccontextmanager
    async def opened(self) -> AsyncIterator[Ledger]:
        async with clients.consumer(self._settings, fetch_wait_ms=_FETCH_WAIT_MS) as self._reader:
            records = [record async for some in read_log(self._reader, self._partition) for record in some]
            ledger = Ledger((record.key, record.value) for record in records)
            self._read_up_to, self._offsets = records[-1].offset + 1 if records else 0, ledger.offsets
            del records
            pace_empty_fetches(self._reader, _FETCH_WAIT_MS / 2000)
            yield ledger

    async def fetch(self) -> tuple[list[Wish], list[Arrival]]:
        if clock.now_ms() >= self._look_again_ms:
            self._look_again_ms = clock.now_ms() + _NEW_PARTITIONS_EVERY_MS
            await self._follow_every_partition()
        fetched, alerts = await whole_fetch(self._reader, 5000), topic_name(self._settings, "alerts")
        written = [each for each in fetched.pop(self._partition, []) if each.offset >= self._read_up_to]
        self._read_up_to = written[-1].offset + 1 if written else self._read_up_to
        arrivals = [
            Arrival(_name(source), record.offset, Alert if source.topic == alerts else Notice, record.value or b"")
            for source, records in fetched.items()
            for record in records
        ]
        self._offsets |= {each.source: each.offset + 1 for each in arrivals}
        return Ledger((record.key, record.value) for record in written).wishes, arrivals

    async def write(self, records: Sequence[LedgerRecord]) -> None:
        async def send() -> None:
            topic, number = self._partition
            await asyncio.gather(*[await self._producer.send(topic, value, key, number) for key, value in records])

        await self._insistence.on(send)

    async def confirm_turn(self) -> None:
        """Kafka takes a commit only from a present member, so a notifier that was paused or cut off stops here."""
        await self._insistence.on(lambda: self._member.commit({self._partition: self._read_up_to}))

    async def _follow_every_partition(self) -> None:
        async with clients.admin(self._settings) as admin:
            counts = await partition_counts(admin, self._settings)
        reader, wanted = self._reader, {self._partition: self._read_up_to}
        for role in ("alerts", "notices"):
            for number in range(counts[role]):
                source = TopicPartition(topic_name(self._settings, role), number)
                wanted[source] = self._offsets.get(_name(source), 0)
        if wanted.keys() != reader.assignment():
            reader.assign(list(wanted))
            beginnings, ends = await reader.beginning_offsets(list(wanted)), await reader.end_offsets(list(wanted))
            for source, offset in wanted.items():
                reader.seek(source, safe_start(offset, beginnings[source], ends[source]))


def _name(source: TopicPartition) -> str:
    return f"{source.topic}/{source.partition}"

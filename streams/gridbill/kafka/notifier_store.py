"""Keeps the notifier's ledger on the deliveries topic."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from typing import Any

from aiokafka import TopicPartition

from gridbill.kafka import clients
from gridbill.kafka.log import read_log
from gridbill.kafka.topics import partition_counts, topic_name
from gridbill.notify.ledger import Entry, Ledger, Request, encode, key_of
from gridbill.settings.model import Settings

log = logging.getLogger(__name__)


def ledger_partition(settings: Settings) -> TopicPartition:
    return TopicPartition(topic_name(settings, "deliveries"), 0)


async def read_ledger(settings: Settings, reader: Any) -> tuple[Ledger, int]:
    """And the offset at which it ends."""
    ledger, end = Ledger(), 0
    async for records in read_log(reader, ledger_partition(settings)):
        for record in records:
            ledger.apply(record.key, record.value)
        end = records[-1].offset + 1
    return ledger, end


async def current_ledger(settings: Settings) -> Ledger:
    async with clients.admin(settings) as admin:
        if "deliveries" not in await partition_counts(admin, settings):
            return Ledger()
    async with clients.consumer(settings, fetch_wait_ms=20) as reader:
        return (await read_ledger(settings, reader))[0]


async def submit(settings: Settings, requests: Sequence[Request]) -> None:
    async with clients.producer(settings) as producer:
        await _write(producer, ledger_partition(settings), [(key_of(each), encode(each)) for each in requests])


async def _write(producer: Any, partition: TopicPartition, records: Sequence[tuple[bytes, bytes | None]]) -> None:
    sends = [await producer.send(partition.topic, value, key, partition.partition) for key, value in records]
    await asyncio.gather(*sends)


class TopicStore:
    """The active notifier's store. It outwaits the broker: a mail that went out must not be forgotten."""

    def __init__(self, settings: Settings, producer: Any, member: Any) -> None:
        self._partition = ledger_partition(settings)
        self._producer = producer
        self._member = member
        self._troubled = False
        self.read_up_to = 0

    async def save(self, entries: Sequence[Entry]) -> None:
        records = [(key_of(entry), encode(entry)) for entry in entries]
        await self._insist(lambda: _write(self._producer, self._partition, records))

    async def forget(self, entries: Sequence[Entry]) -> None:
        await self._insist(lambda: _write(self._producer, self._partition, [(key_of(each), None) for each in entries]))

    async def confirm_turn(self) -> None:
        """Kafka takes a commit only from a present member, so a notifier that was paused or cut off stops here."""
        await self._insist(lambda: self._member.commit({self._partition: self.read_up_to}))

    async def _insist(self, call: Callable[[], Awaitable[None]]) -> None:
        while True:
            try:
                await call()
            except clients.BROKER_TROUBLE as error:
                if not self._troubled:
                    log.warning("the notifier waits for Kafka: %r", error)
                self._troubled = True
                await asyncio.sleep(1)
            else:
                self._troubled = False
                return

"""Reads an output topic from its start, each id once."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import msgspec
from aiokafka import TopicPartition

from gridbill.kafka import clients
from gridbill.kafka.allowances import pace_empty_fetches, safe_start, whole_fetch
from gridbill.kafka.topics import Role, partition_counts, topic_name
from gridbill.settings.model import Settings


class _Identified(msgspec.Struct):
    id: str


async def follow(settings: Settings, role: Role, *, to_end: bool) -> AsyncGenerator[bytes]:
    async with clients.admin(settings) as admin:
        while not (count := (await partition_counts(admin, settings, role)).get(role)):
            if to_end:
                return
            await asyncio.sleep(0.5)
    partitions = [TopicPartition(topic_name(settings, role), number) for number in range(count)]
    seen: set[str | bytes] = set()
    async with clients.consumer(settings) as reader:
        pace_empty_fetches(reader)
        reader.assign(partitions)
        await reader.seek_to_beginning()
        ends = await reader.end_offsets(partitions)
        while not to_end or any([await reader.position(each) < end for each, end in ends.items()]):
            fetched = await whole_fetch(reader, 500)
            if to_end and not fetched:
                await reader.end_offsets(partitions)  # Fails, rather than waits for ever, if the broker has gone.
            for record in sorted((r for records in fetched.values() for r in records), key=lambda r: r.timestamp):
                if record.value and (identity := id_of(record.value)) not in seen:
                    seen.add(identity)
                    yield record.value


@asynccontextmanager
async def reading_from_now(settings: Settings, role: Role, partition_count: int) -> AsyncIterator[Any]:
    """A consumer that will see all that is written from now on, and perhaps a little from before."""
    partitions = [TopicPartition(topic_name(settings, role), number) for number in range(partition_count)]
    async with clients.consumer(settings) as reader:
        pace_empty_fetches(reader)
        reader.assign(partitions)
        beginnings = await reader.beginning_offsets(partitions)
        for partition, end in (await reader.end_offsets(partitions)).items():
            reader.seek(partition, safe_start(end, beginnings[partition], end))
        yield reader


def read_topic(settings: Settings, role: Role) -> list[bytes]:
    async def collect() -> list[bytes]:
        return [value async for value in follow(settings, role, to_end=True)]

    return clients.run_client(settings, collect())


def id_of(value: bytes) -> str | bytes:
    try:
        return msgspec.json.decode(value, type=_Identified).id
    except msgspec.DecodeError:
        return value

"""Reads one partition of a topic to its end."""

import asyncio
import time
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing, asynccontextmanager
from typing import Any

from aiokafka import TopicPartition

from gridbill.kafka.allowances import safe_start, whole_fetch

# A leader that has been silent this long may have been restarted, and have lost its latest records.
SILENCE_MS = 2500
_PATIENCE_S = 30


class OutsideLog(Exception):
    """The offset asked for has expired."""


class SharedReader:
    """A consumer for `read_log` that several tasks take turns with."""

    def __init__(self, consumer: Any) -> None:
        self._consumer = consumer
        self._lock = asyncio.Lock()

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[Any]:
        async with self._lock:
            yield self._consumer


async def beginning_of(reader: Any, partition: TopicPartition) -> int:
    reader.assign([partition])
    return int((await reader.beginning_offsets([partition]))[partition])


async def read_log(reader: Any, partition: TopicPartition, start: int | None = None) -> AsyncGenerator[list[Any]]:
    """From `start`, or the log's beginning, to at least its end at the time of the call. One call at a time."""
    beginning = await beginning_of(reader, partition)
    end = (await reader.end_offsets([partition]))[partition]
    position = beginning if start is None else start
    if position < beginning:
        raise OutsideLog(f"{partition.topic} partition {partition.partition} now begins at offset {beginning}")
    wanted, position = position, safe_start(position, beginning, end)
    reader.seek(partition, position)
    deadline_s = time.monotonic() + _PATIENCE_S
    while position < end:
        if records := (await whole_fetch(reader, 500)).get(partition):
            if fresh := [record for record in records if record.offset >= wanted]:
                yield fresh
            deadline_s = time.monotonic() + _PATIENCE_S
        elif time.monotonic() > deadline_s:
            raise TimeoutError(f"{partition.topic} gave nothing for {_PATIENCE_S} s")
        position = await reader.position(partition)
    # Not in a `finally`: that of an abandoned generator runs late, under the next caller.
    reader.unsubscribe()


async def read_range(reader: Any, partition: TopicPartition, start: int, end: int) -> list[Any] | None:
    """The records that the log has at these offsets. None if all of them have expired."""
    start, found = max(start, await beginning_of(reader, partition)), []
    if start >= end:
        return None
    async with aclosing(read_log(reader, partition, start)) as log:
        async for records in log:
            found += [record for record in records if record.offset < end]
            if records[-1].offset + 1 >= end:
                break
    reader.unsubscribe()
    return found

"""Intake's place in a log that expires, or loses its tail and fills it again."""

import asyncio
from contextlib import asynccontextmanager

import pytest
from aiokafka import TopicPartition

from gridbill.kafka import bookmarks, clients
from gridbill.kafka.bookmarks import Bookmarks
from gridbill.kafka.topics import topic_name
from tests.support.damage import commit, create, delete_records, replace

pytestmark = pytest.mark.processes


class Reader:
    def __init__(self, consumer, inspector):
        self.spans = []
        self.bookmarks = Bookmarks(consumer, inspector, self._announce)

    async def _announce(self, spans):
        self.spans += [(span.began, span.start, span.end) for span in spans]

    async def read_until(self, last):
        values = []
        async with asyncio.timeout(60):
            while last not in values:
                fetched = await self.bookmarks.fetch(100)
                values += [record.value for records in fetched.values() for record in records]
                await self.bookmarks.advance(fetched)
        await self.bookmarks.commit()
        return values


@asynccontextmanager
async def reading(settings):
    async with (
        clients.consumer(settings, committed_only=False) as inspector,
        clients.consumer(settings, group=f"{settings.topic_prefix}.intake", resets=False) as consumer,
    ):
        consumer.assign([TopicPartition(topic_name(settings, "readings"), 0)])
        yield Reader(consumer, inspector)


async def write(settings, *values):
    async with clients.producer(settings) as producer:
        for value in values:
            await producer.send_and_wait(topic_name(settings, "readings"), value)


@pytest.fixture
async def settings(small):
    """Three records have been read and committed."""
    await create(small.settings, "readings")
    await write(small.settings, b"a", b"b", b"c")
    async with reading(small.settings) as reader:
        await reader.read_until(b"c")
    assert reader.spans == [("log_start", 0, 0), ("continued", 0, 3)]
    return small.settings


@pytest.mark.parametrize("deleted", [0, 3])
async def test_it_goes_on_where_it_was(settings, deleted):
    await write(settings, b"d")
    if deleted:
        await delete_records(settings, "readings", before=deleted)
    async with reading(settings) as reader:
        assert await reader.read_until(b"d") == [b"d"]
    assert reader.spans == [("continued", 3, 3), ("continued", 3, 4)]


@pytest.mark.parametrize("new", [[b"z"], [b"x", b"y", b"z"]], ids=["shorter", "grown past the offset"])
async def test_a_lost_tail_is_announced_and_read_again(settings, new):
    await replace(settings, "readings", keep=1)
    await write(settings, *new)
    async with reading(settings) as reader:
        assert await reader.read_until(b"z") == [b"a", *new]
    assert reader.spans[0] == ("rewritten", 0, 0)


@pytest.mark.parametrize("new", [[b"z"], [b"w", b"x", b"y", b"z"]], ids=["shorter", "grown past the offset"])
async def test_the_same_while_it_runs(settings, new, monkeypatch):
    monkeypatch.setattr(bookmarks, "SILENCE_MS", 0)
    await write(settings, b"d")
    async with reading(settings) as reader:
        await reader.read_until(b"d")
        await replace(settings, "readings", keep=1)
        await write(settings, *new)
        assert await reader.read_until(b"z") == [b"a", *new]
    assert reader.spans[2] == ("rewritten", 0, 0)


async def test_what_lies_before_another_tools_offset_is_read_again(settings):
    await replace(settings, "readings", keep=1)
    await write(settings, b"x", b"y", b"z")
    await commit(settings, "intake", {TopicPartition(topic_name(settings, "readings"), 0): 3})
    async with reading(settings) as reader:
        assert await reader.read_until(b"z") == [b"a", b"x", b"y", b"z"]

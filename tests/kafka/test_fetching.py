"""The short cuts through aiokafka's consumer hand out what it would have."""

import asyncio
import gc
from types import SimpleNamespace

import pytest
from aiokafka import TopicPartition
from aiokafka.consumer.fetcher import FetchResult, PartitionRecords
from aiokafka.errors import CorruptRecordException
from aiokafka.record.default_records import DefaultRecordBatchBuilder
from aiokafka.record.memory_records import MemoryRecords
from aiokafka.structs import ConsumerRecord

from gridbill.kafka import clients, fetching
from gridbill.kafka.allowances import whole_fetch
from gridbill.kafka.topics import topic_name
from tests.support.damage import create


@pytest.mark.processes
@pytest.mark.parametrize("start", [0, 3, 5])
async def test_whole_batches_come_in_order_from_any_offset_and_the_position_follows(small, monkeypatch, start):
    settings, values = small.settings, [None, *(b"%03d" % number for number in range(1, 20))]
    source = TopicPartition(topic_name(settings, "readings"), 0)
    await create(settings, "readings")
    async with clients.producer(settings, compressed=True) as producer:
        for first in range(0, 20, 5):
            batch = producer.create_batch()
            for value in values[first : first + 5]:
                batch.append(key=b"k", value=value, timestamp=None)
            await (await producer.send_batch(batch, source.topic, partition=0))
    async with clients.consumer(settings) as consumer, asyncio.timeout(60):
        fetching.fetch_bare_records(consumer)
        fetching.gather_trickles(consumer, 0.01)
        monkeypatch.setattr(fetching, "BYTES_AT_ONCE", 20)
        consumer.assign([source])
        consumer.seek(source, start)
        taken, calls = [], 0
        while len(taken) < 20 - start:
            if records := (await whole_fetch(consumer, 100)).get(source):
                taken, calls = taken + records, calls + 1
                assert await consumer.position(source) == records[-1].offset + 1
                assert records[-1].offset % 5 == 4
    assert [(each.offset, each.value) for each in taken] == list(enumerate(values))[start:]
    assert calls > 1
    assert not any(isinstance(each, ConsumerRecord) for each in taken)


@pytest.mark.processes
async def test_what_was_fetched_is_freed_without_the_garbage_collector(small):
    source = TopicPartition(topic_name(small.settings, "readings"), 0)
    await create(small.settings, "readings")
    async with clients.producer(small.settings) as producer:
        await producer.send_and_wait(source.topic, b"61.25", partition=0)
    async with clients.consumer(small.settings) as consumer, asyncio.timeout(60):
        fetching.fetch_bare_records(consumer)
        gc.collect()
        gc.disable()
        try:
            consumer.assign([source])
            consumer.seek(source, 0)
            while not (await whole_fetch(consumer, 100)).get(source):
                pass
            held = [each for each in gc.get_objects() if type(each) in (FetchResult, PartitionRecords)]
        finally:
            gc.enable()
    assert [each for each in held if source in vars(each).values()] == []


def test_a_damaged_batch_is_not_passed():
    builder = DefaultRecordBatchBuilder(2, 0, False, -1, -1, -1, 1000)
    builder.append(0, 0, None, b"61.25", [])
    sound, moves = bytes(builder.build()), []
    result = SimpleNamespace(
        has_more=lambda: True,
        check_assignment=lambda _: True,
        _topic_partition="readings-0",
        _update_position=lambda: moves.append(1),
        _partition_records=SimpleNamespace(
            _records=MemoryRecords(sound + sound.replace(b"61.25", b"91.25")), next_fetch_offset=0
        ),
    )
    with pytest.raises(CorruptRecordException):
        fetching._whole_batches(result, None)
    assert (moves, result._partition_records) == ([], None)

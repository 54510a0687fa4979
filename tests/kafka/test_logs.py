"""The journal and the invoices topic, held against a state."""

import json

import pytest
from aiokafka import TopicPartition

from gridbill.kafka import clients
from gridbill.kafka.checks.logs import number_beyond, require_same_journal, series_of
from gridbill.kafka.state.loss import LossError
from gridbill.kafka.topics import topic_name
from gridbill.stored import journal
from gridbill.stored.state import Head
from tests.support.damage import create

pytestmark = pytest.mark.processes


async def test_a_journal_that_has_grown_past_the_checkpoint_again(small):
    settings, source = small.settings, TopicPartition(topic_name(small.settings, "journal"), 0)
    await create(settings, "journal")
    async with clients.producer(settings) as producer, clients.consumer(settings) as reader:
        for record in (journal.Mark(1000, [], 1), journal.Mark(9000, [], 1), journal.Nudge(), journal.Nudge()):
            await producer.send_and_wait(source.topic, journal.encode(record))
        await require_same_journal(reader, source, Head(next_offset=1, now_ms=1000))
        await require_same_journal(reader, source, Head(next_offset=4, now_ms=9000))
        for head in (Head(next_offset=3, now_ms=3000), Head(next_offset=5, now_ms=9000)):
            with pytest.raises(LossError, match="deleted or truncated"):
                await require_same_journal(reader, source, head)


async def test_only_a_partition_s_own_series_counts(small):
    settings, topic = small.settings, topic_name(small.settings, "invoices")
    published = ["GB01-000050", "GBRXYZ01-000002", "GBRXYZ10-000009", "F202606-000077"]
    await create(settings, "invoices", partitions=2)
    async with clients.producer(settings) as producer, clients.consumer(settings) as reader:
        for value in (b"not JSON", *(json.dumps({"number": each}).encode() for each in published)):
            await producer.send_and_wait(topic, value, partition=1)

        async def beyond(series, partition, count, since_ms=0):
            own = series_of(["GB"], Head(series=series), partition)
            return await number_beyond(reader, topic, own, count, since_ms, lambda: None)

        assert await beyond("RXYZ", 0, 2) is None
        assert await beyond("RXYZ", 0, 1) == "GBRXYZ01-000002"
        assert await beyond("RXYZ", 9, 8) == "GBRXYZ10-000009"
        assert await beyond("RABC", 0, 0) is None
        assert await beyond("", 0, 49) == "GB01-000050"
        assert await beyond("", 0, 49, since_ms=2**50) is None

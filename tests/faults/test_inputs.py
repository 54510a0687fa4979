"""Input expires, lies behind an open transaction, or comes on a new partition."""

import asyncio
import json

import pytest
from aiokafka import AIOKafkaProducer, TopicPartition

from gridbill.kafka import clients
from gridbill.kafka.commands import give_command
from gridbill.kafka.topics import topic_name
from gridbill.messages import Command
from tests.support.cluster import wait_for
from tests.support.damage import add_partitions, committed, delete_records, done, ends_of
from tests.support.loads import contract, flat

pytestmark = pytest.mark.processes
# Nothing but a command closes June.
PATIENT = {"settle_s": 10**6, "backfill_wait_s": 10**6}


def test_input_that_expired_unread_holds_the_month(small):
    settings, june = small.settings, flat()
    small.produce("contracts", [contract(to="2026-06-30")])
    small.produce("readings", [june[:-200]])
    worker = small.worker(**PATIENT)
    small.run("status")
    assert worker.metric("gridbill_input_lost_timestamp_seconds") == 0
    assert worker.stop() == 0
    small.produce("readings", [june[-200:-104]])
    done(settings, delete_records(settings, "readings"))
    small.produce("readings", [june[-104:]])

    worker = small.worker(**PATIENT)
    assert "96 quarter-hours are missing, and none is estimated" in small.run("close", "2026-06").stderr
    (lost,) = (each for each in small.read("notices") if each["kind"] == "input_lost")
    assert lost["message"].startswith(f"{settings.topic_prefix}.readings partition 0 now begins at offset 2")
    assert worker.metric("gridbill_input_lost_timestamp_seconds") > 0
    assert small.read("invoices") == []

    small.produce("readings", [june[-200:-104]])
    assert [each["total"] for each in small.wait_for("invoices", bool, "the invoice")] == ["7196.13"]


def test_close_waits_behind_an_open_transaction_and_for_a_new_partition(small):
    settings, topic = small.settings, topic_name(small.settings, "readings")
    small.produce("contracts", [contract(to="2026-06-30"), contract("P2", to="2026-06-30")])
    worker = small.worker(**PATIENT).ready()

    async def close(point):
        *_, answer = await give_command(settings, Command(command="close", month="2026-06", point=point), 120)
        return answer.result.documents, answer.result.held

    async def behind_a_transaction():
        async with AIOKafkaProducer(**clients.connection(settings), transactional_id=topic) as stranger:
            await stranger.begin_transaction()
            await stranger.send_and_wait(topic, b"never committed", partition=0)
            await asyncio.to_thread(small.produce, "readings", [flat()])
            closing = asyncio.create_task(close("P1"))
            # Long enough for the command to be due, had the clock gone on.
            stood_still = lambda: closing.done() or worker.metric("gridbill_clock_lag_seconds") > 4  # noqa: E731
            await asyncio.to_thread(wait_for, stood_still, "the clock to stand still")
            assert not closing.done()
            await stranger.abort_transaction()
            return await closing

    assert done(settings, behind_a_transaction()) == (1, 0)
    source = TopicPartition(topic, 0)
    end = done(settings, ends_of(settings, "readings"))[source]
    assert end == 3  # The last is the abort's marker, which no consumer is given.
    wait_for(lambda: done(settings, committed(settings, "intake", source)) == end, "no lag for outside monitors")

    async def on_a_new_partition():
        await add_partitions(settings, "readings", 2)
        async with clients.producer(settings) as producer:
            await producer.send_and_wait(topic, json.dumps(flat(point="P2")).encode(), partition=1)
        return await close("P2")

    assert done(settings, on_a_new_partition()) == (1, 0)
    assert "input_lost" not in {each["kind"] for each in small.read("notices")}

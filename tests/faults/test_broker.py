"""The broker goes away or refuses, and producers differ."""

import json
import zlib
from contextlib import closing

import pytest
from aiokafka import AIOKafkaProducer, TopicPartition

from gridbill.kafka import clients
from gridbill.kafka.topics import topic_name
from tests.faults.proxy import Proxy
from tests.faults.workload import EAGER, Workload
from tests.support.cluster import REAL_KAFKA, Cluster, running_broker, wait_for
from tests.support.damage import done, replace
from tests.support.loads import reading

pytestmark = pytest.mark.processes


@pytest.fixture
def proxied(tmp_path):
    with closing(Proxy()) as proxy, running_broker(tmp_path, advertised_port=proxy.port) as proxy.broker_port:  # noqa: SIM117
        with closing(Cluster(f"127.0.0.1:{proxy.port}", tmp_path)) as cluster:
            yield proxy, cluster


@pytest.fixture
def second_broker(tmp_path):
    """noida-db, or the real cluster."""
    with (
        running_broker(tmp_path, "noida") as port,
        closing(Cluster(REAL_KAFKA or f"127.0.0.1:{port}", tmp_path)) as cluster,
    ):
        yield cluster


def test_the_broker_unreachable_for_a_while(proxied):
    proxy, cluster = proxied
    workload, worker = Workload(cluster), cluster.worker(**EAGER, stall_s=6).ready()
    workload.send_slice()
    workload.send_slice()
    proxy.down = True
    wait_for(lambda: worker.get("/healthz")[0] == 503, "/healthz to fail")
    proxy.down = False
    workload.audit()
    wait_for(lambda: worker.get("/healthz")[0] == 200, "/healthz to recover")

    proxy.down = True
    worker.process.terminate()
    assert worker.process.wait(timeout=10) == 0


def test_writes_that_are_refused_or_never_acknowledged(proxied):
    proxy, cluster = proxied
    workload = Workload(cluster, points=27, slices=9)
    cluster.worker(**EAGER).ready()
    for fault in ("refused_topic", "unacknowledged_topic"):
        for role in ("changelog", "invoices", "alerts", "journal"):
            before = proxy.spoilt
            setattr(proxy, fault, topic_name(cluster.settings, role))
            workload.send_slice()
            wait_for(lambda before=before: proxy.spoilt > before, f"a write to {role}")
            setattr(proxy, fault, None)
    documents = workload.audit()
    assert len(workload.deliveries()) > len(documents)


def test_producers_with_no_key_or_with_librdkafka_s_partitioner(second_broker):
    workload = Workload(second_broker, points=6, slices=2)
    second_broker.worker(quiet_s=1)
    second_broker.produce("readings", [each for day in workload.take_slice() for each in day])
    for day in workload.take_slice():
        key = day[0]["point"].encode()
        second_broker.produce("readings", [day], key=key, partition=zlib.crc32(key) % 4)
    workload.audit()


def test_a_transactional_producer_s_aborted_records(second_broker):
    workload, settings = Workload(second_broker, points=3, slices=1), second_broker.settings
    target = TopicPartition(topic_name(settings, "readings"), 0)
    aborted = json.dumps(reading("2026-06-10T10:15", "P002", import_kwh=900, version=9)).encode()

    async def transact():
        async with AIOKafkaProducer(**clients.connection(settings), transactional_id=settings.topic_prefix) as producer:
            async with producer.transaction():
                for day in workload.take_slice():
                    await producer.send(target.topic, json.dumps(day).encode(), partition=0)
            await producer.begin_transaction()
            await producer.send_and_wait(target.topic, aborted, partition=0)
            await producer.abort_transaction()

    clients.run_client(settings, transact())
    second_broker.worker(quiet_s=1)
    workload.audit()


def test_a_changed_partition_count_is_refused(cluster):
    worker = cluster.worker(partitions=2)
    wait_for(lambda: "worker started" in worker.log, "the first start")
    worker.stop()
    refusal = cluster.run("worker", status=1, partitions=3, http_port=0).stderr
    assert "GRIDBILL_PARTITIONS is 3" in refusal
    assert "Set it to 2" in refusal

    done(cluster.settings, replace(cluster.settings, "journal", partitions=3))
    refusal = cluster.run("worker", status=1, http_port=0).stderr
    assert "journal has 3 partitions, but the state was laid out for 2" in refusal
    assert "Traceback" not in refusal

"""What the benchmarks share: a broker, a fast loader, an alert listener and process figures (Linux)."""

import asyncio
import json
import os
import signal
import tempfile
import time
import uuid
from contextlib import asynccontextmanager, closing, contextmanager
from pathlib import Path

from aiokafka import TopicPartition

from benchmarks.made import OVERRUN_KWH, PARTITIONS, contract_of, last_month, name_of, partition_of
from gridbill.demo.park import Park
from gridbill.kafka import clients
from gridbill.kafka.allowances import pace_empty_fetches
from gridbill.kafka.topics import ensure_topics, topic_name
from tests.support.cluster import REAL_KAFKA, Cluster, running_broker, wait_for


@contextmanager
def installation(kind, **settings):
    """A broker of its own.

    Quix Streams needs noida-db. That keeps copying all its data to disk, which stalls it once it holds much.
    """
    with tempfile.TemporaryDirectory() as name, running_broker(Path(name), kind) as port:
        Park.shipped().write_decision(Path(name) / "tariffs")
        usual = {"tariffs_dir": "tariffs", "grace_days": 366, "session_timeout_s": 20}
        with closing(Cluster(REAL_KAFKA or f"127.0.0.1:{port}", Path(name), **usual | settings)) as cluster:
            clients.run_client(cluster.settings, ensure_topics(cluster.settings))
            yield cluster


def load(cluster, keyed_records, *, compressed=False):
    async def work():
        async with clients.producer(cluster.settings, compressed=compressed) as producer:
            topic, batches = topic_name(cluster.settings, "readings"), {}

            async def flush(partition):
                await (await producer.send_batch(batches.pop(partition), topic, partition=partition))

            for point, value in keyed_records:
                partition = partition_of(point)
                batch = batches.get(partition) or batches.setdefault(partition, producer.create_batch())
                assert batch.append(key=name_of(point).encode(), value=value, timestamp=None)
                if batch.size() > 100_000:
                    await flush(partition)
            for partition in list(batches):
                await flush(partition)

    clients.run_client(cluster.settings, work())


def sign_up(cluster, count):
    """Returns once the running worker has applied the contracts."""
    rows = [contract_of(point, last_month().plus(-1).first_day) for point in range(count)]
    cluster.produce("contracts", [rows[first : first + 500] for first in range(0, count, 500)])
    barrier(cluster)


def barrier(cluster):
    """A command is carried out after all that was sent before it, and its answer follows a checkpoint."""
    answer = cluster.run("close", "2000-01", "--point", "nobody", "--wait", 600, status=1)
    assert "no point named" in answer.stderr


@asynccontextmanager
async def reading(settings, role):
    async with clients.consumer(settings, fetch_wait_ms=20) as reader:
        pace_empty_fetches(reader, 0.005)
        await reader._client.set_topics([topic := topic_name(settings, role)])
        reader.assign([TopicPartition(topic, number) for number in reader.partitions_for_topic(topic)])
        await reader.seek_to_beginning()
        yield reader


async def listen(settings, heard, started):
    """Notes when each overrun alert first becomes consumable: point → (time, kW)."""
    async with reading(settings, "alerts") as reader:
        started.set()
        async for record in reader:
            alert = json.loads(record.value)
            assert alert["kind"] == "rk_overrun", alert
            heard.setdefault(alert["point"], (time.monotonic(), float(alert["value"])))


async def checkpoint(settings, producer, notices):
    """Every partition writes one before it answers this."""
    question = {"command": "ask", "id": uuid.uuid4().hex, "question": {"about": "checkpoint"}}
    await producer.send(topic_name(settings, "commands"), json.dumps(question).encode())
    answered = set()
    while len(answered) < PARTITIONS:
        notice = json.loads((await notices.getone()).value)
        if notice["command_id"] == question["id"]:
            answered.add(notice["result"]["partition"])


def time_backlog(cluster, process, keyed_records, overruns, *, checkpointed=True):
    """Pauses a process that is already consuming and loads the backlog. Returns its seconds, and its CPU seconds.

    They count from resuming until the last alert can be read, and then until a checkpoint is written.
    """
    prepared, settings = list(keyed_records), cluster.settings
    process.send_signal(signal.SIGSTOP)
    load(cluster, prepared)
    expected = set(map(name_of, overruns))

    async def work():
        heard, started = {}, asyncio.Event()
        listening = asyncio.create_task(listen(settings, heard, started))
        await started.wait()
        async with (
            asyncio.timeout(300),
            clients.producer(settings) as producer,
            reading(settings, "notices") as notices,
        ):
            began_s, cpu_before_s = time.monotonic(), cpu_s(process)
            process.send_signal(signal.SIGCONT)
            while not heard.keys() >= expected:
                await asyncio.wait([listening], timeout=0.01)
                assert not listening.done(), listening.exception()
            if checkpointed:
                await checkpoint(settings, producer, notices)
            spent = time.monotonic() - began_s, cpu_s(process) - cpu_before_s
        listening.cancel()
        await asyncio.wait([listening])
        assert {heard[name][1] for name in expected} == {4 * OVERRUN_KWH}
        return spent

    return clients.run_client(settings, work())


def check_applied(worker, count):
    wait_for(lambda: worker.metric("gridbill_readings_total") >= count, f"{count} readings", every_s=0.5)
    assert worker.metric("gridbill_readings_total", outcome="applied") == count


def cpu_s(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def memory_mib(process, field="VmRSS"):
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines())
    return int(status[field].split()[0]) / 1024


def report(measure, figure, target=""):
    print(f"{measure:<60}  {figure:<42}  {target}", flush=True)

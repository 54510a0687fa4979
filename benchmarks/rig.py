"""What the benchmarks share: data, a fast loader, an alert listener and process figures (Linux)."""

import asyncio
import json
import os
import random
import signal
import tempfile
import time
import uuid
from contextlib import asynccontextmanager, closing, contextmanager
from datetime import UTC, timedelta
from functools import cache
from pathlib import Path

from aiokafka import TopicPartition
from aiokafka.partitioner import DefaultPartitioner

from gridbill import clock
from gridbill.demo.park import Park
from gridbill.kafka import clients
from gridbill.kafka.allowances import pace_empty_fetches
from gridbill.kafka.topics import ensure_topics, topic_name
from gridbill.metering.calendar import QUARTER_MS, first_quarter_of, month_of, start_of
from gridbill.stored import journal
from tests.support.cluster import REAL_KAFKA, Cluster, running_broker, wait_for

PARTITIONS = 4
OVERRUN_KWH = 140.25  # 561 kW against an RK of 500
_OPERATOR = Park.shipped().operator
# What a head-end adds to a bare record.
HEAD_END = frozenset({"own fields", "long floats"})
_VALUES = 100_003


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


def day_start(days_ago):
    return first_quarter_of(start_of(clock.now_ms() // QUARTER_MS).date() - timedelta(days=days_ago))


def last_month():
    return month_of(day_start(0)).plus(-1)


def name_of(point):
    return f"24ZZS{point:011}"


@cache
def _values():
    """Wh and VArh; both in kWh and kVArh as JSON; and the same as differences of two registers, in floats."""
    chance, values = random.Random(1), []
    for _ in range(_VALUES):
        drawn, register = chance.randrange(20_000, 110_000), round(chance.uniform(0, 1e6), 3)
        both = drawn / 1000, int(drawn * chance.uniform(0.1, 0.3)) / 1000
        values.append((drawn, tuple(map(str, both)), tuple(str(register + each - register) for each in both)))
    return values


def usual_wh(point, quarter):
    return _values()[(point * 7919 + quarter) % _VALUES][0]


@cache
def _time_json(quarter, shape):
    def spelt(moment):
        return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M}:00.000Z" if "another time" in shape else moment.isoformat()

    end = f', "end": "{spelt(start_of(quarter + 1))}"' if "end" in shape else ""
    return f'"start": "{spelt(start_of(quarter))}"{end}'


def reading_json(point, quarter, overrun=False, shape=HEAD_END):
    kwh, kvarh = _values()[(point * 7919 + quarter) % _VALUES][2 if "long floats" in shape else 1]
    energy = f'"import_kwh": {OVERRUN_KWH if overrun else kwh}, "inductive_kvarh": {kvarh}'
    own = f', "meter_serial": "E{point}", "source": "hes-1"' if "own fields" in shape else ""
    return f'{{"point": "{name_of(point)}", {_time_json(quarter, shape)}, {energy}{own}}}'


def records(points, quarters, *, per_record=1, overruns=(), shape=HEAD_END):
    """(point, bytes), a quarter-hour of every point before the next. `overruns` peak in the last quarter-hour."""
    for first in range(0, len(quarters), per_record):
        some = quarters[first : first + per_record]
        for point in points:
            items = [reading_json(point, each, each == quarters[-1] and point in overruns, shape) for each in some]
            yield point, (items[0] if per_record == 1 else f"[{', '.join(items)}]").encode()


@cache
def partition_of(point):
    """As Kafka's own producers choose it, which is not as the journal does."""
    return DefaultPartitioner()(name_of(point).encode(), range(PARTITIONS), range(PARTITIONS))


def last_on_each_way(points):
    """From an input partition to one of the journal's. Their alerts show that all has been applied."""
    return {(partition_of(each), journal.partition_of(name_of(each), PARTITIONS)): each for each in points}.values()


def overrunning(points):
    return {*points[::100], *last_on_each_way(points)}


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


def contract_of(point, first_day):
    """Of 200 different sizes."""
    names = {"point": name_of(point), "customer": f"C{point}", "name": f"Customer {point}, s. r. o."}
    address = {"street": f"Továrenská {point}", "city": "Žilina", "postcode": "010 01"}
    terms = {"from": str(first_day), "operator": _OPERATOR, "rate": "X2", "rk_kw": 500, "mrk_kw": 600 + point % 200}
    return names | address | terms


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
    print(f"{measure:<62}{figure:<44}{target}", flush=True)

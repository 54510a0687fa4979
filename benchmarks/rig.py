"""What the benchmarks share: data, a fast loader, an alert listener and process figures (Linux)."""

import asyncio
import json
import os
import random
import signal
import tempfile
import time
import zlib
from contextlib import closing, contextmanager
from datetime import timedelta
from pathlib import Path

from aiokafka import TopicPartition

from gridbill import clock
from gridbill.demo.park import Park
from gridbill.kafka import clients
from gridbill.kafka.allowances import pace_empty_fetches
from gridbill.kafka.topics import ensure_topics, topic_name
from gridbill.metering.calendar import QUARTER_MS, first_quarter_of, month_of, start_of
from tests.support.cluster import REAL_KAFKA, Cluster, running_broker, wait_for

PARTITIONS = 4
OVERRUN_KWH = 140.25  # 561 kW against an RK of 500
_chance = random.Random(1)
_USUAL = [(kwh := round(_chance.uniform(20, 110), 2), round(kwh * _chance.uniform(0.1, 0.3), 2)) for _ in range(997)]


@contextmanager
def installation(kind, **settings):
    """A broker of its own. tg φ is judged from the first reading, so that each costs what it would in mid-month.

    Quix Streams needs noida-db. That keeps copying all its data to disk, which stalls it once it holds much.
    """
    with tempfile.TemporaryDirectory() as name, running_broker(Path(name), kind) as port:
        Park.shipped().write_decision(Path(name) / "tariffs")
        usual = {"tariffs_dir": "tariffs", "power_factor_min_hours": 0, "grace_days": 366, "session_timeout_s": 20}
        with closing(Cluster(REAL_KAFKA or f"127.0.0.1:{port}", Path(name), **usual | settings)) as cluster:
            clients.run_client(cluster.settings, ensure_topics(cluster.settings))
            yield cluster


def day_start(days_ago):
    return first_quarter_of(start_of(clock.now_ms() // QUARTER_MS).date() - timedelta(days=days_ago))


def last_month():
    return month_of(day_start(0)).plus(-1)


def name_of(point):
    return f"24ZZS{point:011}"


def usual(point, quarter):
    return _USUAL[(point * 31 + quarter) % len(_USUAL)]


def reading_json(point, quarter, start, overrun=False):
    kwh, kvarh = usual(point, quarter)
    kwh = OVERRUN_KWH if overrun else kwh
    return f'{{"point":"{name_of(point)}","start":"{start}","import_kwh":{kwh},"inductive_kvarh":{kvarh}}}'


def records(points, quarters, *, per_record=1, overruns=()):
    """(point, bytes), a quarter-hour of every point before the next. `overruns` peak in the last quarter-hour."""
    for first in range(0, len(quarters), per_record):
        stamps = [(quarter, start_of(quarter).isoformat()) for quarter in quarters[first : first + per_record]]
        for point in points:
            items = [reading_json(point, q, start, q == quarters[-1] and point in overruns) for q, start in stamps]
            yield point, (items[0] if per_record == 1 else f"[{','.join(items)}]").encode()


def partition_of(point):
    return zlib.crc32(name_of(point).encode()) % PARTITIONS


def overrunning(points):
    """One point in a hundred, and the last of each input partition: their alerts show that all has been read."""
    return {*points[::100], *{partition_of(point): point for point in points}.values()}


def load(cluster, keyed_records):
    async def work():
        async with clients.producer(cluster.settings) as producer:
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
    """Contracts of 200 different sizes; returns once the running worker has applied them."""
    terms = {"from": last_month().plus(-1).first_day, "operator": Park.shipped().operator, "rate": "X2", "rk_kw": 500}
    rows = [
        {"point": name_of(n), "customer": f"C{n}", "name": f"Customer {n}", "mrk_kw": 600 + n % 200, **terms}
        for n in range(count)
    ]
    cluster.produce("contracts", [rows[first : first + 500] for first in range(0, count, 500)])
    barrier(cluster)


def barrier(cluster):
    """A command is carried out after all that was sent before it, and its answer follows a checkpoint."""
    answer = cluster.run("close", "2000-01", "--point", "nobody", "--wait", 600, status=1)
    assert "no point named" in answer.stderr


async def listen(settings, heard, started):
    """Notes when each overrun alert first becomes consumable: point → (time, kW)."""
    async with clients.consumer(settings) as reader:
        pace_empty_fetches(reader)
        reader.assign([TopicPartition(topic_name(settings, "alerts"), number) for number in range(PARTITIONS)])
        await reader.seek_to_beginning()
        started.set()
        async for record in reader:
            alert = json.loads(record.value)
            assert alert["kind"] == "rk_overrun", alert
            heard.setdefault(alert["point"], (time.monotonic(), float(alert["value"])))


def time_backlog(cluster, process, keyed_records, overruns, timeout_s=300):
    """Pauses a process that is already consuming, loads the backlog, and times it from resuming to the last alert."""
    prepared = list(keyed_records)
    process.send_signal(signal.SIGSTOP)
    load(cluster, prepared)
    expected = set(map(name_of, overruns))

    async def work():
        heard, started = {}, asyncio.Event()
        listening = asyncio.create_task(listen(cluster.settings, heard, started))
        await started.wait()
        began_s, cpu_before_s = time.monotonic(), cpu_s(process)
        process.send_signal(signal.SIGCONT)
        async with asyncio.timeout(timeout_s):
            while not heard.keys() >= expected:
                await asyncio.wait([listening], timeout=0.02)
                assert not listening.done(), listening.exception()
        listening.cancel()
        await asyncio.wait([listening])
        assert {heard[name][1] for name in expected} == {4 * OVERRUN_KWH}
        return max(heard[name][0] for name in expected) - began_s, cpu_s(process) - cpu_before_s

    return clients.run_client(cluster.settings, work())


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

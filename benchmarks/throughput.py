"""Catching up on a backlog, beside Quix Streams and a plain Faust agent; and a burst from 100,000 points."""

import subprocess
import sys
import venv
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

from aiokafka import TopicPartition
from aiokafka.protocol.fetch import FetchRequest
from aiokafka.record.memory_records import MemoryRecords

from benchmarks import made, rig
from benchmarks.rig import report
from gridbill.kafka import clients
from gridbill.kafka.topics import topic_name

HERE = Path(__file__).parent
QUIX = "quixstreams==3.28.1"
POINTS, SPARE_POINTS, RUNS = range(5000), 100, 3


def quix_python():
    folder = HERE / ".venv-quix"
    if not (folder / "ready").exists():
        venv.create(folder, with_pip=True, clear=True)
        subprocess.run([folder / "bin" / "python", "-m", "pip", "install", "--quiet", QUIX], check=True)
        (folder / "ready").touch()
    return folder / "bin" / "python"


@contextmanager
def peer(cluster, python, script):
    arguments = cluster.settings.kafka, cluster.settings.topic_prefix, cluster.folder / "peer-state"
    with (cluster.folder / "peer.log").open("w") as log:
        process = subprocess.Popen([python, HERE / "peers" / script, *arguments], stdout=log, stderr=log)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def backlog(cluster, process, quarter_hours, *, is_gridbill=False, **form):
    """Readings a second, and CPU seconds a million. A first overrun on each partition shows that it has started."""
    first, warm_up = made.day_start(1), list(made.overrunning(range(len(POINTS), len(POINTS) + SPARE_POINTS)))
    timed = partial(rig.time_backlog, cluster, process, checkpointed=is_gridbill)
    timed(made.records(warm_up, [first], overruns=warm_up), warm_up)
    overruns, quarters = made.overrunning(POINTS), range(first, first + quarter_hours)
    wall_s, cpu_s = timed(made.records(POINTS, quarters, overruns=overruns, **form), overruns)
    count = len(POINTS) * quarter_hours
    return count / wall_s, cpu_s / count * 1e6, count + len(warm_up)


def gridbill_rate(broker="noida", **form):
    """After the day before, since tg φ is not judged on a month's first."""
    with rig.installation(broker) as cluster:
        worker = cluster.worker().ready()
        rig.sign_up(cluster, len(POINTS) + SPARE_POINTS)
        before = range(made.day_start(2), made.day_start(1))
        rig.load(cluster, made.records(POINTS, before, per_record=96, shape=frozenset()), compressed=True)
        rig.barrier(cluster)
        rate, cpu_s, count = backlog(cluster, worker.process, 96, is_gridbill=True, **form)
        rig.check_applied(worker, count + len(POINTS) * len(before))
        return rate, cpu_s


def peer_rate(python, script, quarter_hours):
    with rig.installation("noida") as cluster, peer(cluster, python, script) as process:
        return backlog(cluster, process, quarter_hours)[:2]


def catch_up():
    contenders = {
        "gridbill, head-end records": gridbill_rate,
        "Quix Streams, head-end records": lambda: peer_rate(quix_python(), "quix_streams.py", 96),
        "gridbill, bare records": lambda: gridbill_rate(shape=frozenset()),
        "gridbill, head-end arrays of 96": lambda: gridbill_rate(per_record=96),
    }
    rounds = [{name: run() for name, run in contenders.items()} for _ in range(RUNS)]
    rates = []
    for name in contenders:
        found, cpu_s = sorted(each[name][0] for each in rounds), median(each[name][1] for each in rounds)
        rates.append(median(found))
        report(name, f"{median(found):,.0f}/s ({found[0]:,.0f} to {found[-1]:,.0f})", f"{cpu_s:.1f} CPU s a million")
    faust, cpu_s = peer_rate(sys.executable, "plain_faust.py", 5)
    report("plain Faust Table agent (25,000 readings, once)", f"{faust:,.0f}/s", f"{cpu_s:.1f} CPU s a million")
    single, quix, _, arrays = rates
    report("head-end records ÷ Quix Streams", f"{single / quix:.2f} ×", "at least 2.5, aiming at 5")
    report("head-end records ÷ plain Faust", f"{single / faust:.1f} ×", "at least 10")
    report("arrays of 96 ÷ Quix Streams' single readings", f"{arrays / quix:.2f} ×")


def changelog_bytes(cluster):
    """As the broker stores them, compressed."""

    async def work():
        topic, total = topic_name(cluster.settings, "changelog"), 0
        async with clients.consumer(cluster.settings) as reader:
            reader.assign([TopicPartition(topic, number) for number in range(made.PARTITIONS)])
            await reader._client.force_metadata_update()
            for partition, end in (await reader.end_offsets(list(reader.assignment()))).items():
                leader, offset = reader._client.cluster.leader_for_partition(partition), 0
                while offset < end:
                    request = FetchRequest(500, 1, 2**22, 0, [(topic, [(partition.partition, offset, 2**22)])])
                    stored = (await reader._client.send(leader, request)).topics[0][1][0][-1]
                    total, batches = total + len(stored), MemoryRecords(stored)
                    while batches.has_next():
                        offset = batches.next_batch().next_offset
        return total

    return clients.run_client(cluster.settings, work())


def burst():
    points, rates, sent = range(100_000), [], 0
    base_rate, _ = gridbill_rate("tansu")
    with rig.installation("tansu") as cluster:
        worker = cluster.worker().ready()
        rig.sign_up(cluster, len(points))

        def one_burst(quarter, turn):
            # Each time other points overrun, the last records of each partition among them.
            order = [*points[turn * 1000 :], *points[: turn * 1000]]
            overruns = {*order[-1000:][::10], *made.last_on_each_way(order)}
            wall_s, _ = rig.time_backlog(
                cluster, worker.process, made.records(order, [quarter], overruns=overruns), overruns
            )
            return len(points) / wall_s

        for day in (3, 2):
            one_burst(made.day_start(day), sent := sent + 1)
        before, cpu_before_s = changelog_bytes(cluster), rig.cpu_s(worker.process)
        for step in range(16):
            rates.append(one_burst(made.day_start(1) + step, sent := sent + 1))
        cpu_s = (rig.cpu_s(worker.process) - cpu_before_s) / 16
        per_reading = (changelog_bytes(cluster) - before) / (16 * len(points))
        rig.check_applied(worker, sent * len(points))
        report(
            "one quarter-hour from 100,000 points", f"{median(rates):,.0f}/s ({min(rates):,.0f} to {max(rates):,.0f})"
        )
        report(
            "  ÷ the rate for 5,000 points", f"{median(rates) / base_rate:.2f} × of {base_rate:,.0f}/s", "at least 0.5"
        )
        report("  CPU for a burst and its checkpoint", f"{cpu_s:.1f} s")
        report("  most memory", f"{rig.memory_mib(worker.process, 'VmHWM'):.0f} MiB", "under 1,024")
        report("  changelog under live traffic", f"{per_reading:.0f} bytes a reading")

"""A full month: load, close, recover from an empty disk; and alert latency, also while it closes."""

import asyncio
import time
from decimal import Decimal
from statistics import quantiles

from aiokafka import AIOKafkaProducer

from benchmarks import rig
from benchmarks.rig import report
from gridbill.kafka import clients
from gridbill.kafka.topics import topic_name
from gridbill.metering.calendar import start_of
from tests.support.cluster import wait_for

RATE = 1000


def timed(action):
    began_s = time.monotonic()
    action()
    return time.monotonic() - began_s


def load_month(cluster, worker, count):
    month, points = rig.last_month(), range(count)
    quarters, overruns = range(month.first_quarter, month.first_quarter + month.slots), rig.overrunning(points)
    records = rig.records(points, quarters, per_record=96, overruns=overruns)
    load_s, _ = rig.time_backlog(cluster, worker.process, records, overruns)
    rig.check_applied(worker, count * month.slots)

    def kwh(point):
        values = [rig.usual(point, quarter)[0] for quarter in quarters]
        return (
            Decimal(
                sum(round(100 * each) for each in [*values[:-1], rig.OVERRUN_KWH if point in overruns else values[-1]])
            )
            / 100
        )

    return load_s, {rig.name_of(point): kwh(point) for point in points}


def check_invoices(cluster, expected_kwh):
    invoices = cluster.read("invoices")
    assert len(invoices) == len(expected_kwh)
    assert {each["point"]: Decimal(each["usage"]["import_kwh"]) for each in invoices} == expected_kwh


def one_size(count):
    with rig.installation("tansu") as cluster:
        worker, month = cluster.worker().ready(), rig.last_month()
        rig.sign_up(cluster, count)
        load_s, expected_kwh = load_month(cluster, worker, count)
        close_s = timed(lambda: cluster.run("close", month.name, "--wait", 600))
        check_invoices(cluster, expected_kwh)
        assert worker.stop() == 0
        local_bytes = sum(path.stat().st_size for path in worker.data_dir.rglob("*") if path.is_file())
        # From the assignment on: the broker's wait before it admits a worker would swamp the rest.
        worker = cluster.worker("wiped")
        wait_for(lambda: "processing partitions" in worker.log, "the assignment", every_s=0.01)
        recover_s = timed(lambda: wait_for(lambda: worker.get("/readyz")[0] == 200, "recovery", every_s=0.01))
        return load_s, close_s, recover_s, local_bytes / (count * month.slots)


def month():
    small, large = one_size(100), one_size(1000)
    for name, few_s, many_s in zip(("load", "close", "recover from an empty disk"), small, large, strict=False):
        report(
            f"a month of 100 and 1,000 points: {name}",
            f"{few_s:.1f} s, {many_s:.1f} s: {many_s / few_s:.1f} ×",
            "at most 12",
        )
    report("local state, with the invoices", f"{small[3]:.1f} and {large[3]:.1f} bytes a reading", "at most 20")


async def stream(cluster, points, quarters, *, until=None):
    """1,000 single readings a second, one in twenty an overrun. Returns each alert's delay."""
    heard, started, sent_s = {}, asyncio.Event(), {}
    listening = asyncio.create_task(rig.listen(cluster.settings, heard, started))
    await started.wait()
    topic, stamps = topic_name(cluster.settings, "readings"), [(each, start_of(each).isoformat()) for each in quarters]
    async with AIOKafkaProducer(**clients.connection(cluster.settings), linger_ms=50) as producer:
        other_work = asyncio.create_task(asyncio.to_thread(until)) if until else None
        began_s = time.monotonic()
        for index in range(len(points) * len(stamps)):
            turn, point = divmod(index, len(points))
            overrun = point % len(stamps) == turn
            if overrun:
                sent_s[rig.name_of(points[point])] = began_s + index / RATE
            await asyncio.sleep(max(began_s + index / RATE - time.monotonic(), 0))
            await producer.send(topic, rig.reading_json(points[point], *stamps[turn], overrun).encode())
            if other_work and other_work.done():
                break
        if other_work:
            await other_work
    async with asyncio.timeout(60):
        while not heard.keys() >= sent_s.keys():
            await asyncio.sleep(0.05)
    listening.cancel()
    await asyncio.wait([listening])
    return [heard[name][0] - at_s for name, at_s in sent_s.items()]


def latency():
    with rig.installation("tansu") as cluster:
        worker, today = cluster.worker().ready(), rig.day_start(1)
        rig.sign_up(cluster, 4000)
        _, expected_kwh = load_month(cluster, worker, 1000)
        rig.barrier(cluster)

        def close():
            cluster.run("close", rig.last_month().name, "--wait", 600)

        quarters = range(today, today + 20)
        for name, points, until in (
            ("", range(1000, 2500), None),
            (" while 1,000 months close", range(2500, 4000), close),
        ):
            delays = clients.run_client(cluster.settings, stream(cluster, points, quarters, until=until))
            cuts = quantiles(delays, n=100, method="inclusive")
            figures = f"p50 {cuts[49]:.3f} s, p99 {cuts[98]:.3f} s ({len(delays)} alerts)"
            report(f"reading to alert at 1,000/s{name}", figures, "p99 under 1 s")
        check_invoices(cluster, expected_kwh)

"""A full month: load, close, recover from an empty disk; and alert latency, also while it closes."""

import asyncio
import time
from decimal import Decimal
from statistics import quantiles

from aiokafka import AIOKafkaProducer

from benchmarks import made, rig
from benchmarks.rig import report
from gridbill.kafka import clients
from gridbill.kafka.topics import topic_name
from tests.support.cluster import wait_for

RATE = 1000


def timed(action):
    began_s = time.monotonic()
    action()
    return time.monotonic() - began_s


def month_quarters():
    month = made.last_month()
    return range(month.first_quarter, month.first_quarter + month.slots)


def month_records(points, overruns=()):
    return made.records(points, month_quarters(), per_record=96, overruns=overruns, shape=frozenset())


def check_invoices(cluster, points, overruns=()):
    def kwh(point):
        drawn_wh = [made.usual_wh(point, quarter) for quarter in quarters]
        if point in overruns:
            drawn_wh[-1] = round(1000 * made.OVERRUN_KWH)
        return Decimal(sum(drawn_wh)) / 1000

    quarters = month_quarters()
    billed = [(each["point"], Decimal(each["usage"]["import_kwh"])) for each in cluster.read("invoices")]
    assert sorted(billed) == [(made.name_of(point), kwh(point)) for point in points]


def one_size(count):
    with rig.installation("tansu") as cluster:
        worker, month = cluster.worker().ready(), made.last_month()
        rig.sign_up(cluster, count)
        points, overruns = range(count), made.overrunning(range(count))
        load_s, _ = rig.time_backlog(cluster, worker.process, month_records(points, overruns), overruns)
        rig.check_applied(worker, count * month.slots)
        close_s = timed(lambda: cluster.run("close", month.name, "--wait", 600))
        check_invoices(cluster, points, overruns)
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
    """1,000 readings a second, one in twenty an overrun. Returns each alert's delay from the acknowledgement."""
    heard, started, sent_s = {}, asyncio.Event(), {}
    listening = asyncio.create_task(rig.listen(cluster.settings, heard, started))
    await started.wait()
    topic = topic_name(cluster.settings, "readings")
    async with AIOKafkaProducer(**clients.connection(cluster.settings), linger_ms=5) as producer:
        other_work = asyncio.create_task(asyncio.to_thread(until)) if until else None
        began_s = time.monotonic()
        for index in range(len(points) * len(quarters)):
            turn, point = divmod(index, len(points))
            overrun = point % len(quarters) == turn
            await asyncio.sleep(max(began_s + index / RATE - time.monotonic(), 0))
            name, value = made.name_of(points[point]), made.reading_json(points[point], quarters[turn], overrun)
            delivery = await producer.send(topic, value.encode(), partition=made.partition_of(points[point]))
            if overrun:
                delivery.add_done_callback(lambda _, name=name: sent_s.setdefault(name, time.monotonic()))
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
        worker, today = cluster.worker().ready(), made.day_start(1)
        rig.sign_up(cluster, 4000)
        rig.load(cluster, month_records(range(1000)), compressed=True)
        rig.barrier(cluster)
        rig.check_applied(worker, 1000 * made.last_month().slots)

        def close():
            cluster.run("close", made.last_month().name, "--wait", 600)

        for name, points, until, most_ms in (
            ("", range(1000, 2500), None, 100),
            (", while 1,000 months close", range(2500, 4000), close, 250),
        ):
            began_s, cpu_before_s = time.monotonic(), rig.cpu_s(worker.process)
            delays = clients.run_client(
                cluster.settings, stream(cluster, points, range(today, today + 20), until=until)
            )
            share = (rig.cpu_s(worker.process) - cpu_before_s) / (time.monotonic() - began_s)
            cuts = quantiles([1000 * each for each in delays], n=100, method="inclusive")
            figures = f"p50 {cuts[49]:.0f} ms, p99 {cuts[98]:.0f} ms of {len(delays)}; {share:.0%} of a core"
            report(f"reading to alert at 1,000/s{name}", figures, f"p99 under {most_ms} ms")
        check_invoices(cluster, range(1000))

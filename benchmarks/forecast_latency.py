"""5,000 points sampled every 10 s on one worker: the time from a sample to its forecast."""

import asyncio
import json
import time
from statistics import quantiles

from benchmarks import made, rig
from benchmarks.rig import report
from gridbill.kafka import clients
from gridbill.kafka.allowances import whole_fetch
from gridbill.kafka.tail import reading_from_now
from gridbill.kafka.topics import topic_name
from gridbill.metering.calendar import QUARTER_MS, local_time
from tests.support.cluster import wait_for

POINTS, EVERY_S, SLICES = 5000, 10, 200
# Seconds into the quarter-hour. No warning is due before 180, and the loads below get theirs by 220.
EARLIER, LIVE = (0, 80, 160), range(170, 230, EVERY_S)


def sample_json(point, quarter, second, kw):
    at = local_time(quarter * QUARTER_MS + second * 1000).isoformat()
    total_kwh = quarter + kw * second / 3600
    return f'{{"point":"{made.name_of(point)}","at":"{at}","import_total_kwh":{total_kwh:.4f}}}'.encode()


async def stream(settings, quarter, loads_kw):
    """Each forecast's point and kW, and the seconds since its sample was due to be sent."""
    due_s, heard, expected = {}, {}, sum(kw > 500 for kw in loads_kw)

    async def listen(reader):
        while len(heard) < expected:
            for record in (each for records in (await whole_fetch(reader, 200)).values() for each in records):
                alert = json.loads(record.value)
                if sent_s := alert["state"] == "raised" and due_s.get((alert["point"], alert["sampled_at"])):
                    heard[alert["point"]] = float(alert["value"]), time.monotonic() - sent_s

    async with clients.producer(settings) as producer, reading_from_now(settings, "alerts", made.PARTITIONS) as reader:
        listening, began_s = asyncio.create_task(listen(reader)), time.monotonic()
        for second in LIVE:
            at = local_time(quarter * QUARTER_MS + second * 1000).isoformat()
            for part in range(SLICES):
                slice_s = began_s + second - LIVE[0] + part * EVERY_S / SLICES
                await asyncio.sleep(slice_s - time.monotonic())
                for point in range(part, POINTS, SLICES):
                    due_s[made.name_of(point), at] = slice_s
                    value = sample_json(point, quarter, second, loads_kw[point])
                    await producer.send(topic_name(settings, "samples"), value)
        await asyncio.wait_for(listening, 120)
    return heard


def one_quarter_hour(cluster, worker, name, quarter, loads_kw):
    def wait_until_applied(count):
        wait_for(lambda: worker.metric("gridbill_samples_total", outcome="applied") == count, "samples", every_s=0.5)

    applied = worker.metric("gridbill_samples_total", outcome="applied")
    earlier = [sample_json(point, quarter, second, kw) for second in EARLIER for point, kw in enumerate(loads_kw)]
    cluster.produce("samples", [b"[%b]" % b",".join(earlier[at : at + 500]) for at in range(0, len(earlier), 500)])
    wait_until_applied(applied + len(earlier))
    cpu_before_s = rig.cpu_s(worker.process)
    heard = clients.run_client(cluster.settings, stream(cluster.settings, quarter, loads_kw))
    wait_until_applied(applied + len(earlier) + POINTS * len(LIVE))
    share = (rig.cpu_s(worker.process) - cpu_before_s) / (len(LIVE) * EVERY_S)
    assert {point: kw for point, (kw, _) in heard.items()} == {
        made.name_of(point): kw for point, kw in enumerate(loads_kw) if kw > 500
    }
    cuts = quantiles([seconds for _, seconds in heard.values()], n=100)
    report(name, f"p50 {cuts[49]:.2f} s, p99 {cuts[98]:.2f} s; {share:.0%} of a core", "p99 under 1 s")


def forecast_latency():
    with rig.installation("tansu") as cluster:
        worker, quarter = cluster.worker().ready(), made.day_start(2)
        rig.sign_up(cluster, POINTS)
        some = [554 + point // 5 % 8 if point % 5 == 0 else 300 + point % 150 for point in range(POINTS)]
        one_quarter_hour(cluster, worker, "sample to forecast: a fifth of the points warned in 50 s", quarter, some)
        one_quarter_hour(cluster, worker, "the same, with all warned in 10 s", quarter + 96, [590] * POINTS)

"""How often the forecast warns in time and how often in vain, beside a simple rule, on made-up and on real loads.

SAMPLES_FILE may name a gzipped CSV of real registers, with the columns point, at and import_total_kwh.
"""

import csv
import gzip
import os
import random
from bisect import bisect_left
from collections import Counter, defaultdict
from datetime import UTC, datetime

from benchmarks.rig import report
from tests.support.loads import contract
from tests.support.meters import forecasts
from tests.support.simulator import World

_JUNE_S = int(datetime(2026, 6, 1, tzinfo=UTC).timestamp())
_DAY_S, _STEP_S = 86_400, 30


def machines(chance, mean_run_s):
    sizes, running = [chance.uniform(10, 80) for _ in range(12)], [False] * 12
    while True:
        running = [on != (chance.random() < _STEP_S / mean_run_s) for on in running]
        yield 100 + sum(size for size, on in zip(sizes, running, strict=True) if on)


def furnace(chance):
    while True:
        for kw in (chance.uniform(200, 400), 0):
            yield from (150 + kw * chance.uniform(0.85, 1.15) for _ in range(chance.randint(7, 50)))


LOADS = {
    "12 machines, each running about 25 minutes": lambda chance: machines(chance, 1500),
    "12 machines, each running about 2.5 minutes": lambda chance: machines(chance, 150),
    "A furnace, on and off for 3 to 25 minutes": furnace,
}


def made_up(load, seed, days=2):
    kwh, states = 1000, []
    for at_s, kw in zip(range(_JUNE_S + 7, _JUNE_S + days * _DAY_S, _STEP_S), load(random.Random(seed)), strict=False):
        kwh += kw * _STEP_S / 3600
        states.append((at_s, round(kwh, 2)))
    return states


def score(states, rk_percent):
    """Of one meter's month: counts of costly quarter-hours, and for each rule of those warned in time, and in vain."""
    times = [at_s for at_s, _ in states]

    def kwh_at(at_s):
        (t0, kwh0), (t1, kwh1) = states[(index := bisect_left(times, at_s, 1)) - 1], states[index]
        return kwh0 + (kwh1 - kwh0) * (at_s - t0) / (t1 - t0)

    def simple_rule(start_s, level_kw):
        for at_s in times[bisect_left(times, start_s + 300) : bisect_left(times, start_s + 900)]:
            ahead_kwh = (kwh_at(at_s) - kwh_at(at_s - 300)) * (start_s + 900 - at_s) / 300
            if 4 * (kwh_at(at_s) - kwh_at(start_s) + ahead_kwh) > level_kw:
                return at_s
        return None

    starts = range((times[0] // 900 + 1) * 900, times[-1] - 900, 900)
    means_kw = {start_s: 4 * (kwh_at(start_s + 900) - kwh_at(start_s)) for start_s in starts}
    level_kw = round(max(means_kw.values()) * rk_percent / 100)
    warned, counts = _warnings(states, level_kw, round(max(means_kw.values()) * 1.1)), Counter()
    for start_s, kw in means_kw.items():
        counts["costly"] += kw > 1.01 * level_kw
        for rule, at_s in (("gridbill", warned.get(start_s)), ("simple", simple_rule(start_s, level_kw))):
            counts[rule, "in time"] += kw > 1.01 * level_kw and at_s is not None and at_s <= start_s + 600
            counts[rule, "false"] += kw < 0.97 * level_kw and at_s is not None
        level_kw = max(level_kw, kw)
    return counts


def _warnings(states, rk_kw, mrk_kw):
    world = World(partitions=1)
    world.send("contracts", [contract(rk_kw=rk_kw, mrk_kw=mrk_kw)])
    stamped = ((datetime.fromtimestamp(at_s, UTC).isoformat(), kwh) for at_s, kwh in states)
    world.send("samples", ({"point": "P1", "at": at, "import_total_kwh": kwh} for at, kwh in stamped))
    assert not world.read("rejects"), world.read("rejects")[0]
    raised = (alert for alert in forecasts(world) if alert["state"] == "raised")
    return {_unix_s(alert["at"]): _unix_s(alert["sampled_at"]) for alert in raised}


def _unix_s(time):
    return int(datetime.fromisoformat(time).timestamp())


def _real_meters(path):
    meters = defaultdict(list)
    with gzip.open(path, "rt", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            meters[row["point"]].append((_unix_s(row["at"]), float(row["import_total_kwh"])))
    return list(meters.values())


def _report(name, months, rk_percents):
    counts = sum((score(states, percent) for states in months for percent in rk_percents), Counter())
    ours, simple = (
        f"{counts[rule, 'in time']} of {counts['costly']} in time, {counts[rule, 'false']} false"
        for rule in ("gridbill", "simple")
    )
    report(name, ours, f"simple rule: {simple}")


def forecast_quality():
    if path := os.environ.get("SAMPLES_FILE"):
        meters = _real_meters(path)
        for percent in (80, 60, 70, 90):
            _report(f"Real meters, RK at {percent} % of the peak", meters, [percent])
        days = 3 * _DAY_S // _STEP_S
        pieces = [states[first : first + days] for states in meters for first in range(0, len(states), days)]
        _report("The same, every three days as a month; RK at 70, 80, 90 %", pieces, [70, 80, 90])
    for name, load in LOADS.items():
        _report(name, [made_up(load, seed) for seed in range(20)], [70, 80, 90])

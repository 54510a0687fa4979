"""How many of a real plant's overruns `rk_warning` precedes, and at how many mails.

READINGS_FILE names a CSV of one point's quarter-hours in 2019, with the columns start and import_kwh.
"""

import csv
import os
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.rig import report
from tests.support.loads import contract
from tests.support.simulator import World

RKS_KW = (450, 500, 550)
_HOUR = timedelta(hours=1)


def overruns(readings, rk_kw):
    """Counted apart from the product: each quarter-hour that raises its month's charge, and whether it is the first."""
    peaks_kw = {}
    for each in readings:
        month, kw = each["start"][:7], 4 * float(each["import_kwh"])
        if kw > peaks_kw.get(month, rk_kw):
            yield datetime.fromisoformat(each["start"]), month not in peaks_kw
            peaks_kw[month] = kw


def alerts_at(readings, rk_kw):
    world = World(now="2020-01-01T00:00:00+01:00", partitions=1)
    world.send("contracts", [contract(start="2019-01-01", operator="hbp", rate="VN", rk_kw=rk_kw, to="2019-12-31")])
    world.send("readings", readings)
    assert not world.read("rejects")
    return [(datetime.fromisoformat(each["at"]), each) for each in world.read("alerts")]


def tally(readings, rk_kw):
    """`monthly` counts only what a warning that never returns would give."""
    alerts, events, counts = alerts_at(readings, rk_kw), list(overruns(readings, rk_kw)), Counter()
    raised = [at for at, each in alerts if (each["kind"], each["state"]) == ("rk_overrun", "raised")]
    assert raised == [at for at, first in events if first]
    warnings = [(at, each) for at, each in alerts if each["kind"] == "rk_warning"]
    rules = {
        "daily": [at for at, _ in warnings],
        "monthly": [at for at, each in warnings if each["state"] == "raised" and not each["limit_is_peak"]],
    }
    for rule, times in rules.items():
        counts[rule, "mails"] = len(times)
        for at, first in events:
            before = [each for each in times if each < at and each.month == at.month]
            group = "first" if first else "later"
            counts[rule, group, "all"] += 1
            counts[rule, group, "hour"] += any(at - each <= _HOUR for each in before)
            counts[rule, group, "day"] += any(each.date() == at.date() for each in before)
            counts[rule, group, "month"] += bool(before)
    return counts


def rk_warnings():
    if not (path := os.environ.get("READINGS_FILE")):
        report("rk_warning before overruns", "skipped: set READINGS_FILE")
        return
    with Path(path).open(encoding="utf-8") as file:
        readings = [{"point": "P1", "start": r["start"], "import_kwh": r["import_kwh"]} for r in csv.DictReader(file)]
    tallies = {f"RK {rk_kw} kW": tally(readings, rk_kw) for rk_kw in RKS_KW}
    for name, counts in (*tallies.items(), ("Together", sum(tallies.values(), Counter()))):
        for rule in ("monthly", "daily"):
            report(f"{name}, {rule}: warning mails", counts[rule, "mails"])
            for group in ("first", "later"):
                hour, day, month, whole = (counts[rule, group, each] for each in ("hour", "day", "month", "all"))
                report(f"  {whole} {group} overruns, warned within the hour, day, month", f"{hour}, {day}, {month}")

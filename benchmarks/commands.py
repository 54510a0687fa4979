"""`gridbill bill` on a million rows, `gridbill --help`, and an idle worker."""

import csv
import json
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path
from statistics import median

from benchmarks import made, rig
from benchmarks.month import timed
from benchmarks.rig import report
from gridbill.metering.calendar import month_named

GRIDBILL = Path(sys.executable).with_name("gridbill")
# In a process of its own, since Linux hands a child its parent's high-water mark.
WITH_PEAK_MEMORY = """
import atexit, sys
from gridbill.cli.main import run
atexit.register(lambda: print(*(line for line in open("/proc/self/status") if "VmHWM" in line), file=sys.stderr))
run()
"""


def centi_kwh(point, quarter):
    """Values that seldom repeat, so that no cache of parsed numbers flatters the result."""
    return 2000 + (point * 7919 + quarter * 104729) % 9001


def write_readings(path, points, months):
    starts = [(q, start.isoformat()) for month in months for q, start in enumerate(month.starts, month.first_quarter)]
    with path.open("w") as file:
        file.write("point,start,import_kwh,inductive_kvarh\n")
        for point in points:
            name = made.name_of(point)
            for quarter, start in starts:
                centi = centi_kwh(point, quarter)
                file.write(f"{name},{start},{centi / 100},{centi * 3 / 1000}\n")


def bill():
    month, points = month_named("2026-07"), range(337)
    quarters = range(month.first_quarter, month.first_quarter + month.slots)
    with tempfile.TemporaryDirectory() as name:
        readings, contracts = Path(name, "readings.csv"), Path(name, "contracts.json")
        terms = {"from": "2026-07-01", "customer": "A", "operator": "enstra", "rate": "X2", "mrk_kw": 700, "rk_kw": 500}
        contracts.write_text(json.dumps([{"point": made.name_of(point), **terms} for point in points]))
        write_readings(readings, points, [month])

        def read_with_csv():
            with readings.open(newline="") as file:
                for _ in csv.reader(file):
                    pass

        command, runs = (
            [sys.executable, "-c", WITH_PEAK_MEMORY, "bill", "--contracts", contracts, readings, "--json"],
            [],
        )
        pairs = [
            (timed(read_with_csv), timed(lambda: runs.append(subprocess.run(command, capture_output=True, check=True))))
            for _ in range(3)
        ]
    billed = [Decimal(json.loads(line)["usage"]["import_kwh"]) for line in runs[0].stdout.splitlines()]
    assert billed == [Decimal(sum(centi_kwh(point, quarter) for quarter in quarters)) / 100 for point in points]
    csv_s, bill_s = (median(each) for each in zip(*pairs, strict=True))
    report(
        f"gridbill bill on {len(points) * month.slots:,} rows ÷ csv",
        f"{bill_s:.1f} s ÷ {csv_s:.2f} s: {bill_s / csv_s:.1f} ×",
        "at most 10",
    )
    report("  most memory", f"{int(runs[0].stderr.split()[-2]) * 1024 / 1e6:.0f} MB", "under 300")


def idle():
    runs_s = [
        timed(lambda: subprocess.run([GRIDBILL, "--help"], stdout=subprocess.DEVNULL, check=True)) for _ in range(9)
    ]
    report("gridbill --help", f"{median(runs_s):.2f} s", "under 0.4")
    with rig.installation("tansu", session_timeout_s=10) as cluster:
        worker = cluster.worker().ready()
        rig.sign_up(cluster, 100)
        cpu_before_s = rig.cpu_s(worker.process)
        time.sleep(30)
        share = (rig.cpu_s(worker.process) - cpu_before_s) / 30
        assert worker.get("/readyz")[0] == 200
        report("an idle worker on a broker that long-polls", f"{share:.1%} of a core", "under 3 %")

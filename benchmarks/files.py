"""The same readings as plain CSV and as a portal's CSV and XLSX; and a year of 200 points in memory."""

import json
import resource
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path
from statistics import median

import xlsxwriter

from benchmarks.commands import GRIDBILL
from benchmarks.rig import report
from gridbill.metering.calendar import month_named, start_of

YEAR = range(month_named("2026-01").first_quarter, month_named("2027-01").first_quarter)
PLAIN_HEADER = "point,start,import_kwh,export_kwh,inductive_kvarh,capacitive_kvarh\n"
_CHANNELS = ("1.5.0 - Činný odber", "2.5.0 - Činná dodávka", "3.5.0 - Jalový odber", "4.5.0 - Jalová dodávka")
PORTAL_HEADER = ["EIC", "Dátum a čas merania", "Perióda"] + [
    f"{name} ({kind})" for at, name in enumerate(_CHANNELS) for kind in ("kW" if at < 2 else "kVAR", "kvalita")
]
_LOAD = """
import gc, json, sys, time
from pathlib import Path
from gridbill.importers.meters.meter_files import read_meter_files
from gridbill.importers.options import Options
gc.set_threshold(200_000, 20, 100)  # as the commands do
began_s = time.process_time()
count = read_meter_files(list(map(Path, sys.argv[1:])), Options(), [], on_report=lambda report: None).count
peak_kib = next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1]
print(json.dumps([count, time.process_time() - began_s, int(peak_kib) / 1024]))
"""


def watts(point, quarter):
    """Values that seldom repeat, so that no cache of parsed numbers flatters the result."""
    return [
        4 * ((point * 7919 + quarter * step) % top)
        for step, top in ((104_729, 99_991), (613, 997), (7907, 9973), (389, 499))
    ]


def write_plain(path, points):
    starts = [start_of(quarter).isoformat() for quarter in YEAR]
    with path.open("w") as file:
        file.write(PLAIN_HEADER)
        for point in points:
            for quarter, start in zip(YEAR, starts, strict=True):
                file.write(f"P{point},{start},{','.join(str(each / 4000) for each in watts(point, quarter))}\n")


def write_portal(folder, point):
    """SSD's layout: ends in local time, mean power, a quality for each of four channels."""
    with (
        (folder / f"{point}.portal.csv").open("w", encoding="utf-8") as file,
        xlsxwriter.Workbook(folder / f"{point}.xlsx", {"default_date_format": "d.m.yyyy h:mm"}) as book,
    ):
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, PORTAL_HEADER)
        file.write(";".join(PORTAL_HEADER) + "\n")
        for row, quarter in enumerate(YEAR, 1):
            end = start_of(quarter + 1).replace(tzinfo=None)
            cells = [cell for each in watts(point, quarter) for cell in (each / 1000, "OK")]
            sheet.write_row(row, 0, [f"P{point}", end, 15, *cells])
            file.write(f"P{point};{end:%d.%m.%Y %H:%M};15;{';'.join(map(str, cells)).replace('.', ',')}\n")


def cpu_s_of(command):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, capture_output=True, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def loaded(paths):
    """Readings, seconds of CPU and the most MiB."""
    return json.loads(subprocess.run([sys.executable, "-c", _LOAD, *paths], capture_output=True, check=True).stdout)


def layouts(point_years=10):
    points = range(point_years)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for point in points:
            write_plain(folder / f"{point}.plain.csv", [point])
            write_portal(folder, point)
        kinds = {"plain CSV": "*.plain.csv", "portal CSV": "*.portal.csv", "portal XLSX": "*.xlsx"}
        paths = {kind: sorted(folder.glob(pattern)) for kind, pattern in kinds.items()}
        rounds = [
            {kind: (*cpu_s_of([GRIDBILL, "readings", *paths[kind]]), loaded(paths[kind])[1]) for kind in kinds}
            for _ in range(3)
        ]
    (output,) = {run[1] for runs in rounds for run in runs.values()}
    drawn = sum(Decimal(line.split(",")[2]) for line in output.decode().splitlines()[1:])
    assert drawn == Decimal(sum(watts(point, quarter)[0] for point in points for quarter in YEAR)) / 4000
    for title, at, target in (
        (f"gridbill readings on {point_years} point-years", 0, "at most 2"),
        ("  reading alone", 2, ""),
    ):
        for kind in kinds:
            ratio = median(runs[kind][at] / runs["plain CSV"][at] for runs in rounds)
            report(
                f"{title}, {kind}", f"{median(runs[kind][at] for runs in rounds):.1f} s of CPU: {ratio:.1f} ×", target
            )


def large_file(points=200):
    with tempfile.TemporaryDirectory() as name:
        write_plain(path := Path(name, "readings.csv"), range(points))
        count, cpu_s, peak_mib = loaded([path])
    assert count == points * len(YEAR)
    report(f"reading {count:,} plain rows of four channels", f"{count / cpu_s:,.0f} a second", "over 200,000")
    report("  most memory", f"{peak_mib:.0f} MiB", "under 300")


def files():
    layouts()
    large_file()

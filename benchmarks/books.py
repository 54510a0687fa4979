"""A year of 200 points into the books; then a month's closing, and commands that change one point."""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from decimal import Decimal
from pathlib import Path

from benchmarks import made
from benchmarks.commands import WITH_PEAK_MEMORY, centi_kwh, write_readings
from benchmarks.rig import report
from gridbill.metering.calendar import month_named

POINTS = range(int(os.environ.get("BOOKS_POINTS", 200)))
MONTHS = [month_named("2025-12").plus(step) for step in range(12)]
TERMS = {"from": "2025-12-01", "customer": "A", "operator": "mark2", "rate": "C2-X3", "breaker_a": 800}


def books():
    with tempfile.TemporaryDirectory() as name:
        folder, first = Path(name), made.name_of(0)

        def run(*arguments):
            """Seconds, the process's start included; MiB; and what it printed."""
            command, started_s = [sys.executable, "-c", WITH_PEAK_MEMORY, *arguments], time.perf_counter()
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
            return time.perf_counter() - started_s, int(done.stderr.split()[-2]) / 1024, done.stdout

        (folder / "gridbill.yaml").write_text("books: books.sqlite\n")
        (folder / "contracts.json").write_text(json.dumps([{"point": made.name_of(each), **TERMS} for each in POINTS]))
        write_readings(folder / "year.csv", POINTS, MONTHS)
        (folder / "one.csv").write_text(f"point,start,import_kwh\n{first},2026-07-10T10:15:00+02:00,150\n")
        count = len(POINTS) * sum(month.slots for month in MONTHS)

        read_s, _, _ = run("bill", "--contracts", "contracts.json", "year.csv", "--month", "2026-07", "--json")
        send_s, send_mib, said = run("send", "--contracts", "contracts.json", "year.csv")
        assert f"{count:,} new" in said
        report(f"send of {count:,} readings into the books", f"{count / send_s:,.0f} a second", "100,000 or more")
        report(
            "  ÷ reading the file and billing one month", f"{send_s:.0f} s ÷ {read_s:.0f} s: {send_s / read_s:.1f} ×"
        )
        report("  most memory", f"{send_mib:.0f} MiB", "under 400")
        report("  the file", f"{(folder / 'books.sqlite').stat().st_size / 2**20:.0f} MiB")

        report(f"close of a month of {len(POINTS)} points", f"{run('close', '2026-07')[0]:.1f} s", "under 5")
        with closing(sqlite3.connect(folder / "books.sqlite")) as connection:
            billed = connection.execute("SELECT json_extract(json, '$.usage.import_kwh') FROM documents").fetchall()
        july = range((month := month_named("2026-07")).first_quarter, month.first_quarter + month.slots)
        assert [Decimal(kwh) * 100 for (kwh,) in billed] == [sum(centi_kwh(p, q) for q in july) for p in POINTS]

        for arguments in (
            ("send", "one.csv"),
            ("close", "2026-07", "--point", first),
            ("adjust", first, "2026-07", "--amount", "-10", "--reason", "Goodwill"),
            ("cancel", "GB01-000001", "--reason", "Wrong name"),
        ):
            report(f"{arguments[0]} for one point", f"{run(*arguments)[0]:.2f} s", "under 1")
        report("backup", f"{run('backup', 'copy')[0]:.1f} s, {(folder / 'copy').stat().st_size / 2**20:.0f} MiB")

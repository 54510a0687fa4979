import argparse
import os
import platform

from benchmarks import (
    books,
    commands,
    files,
    forecast_latency,
    forecast_quality,
    month,
    rk_warnings,
    scale,
    shapes,
    throughput,
)

BENCHMARKS = {
    "catch-up": throughput.catch_up,
    "shapes": shapes.shapes,
    "burst": throughput.burst,
    "latency": month.latency,
    "forecast-latency": forecast_latency.forecast_latency,
    "forecast-quality": forecast_quality.forecast_quality,
    "month": month.month,
    "scale": scale.scale,
    "bill": commands.bill,
    "books": books.books,
    "files": files.files,
    "idle": commands.idle,
    "warnings": rk_warnings.rk_warnings,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Each one checks its own results.")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)}; default: all")
names = parser.parse_args().names or list(BENCHMARKS)
if unknown := set(names) - BENCHMARKS.keys():
    parser.error(f"no such benchmark: {', '.join(unknown)}")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in names:
    BENCHMARKS[name]()

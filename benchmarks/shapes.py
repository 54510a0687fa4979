"""What each habit of a head-end costs against bare records, in CPU from raw bytes to applied. No broker dilutes it."""

import gc
import time
from statistics import median

from benchmarks import made
from benchmarks.rig import report
from gridbill.cli.main import GC_THRESHOLDS
from gridbill.intake.packing import Packer
from gridbill.metering.calendar import month_named
from gridbill.stored import journal
from tests.support.simulator import Record, World

HABITS = ("own fields", "long floats", "another time", "end")
SHAPES = {"bare": frozenset(), **{habit: frozenset([habit]) for habit in HABITS}, "all four": frozenset(HABITS)}
POINTS, QUARTERS_A_ROUND, ROUNDS = range(300), 20, 60


def shapes():
    gc.set_threshold(*GC_THRESHOLDS)
    month = month_named("2026-12")
    worlds, spent_s = {name: World(partitions=1) for name in SHAPES}, {name: [] for name in SHAPES}
    for world in worlds.values():
        world.send("contracts", [made.contract_of(point, month.first_day) for point in POINTS])
    packers = {name: Packer(1) for name in SHAPES}
    for turn in range(ROUNDS):
        quarters = range(month.first_quarter, month.first_quarter + month.slots)[turn * QUARTERS_A_ROUND :]
        for name, world in worlds.items():
            values = [value for _, value in made.records(POINTS, quarters[:QUARTERS_A_ROUND], shape=SHAPES[name])]
            records = [Record(offset, 1, value) for offset, value in enumerate(values, turn * len(values))]
            partition, applied, began_s = world.owners[0].partition, 0, time.process_time()
            for packed in packers[name].pack("readings", "readings", 0, records, world.now_ms):
                for pack in packed.records[0]:
                    applied += partition.apply(partition.next_offset, journal.decode(pack)).readings["applied"]
            spent_s[name].append((time.process_time() - began_s) / len(records))
            assert applied == len(records)
    months = (world.owners[0].partition.portfolio.active[month.name] for world in worlds.values())
    totals = [[live.state.totals for live in by_point.values()] for by_point in months]
    assert totals.count(totals[0]) == len(SHAPES)
    report("a bare record, from bytes to applied", f"{median(spent_s['bare']) * 1e6:.1f} µs")
    for name in list(SHAPES)[1:]:
        ratio = median(own / bare for own, bare in zip(spent_s[name], spent_s["bare"], strict=True))
        report(f"  with {name}", f"{ratio - 1:+.0%}", "at most a fifth" if name in HABITS else "")

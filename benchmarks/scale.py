"""A real month of many points and its closing, straight into the state machine on RocksDB, with no broker."""

import gc
import json
import os
import random
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from itertools import accumulate, count, repeat
from multiprocessing import current_process, get_context
from pathlib import Path

from benchmarks import made, rig
from benchmarks.rig import report
from gridbill.agents.rocks import open_copy
from gridbill.billing.partition import Partition
from gridbill.cli.main import GC_THRESHOLDS
from gridbill.demo.park import Park
from gridbill.intake.packing import Packer
from gridbill.metering.calendar import QUARTER_MS
from gridbill.settings.model import Settings
from gridbill.settings.rules import load_rulebook
from gridbill.stored import journal
from gridbill.stored.changelog import Seal, sealed
from tests.support.simulator import Record

POINTS = range(int(os.environ.get("SCALE_POINTS", 20_000)))
GRACE_DAYS, POINTS_A_PACK, CELLS = 3, 50, 100_003


class Share:
    """One partition, driven as a worker drives it."""

    def __init__(self, folder, number):
        self.local = open_copy(folder / f"state-{number}.db")
        self.partition = Partition(self.local, number, made.PARTITIONS)
        self.seal, self.busy_s, self.documents = Seal(), 0.0, folder / "documents.jsonl"

    def apply(self, record):
        value, began_s = journal.encode(record), time.perf_counter()
        effects = self.partition.apply(self.partition.next_offset, journal.decode(value))
        self.busy_s += time.perf_counter() - began_s
        assert effects.rejects == effects.faults == effects.alerts == []
        if self.partition.needs_checkpoint:
            self.checkpoint()

    def checkpoint(self):
        began_s, changes = time.perf_counter(), self.partition.checkpoint()
        _, self.seal = sealed(changes, set(), self.seal, self.seal.offset + 1, self.local.get)
        self.local.write(changes, self.seal)
        self.partition.checkpoint_saved()
        documents, _ = self.partition.outbox()
        self.partition.outbox_sent()
        self.busy_s += time.perf_counter() - began_s
        with self.documents.open("ab") as file:
            file.writelines(document + b"\n" for _, document in documents)

    def work_until(self, now_ms):
        self.apply(journal.Mark(now_ms, ["input/0"], 1))
        while self.partition.has_due_work:
            self.apply(journal.Nudge())
        self.checkpoint()


def measure(folder):
    gc.set_threshold(*GC_THRESHOLDS)
    month, park, chance, process = made.last_month(), Park.shipped(), random.Random(1), current_process()
    # Each point starts elsewhere in one long series, which is too long for RocksDB's compression to notice.
    drawn = [1000 * chance.randrange(20_000, 110_000) for _ in range(CELLS + 35 * 96)]
    cells = [(micro, None, 1000 * int(micro / 1000 * chance.uniform(0.1, 0.3)), None, None) for micro in drawn]
    starts, own = [point * 7919 % CELLS for point in POINTS], defaultdict(list)
    for point in POINTS:
        own[journal.partition_of(made.name_of(point), made.PARTITIONS)].append(point)

    park.write_decision(folder / "tariffs")
    rules = load_rulebook(Settings(tariffs_dir=folder / "tariffs", grace_days=GRACE_DAYS, **park.settings))
    shares, now_ms = [Share(folder / "state", n) for n in range(made.PARTITIONS)], month.first_quarter * QUARTER_MS
    memory_mib = {"empty": rig.memory_mib(process)}
    for share in shares:
        share.apply(journal.Rules(now_ms, rules.packed))
    for first in POINTS[::500]:
        rows = json.dumps([made.contract_of(point, month.first_day) for point in POINTS[first : first + 500]]).encode()
        (packed,) = Packer(made.PARTITIONS).pack("contracts", "contracts", 0, [Record(first, 1, rows)], now_ms)
        for share, packs in zip(shares, packed.records, strict=True):
            for pack in packs:
                share.apply(journal.decode(pack))

    positions, slots = count(), month.slots + GRACE_DAYS * 96
    for slot in range(0, slots, 96):
        quarters = range(month.first_quarter + slot, month.first_quarter + min(slot + 96, slots))
        now_ms = quarters.stop * QUARTER_MS
        for number, share in enumerate(shares):
            for first in range(0, len(own[number]), POINTS_A_PACK):
                rows = []
                for point in own[number][first : first + POINTS_A_PACK]:
                    day = cells[starts[point] + slot : starts[point] + slot + len(quarters)]
                    rows += zip(positions, repeat(made.name_of(point)), quarters, day)
                share.apply(journal.Readings(journal.Origin("readings", 0, now_ms, 1, 1), rows))
            share.work_until(now_ms - 1)
    feed_s, memory_mib["fed"] = sum(share.busy_s for share in shares), rig.memory_mib(process)
    assert not (folder / "state" / "documents.jsonl").read_bytes()

    for share in shares:
        share.work_until(now_ms + 60_000)
    close_s, memory_mib["closed"] = sum(share.busy_s for share in shares) - feed_s, rig.memory_mib(process)
    memory_mib["most"] = rig.memory_mib(process, "VmHWM")
    for share in shares:
        share.local.close()
    disk_bytes = sum(path.stat().st_size for path in folder.glob("state/*.db/*"))

    sums, billed, document_bytes = [0, *accumulate(drawn)], [], 0
    with (folder / "state" / "documents.jsonl").open("rb") as file:
        for line in file:
            invoice, document_bytes = json.loads(line), document_bytes + len(line)
            billed.append((invoice["point"], Decimal(invoice["usage"]["import_kwh"]) * 10**6))
    assert sorted(billed) == [(made.name_of(n), sums[at + month.slots] - sums[at]) for n, at in enumerate(starts)]

    readings = len(POINTS) * slots
    report(
        f"{len(POINTS):,} points, a month and {GRACE_DAYS} days", f"{readings:,} readings, {readings / feed_s:,.0f}/s"
    )
    report("  memory, MiB", ", ".join(f"{name} {mib:.0f}" for name, mib in memory_mib.items()))
    report("  disk, with the invoices", f"{disk_bytes / 1e6:,.0f} MB: {disk_bytes / readings:.1f} bytes a reading")
    report("  closing, with its checkpoints", f"{close_s:.1f} s: {1000 * close_s / len(POINTS):.2f} ms a point", "3 ms")
    report("  an invoice", f"{document_bytes / len(POINTS) / 1000:.1f} kB")


def scale():
    """In a process of its own, so that the memory is all its own."""
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        Path(name, "state").mkdir()
        pool.submit(measure, Path(name)).result()

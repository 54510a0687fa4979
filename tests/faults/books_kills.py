"""kill -9 of senders, closers and workers on the books. The long run: python -m tests.faults.books_kills"""

import argparse
import random
import subprocess
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

from tests.support.audit import distinct_documents, owed
from tests.support.cluster import GRIDBILL
from tests.support.installation import Installation
from tests.support.loads import billed_from_files, contract, flat
from tests.support.simulator import rulebook

POINTS_PER_FILE = 4


def kill_again_and_again(gridbill, kills, seed):
    """Only a file whose `send` was killed is sent again, so a confirmed one that was lost would show in the audit."""
    chance, rows, readings, killed, seen = random.Random(seed), [], [], 0, set()
    worker = gridbill.worker()
    while killed < kills:
        new = [contract(f"P{len(rows) + number:04}", to="2026-06-30") for number in range(POINTS_PER_FILE)]
        # The last point of the file before is revised.
        loads = [flat(point=row["point"], import_kwh=chance.randrange(50, 140)) for row in [*rows[-1:], *new]]
        sent = [each for load in loads for each in load]
        rows, readings = rows + new, readings + sent
        for arguments in (["send", *gridbill.files(new, sent)], ["close", "2026-06"]):
            while not _survives(gridbill, arguments, chance):
                killed += 1
                if chance.random() < 0.4:
                    worker.kill()
                    worker, killed = gridbill.worker(), killed + 1
            seen.update(gridbill("tail", "invoices", "--to-end").stdout.splitlines())
    delivered = gridbill("tail", "invoices", "--to-end").stdout.splitlines()
    assert seen == set(delivered), "a document changed or went"
    documents = distinct_documents(delivered)
    assert owed(documents) == owed(billed_from_files(rows, readings, rulebook()))
    assert gridbill("tail", "rejects", "--to-end").stdout == ""
    return killed, len(readings), documents


def _survives(gridbill, arguments, chance):
    """The moment of the kill counts from when it has opened the books, since most of its life is start-up."""
    process = subprocess.Popen(
        [*GRIDBILL, *arguments], env=gridbill.environment(), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    while process.poll() is None and not _has_open(process, gridbill.books):
        time.sleep(0.005)
    try:
        _, said = process.communicate(timeout=chance.uniform(0, 0.4) if chance.random() < 0.7 else None)
    except subprocess.TimeoutExpired:
        process.kill()
        process.communicate()
        return False
    assert process.returncode == 0, said
    return True


def _has_open(process, path):
    with suppress(OSError):
        return any(each.readlink() == path for each in Path(f"/proc/{process.pid}/fd").iterdir())
    return not Path("/proc").exists()


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    for name, default in (("kills", 100), ("seed", 1)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, closing(Installation(Path(name), quiet_s=0.2)) as installation:
        kills, readings, documents = kill_again_and_again(installation, options.kills, options.seed)
    print(
        f"{kills} kills over {readings:,} readings: {len(documents)} documents. The audit passed: "
        "nothing confirmed was lost, no document changed, no number repeated or skipped."
    )

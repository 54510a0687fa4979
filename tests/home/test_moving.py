"""A backup takes an installation from the books to Kafka and back."""

import threading
from contextlib import closing
from unittest import mock

import pytest

from gridbill.errors import UserError
from gridbill.kafka.state import snapshot
from tests.support.audit import distinct_documents, owed
from tests.support.installation import Installation
from tests.support.loads import billed_from_files, contract, flat, reading
from tests.support.simulator import rulebook

pytestmark = pytest.mark.processes
POINTS = ("MAIN", "SPARE", "OTHER", "FOURTH")
ROWS = [contract(point, to="2026-06-30", backup_of="MAIN" if point == "SPARE" else None) for point in POINTS]
JUNE = [each for point in POINTS for each in flat(point=point, import_kwh=0 if point == "SPARE" else 80)]
REVISIONS = [reading("2026-06-10T10:15", point, import_kwh=150) for point in ("SPARE", "OTHER")]


def delivered(gridbill):
    return gridbill("tail", "invoices", "--to-end").stdout.encode().splitlines()


def test_books_move_to_three_partitions_and_back(broker, tmp_path):
    books, back, file = Installation(tmp_path / "books"), Installation(tmp_path / "back"), tmp_path / "all.backup"
    books.send(ROWS, JUNE)
    books("close", "2026-06")
    books("backup", file)

    with closing(Installation(tmp_path / "kafka", broker, partitions=3)) as kafka:
        kafka.worker().ready()
        with mock.patch.object(snapshot, "_write_ledger", side_effect=UserError("broken off")):
            kafka("restore", file, status=1)
        assert "a restore" in kafka("close", "2026-06", status=1).stderr
        kafka("restore", file)
        assert sorted(delivered(kafka)) == sorted(delivered(books))
        assert "not empty" in kafka("restore", file, status=1).stderr

        kafka.send([], REVISIONS)
        assert "0 documents issued" in kafka("close", "2026-06").stdout
        kafka("approve", "2026-06")
        on_kafka = delivered(kafka)
        assert owed(distinct_documents(on_kafka)) == owed(billed_from_files(ROWS, JUNE + REVISIONS, rulebook()))
        assert len(on_kafka) > len(POINTS)
        taken_while_input_flows(kafka, file)

    back("restore", file)
    assert sorted(delivered(back)) == sorted(on_kafka)
    # Each record had a reading for every point, so one moment has as many of each.
    counts = {len(back("metered", "2026-07", "--point", point).objects) for point in POINTS}
    assert len(counts) == 1
    assert 0 not in counts
    back.send([], [each | {"import_kwh": 0 if each["point"] == "SPARE" else 80} for each in REVISIONS])
    back("approve", "2026-06")
    assert owed(distinct_documents(delivered(back))) == owed(books.documents())


def taken_while_input_flows(kafka, file):
    quarters, stop = zip(*(flat("2026-07-01", "2026-08-01", point) for point in POINTS), strict=True), threading.Event()

    def flow():
        for readings in quarters:
            kafka.produce("readings", [readings])
            if stop.is_set():
                return

    kafka.produce("readings", [next(quarters)])
    sender = threading.Thread(target=flow)
    sender.start()
    try:
        kafka.run("backup", file)
    finally:
        stop.set()
        sender.join()

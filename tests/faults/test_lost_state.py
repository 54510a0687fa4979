"""Kafka loses the changelog, the journal's tail, or both. The worker refuses, and a backup saves what is left."""

import json
import shutil

import pytest

from gridbill.kafka.broker import free_port
from tests.support.damage import commit, delete_records, done, ends_of, replace
from tests.support.loads import contract, flat, reading

pytestmark = pytest.mark.processes
JUNE = "7196.13"  # 500 kW of RK and 80 kWh a quarter-hour: 3,382.00 + 2,195.71 + 1,618.42


@pytest.fixture
def invoiced(small):
    """P1's June is invoiced, and the worker has stopped."""
    send_june(small, "P1")
    worker = small.worker()
    small.wait_for("invoices", bool, "the invoice")
    assert worker.stop() == 0
    return small


def send_june(cluster, point):
    cluster.produce("contracts", [contract(point, to="2026-06-30", customer=f"of {point}")])
    cluster.produce("readings", [flat(point=point)])


def refusal(cluster):
    worker = cluster.worker()
    assert worker.process.wait(timeout=120) == 1
    assert "Traceback" not in worker.log
    return worker.log.splitlines()[-1]


def restored_documents(cluster):
    """From the backup `saved`, by way of the books, once June is approved there."""
    books = {"books": cluster.folder / "books.sqlite"}
    cluster.run("restore", "saved", **books)
    cluster.run("approve", "2026-06", **books)
    found = map(json.loads, cluster.run("tail", "invoices", "--to-end", **books).stdout.splitlines())
    return [(each["point"], each["kind"], each["total"], each["number"] == "GB01-000001") for each in found]


def test_a_changelog_that_has_lost_its_records(invoiced):
    settings, folder = invoiced.settings, invoiced.folder / "worker"
    done(settings, delete_records(settings, "changelog"))
    send_june(invoiced, "P2")

    assert "changelog partition 0 has lost records" in invoiced.run("doctor", status=1).stdout
    said = refusal(invoiced)
    assert f"{settings.topic_prefix}.changelog partition 0 does not add up" in said
    assert said.removeprefix("gridbill: ") in next(folder.glob("KEEP-THIS-FOLDER.*")).read_text()

    assert invoiced.run("backup", "saved", data_dir=folder).stdout == "saved: 2 points, 1 document.\n"
    assert restored_documents(invoiced) == [("P1", "invoice", JUNE, True), ("P2", "invoice", JUNE, False)]

    alone = invoiced.run("backup", "alone", "--data-dir", folder, kafka=f"127.0.0.1:{free_port()}")
    assert alone.stdout == "alone: 1 point, 1 document.\n"
    assert "holds only what the folders do" in alone.stderr


def test_a_journal_that_has_lost_its_tail_behind_the_committed_offset(invoiced):
    settings = invoiced.settings
    ends = done(settings, ends_of(settings, "journal"))
    done(settings, replace(settings, "journal", keep=2))
    done(settings, commit(settings, "processor", {source: end + 1000 for source, end in ends.items()}))

    said = f"{settings.topic_prefix}.journal partition 0 was deleted or truncated"
    assert said in refusal(invoiced)
    done(settings, replace(settings, "invoices"))
    found = invoiced.run("doctor", status=1).stdout
    assert said in found
    assert f"{settings.topic_prefix}.invoices has lost 1 document" in found


def test_a_number_is_not_given_again_after_the_state_is_lost(invoiced):
    settings, folder = invoiced.settings, invoiced.folder / "worker"
    done(settings, replace(settings, "changelog"))
    done(settings, replace(settings, "journal"))
    shutil.rmtree(folder)
    send_june(invoiced, "P2")
    # 30 kWh more, at 9.53 and 7.0244 € a MWh: 230.43 MWh make 2,196.00 + 1,618.63 €, which is 0.50 € more.
    invoiced.produce("readings", [reading("2026-06-10T10:15", import_kwh=110, version=1)])

    assert f"{settings.topic_prefix}.invoices holds GB01-000001" in refusal(invoiced)
    assert [each["point"] for each in invoiced.read("invoices")] == ["P1"]

    done(settings, replace(settings, "changelog"))
    shutil.rmtree(folder / "state-0.db")
    assert "--force rebuilds" in invoiced.run("backup", "saved", "--data-dir", folder, status=1).stderr
    invoiced.run("backup", "saved", "--data-dir", folder, "--force")
    assert sorted(restored_documents(invoiced)) == [
        ("P1", "correction", "0.50", False),
        ("P1", "invoice", JUNE, True),
        ("P2", "invoice", JUNE, False),
    ]

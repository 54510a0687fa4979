"""Notifiers on the books, as processes."""

import sqlite3
import subprocess
from contextlib import closing

import pytest

from gridbill.notify.ledger import Ledger
from tests.books.test_worker import AS_ON_WINDOWS
from tests.notify.made import variables
from tests.support.cluster import wait_for
from tests.support.installation import Installation
from tests.support.loads import contract, reading

pytestmark = pytest.mark.processes
# So that June is current, whatever today is.
NO_HISTORY = {"history_after_days": 36500, "gather_s": 0, "language": "en", "alert_kinds": "rk_overrun"}


def overrun(gridbill, point):
    row = contract(point, to="2026-06-30", alert_emails=["a@x.example"])
    gridbill.send([row], [reading("2026-06-10T10:15", point, import_kwh=150)])


def told(smtp):
    return [mail["Subject"].partition(":")[0] for mail in smtp.mails]


def test_of_two_notifiers_one_sends_the_other_takes_over_and_a_restore_repeats_nothing(tmp_path, smtp):
    with closing(Installation(tmp_path / "first", **variables(smtp, **NO_HISTORY))) as gridbill:
        overrun(gridbill, "BEFORE")
        worker = gridbill.worker(program=AS_ON_WINDOWS).ready()
        wait_for(lambda: worker.metric("gridbill_notifications_total", outcome="sent"), "the first mail")
        command, environment = [*AS_ON_WINDOWS, "notify", "run"], gridbill.environment(http_port=0)
        with subprocess.Popen(command, env=environment, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as alone:
            try:
                assert "notifier started" in alone.stderr.readline()
                overrun(gridbill, "BESIDE")
                wait_for(lambda: sent(gridbill) == 2, "the second mail")
                assert worker.metric("gridbill_notifications_total", outcome="sent") == 2
                worker.kill()
                overrun(gridbill, "AFTER")
                wait_for(lambda: sent(gridbill) == 3, "the takeover")
            finally:
                alone.terminate()
            assert (alone.wait(60), "Traceback" in alone.stderr.read() + worker.log) == (0, False)
        gridbill("backup", tmp_path / "backup")
    with closing(Installation(tmp_path / "restored", **variables(smtp, **NO_HISTORY))) as restored:
        restored("restore", tmp_path / "backup")
        restored.worker()
        for point in ("BEFORE", "RESTORED"):
            overrun(restored, point)
        wait_for(lambda: "RESTORED" in told(smtp), "a new alert")
    assert told(smtp) == ["BEFORE", "BESIDE", "AFTER", "RESTORED"]


def sent(gridbill):
    with closing(sqlite3.connect(gridbill.books)) as books:
        ledger = Ledger(books.execute("SELECT key, value FROM ledger"))
    return sum(each.state == "finished" for each in ledger.deliveries)


def test_loading_an_old_month_mails_nothing(tmp_path, smtp):
    with closing(Installation(tmp_path, **variables(smtp, gather_s=0))) as gridbill:
        terms = {"operator": "termming", "rate": "C2", "mrk_kw": None, "rk_kw": None, "breaker_a": 63}
        row = contract(start="2019-06-01", to="2019-06-30", alert_emails=["a@x.example"], **terms)
        gridbill.send([row], [reading("2019-06-10T10:15", import_kwh=12)])
        worker = gridbill.worker().ready()
        wait_for(lambda: worker.metric("gridbill_notifications_total", outcome="skipped"), "the alert")
        assert (worker.metric("gridbill_notifications_pending"), worker.stop(), smtp.mails) == (0, 0, [])

"""`gridbill deliver` as processes: beside each other, beside a worker, and killed."""

import subprocess
from collections import Counter
from contextlib import closing

import pytest

from tests.notify.mailing.office import carried, issue, office, row, states
from tests.support.cluster import GRIDBILL, wait_for

pytestmark = pytest.mark.processes
ROWS = [row(f"P{number}", f"C{number}", f"{number}@x.example", private=True) for number in range(4)]


def delivering(gridbill):
    command = [*GRIDBILL, "deliver", "2026-06"]
    return subprocess.Popen(command, env=gridbill.environment(), cwd=gridbill.folder, stdout=subprocess.DEVNULL)


def times_mailed(smtp):
    return sorted(Counter(name for mail in smtp.mails for name in carried(mail)).values())


@pytest.mark.parametrize("home", ["books", "kafka"])
def test_two_deliveries_beside_a_worker_and_one_after_a_restore(home, request, tmp_path, smtp):
    kafka = request.getfixturevalue("kafka") if home == "kafka" else None
    with closing(office(tmp_path / "first", smtp, kafka)) as gridbill:
        worker = gridbill.worker().ready()
        issue(gridbill, *ROWS)
        assert [each.wait(240) for each in [delivering(gridbill), delivering(gridbill)]] == [0, 0]
        assert (times_mailed(smtp), list(states(gridbill).values())) == ([1] * 4, [["sent"]] * 4)
        gridbill("backup", tmp_path / "backup")
        assert (worker.stop(), "Traceback" in worker.log) == (0, False)
    restored = office(tmp_path / "restored", smtp)
    restored("restore", tmp_path / "backup")
    assert ("4 sent before" in restored("deliver", "2026-06").stdout, len(smtp.mails)) == (True, 4)


def test_a_kill_repeats_only_the_mail_in_flight_and_a_waiting_delivery_takes_over(tmp_path, smtp):
    gridbill = office(tmp_path, smtp)
    issue(gridbill, *ROWS)
    smtp.answering.clear()
    with delivering(gridbill) as first:
        try:
            wait_for(lambda: smtp.mails, "the first mail")
            second = delivering(gridbill)
        finally:
            first.kill()
    smtp.answering.set()
    assert (second.wait(240), times_mailed(smtp)) == (0, [1, 1, 1, 2])
    assert len({mail["Message-ID"] for mail in smtp.mails}) == 4

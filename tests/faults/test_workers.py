"""Workers die, pause, come and go. Each test ends with the audit against `gridbill bill`."""

import json
import shutil
import signal
import sys

import pytest

from tests.faults.kills import kill_again_and_again
from tests.faults.workload import EAGER, Workload
from tests.support.cluster import Cluster, wait_for
from tests.support.loads import contract, flat

pytestmark = pytest.mark.processes


def shares_the_work(worker):
    lines = [json.loads(line)["message"] for line in worker.log.splitlines() if "processing partitions" in line]
    return lines and "[]" not in lines[-1] and "[0, 1, 2, 3]" not in lines[-1] and worker.get("/readyz")[0] == 200


def invoices_at_least(cluster, count):
    cluster.wait_for("invoices", lambda found: len(found) >= count, f"{count} documents")


def test_kill_9_with_the_disk_kept_and_wiped(cluster):
    _, documents = kill_again_and_again(cluster, kills=4, points=15, seed=7)
    assert len(documents) >= 15


def test_a_kept_disk_then_the_partitions_move_away_and_back(cluster):
    workload = Workload(cluster)
    for name, documents in (("first", 1), ("first", 3), ("second", 5)):
        worker = cluster.worker(name, **EAGER)
        workload.send_slice()
        invoices_at_least(cluster, documents)
        worker.ready().kill()
    cluster.worker("first", **EAGER)
    workload.audit()


def test_one_worker_to_three_and_back_under_load(cluster):
    workload = Workload(cluster, points=16, slices=40)
    first = cluster.worker("first", **EAGER).ready()
    others = [cluster.worker(name, **EAGER) for name in ("second", "third")]

    def all_share():
        workload.send_slice() if len(workload._unsent) > 20 else None
        return all(map(shares_the_work, [first, *others]))

    wait_for(all_share, "three workers to share the partitions", every_s=0.3)
    for worker in others:
        for _ in range(6):
            workload.send_slice()
        assert worker.stop() == 0
        assert "stopped before the last checkpoint" not in worker.log
    workload.audit()


def test_a_worker_paused_past_its_session_and_resumed(cluster):
    workload = Workload(cluster)
    paused = cluster.worker("paused", **EAGER | {"checkpoint_s": 2}).ready()
    workload.send_slice()
    wait_for(lambda: paused.metric("gridbill_readings_total"), "readings to be applied")
    paused.process.send_signal(signal.SIGSTOP)
    other = cluster.worker("other", **EAGER)
    workload.send_slice()
    workload.send_slice()
    invoices_at_least(cluster, 5)
    paused.process.send_signal(signal.SIGCONT)
    workload.send_slice()
    wait_for(lambda: shares_the_work(paused) and shares_the_work(other), "the resumed worker to rejoin")
    workload.audit()


def test_state_that_is_corrupt_or_another_cluster_s(cluster, kafka):
    stranger = Cluster(kafka, cluster.folder)
    try:
        foreign = stranger.worker(**EAGER)
        stranger.produce("contracts", [contract("P000", rk_kw=600)])
        stranger.produce("readings", [flat(point="P000", import_kwh=1)])
        invoices_at_least(stranger, 1)
        foreign.stop()
    finally:
        stranger.close()

    workload, worker = Workload(cluster), cluster.worker(**EAGER)
    workload.send_slice()
    invoices_at_least(cluster, 1)
    worker.ready().stop()
    assert "is not this cluster's" in worker.log
    assert list(worker.data_dir.glob("*set-aside*"))

    databases = sorted(worker.data_dir.glob("*.db"))
    (databases[0] / "CURRENT").write_text("nonsense")
    shutil.rmtree(databases[1])
    databases[1].write_text("not even a folder")
    for table in (*databases[2].glob("*.sst"), *databases[3].glob("*.sst")):
        content = table.read_bytes()
        table.write_bytes(content[:50] + bytes(200) + content[250:])
    worker = cluster.worker(**EAGER)
    workload.audit()
    assert worker.log.count("is unusable") >= 4


FAULTY = """
from gridbill.invoicing import rater
from gridbill.cli.main import run
sound = rater.rate_month
def faulty(subperiods, *rest):
    return 1 / 0 if subperiods[0].terms.contract.point == "P003" else sound(subperiods, *rest)
rater.rate_month = faulty
run()
"""


def test_an_exception_in_rating_one_point(cluster):
    workload, worker = (
        Workload(cluster, points=6, slices=1),
        cluster.worker(program=[sys.executable, "-c", FAULTY], **EAGER),
    )
    workload.send_slice()
    billed = cluster.wait_for("invoices", lambda found: len({each["point"] for each in found}) == 5, "the other points")
    assert "P003" not in {each["point"] for each in billed}
    (held,) = cluster.wait_for("notices", bool, "the hold")
    assert (held["kind"], held["point"], held["reason"]) == ("month_held", "P003", "error")
    assert worker.get("/healthz")[0] == 200
    worker.stop()
    cluster.worker(**EAGER)
    workload.audit()

"""The commands as a user runs them."""

import json
import os
import signal
import subprocess
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import pytest

from gridbill.demo.feed import last_month
from gridbill.kafka.broker import free_port, listens
from tests.cases.loader import SHARED_CASES, amounts
from tests.support.cluster import GRIDBILL, Cluster, wait_for
from tests.support.loads import contract, flat, lines_of, reading

pytestmark = pytest.mark.processes


def tailed(cluster, topic):
    return [json.loads(line) for line in cluster.run("tail", topic, "--to-end").stdout.splitlines()]


@pytest.mark.skipif(not SHARED_CASES.exists(), reason="the steel plant's readings are not ours to ship")
def test_the_steel_plant_through_gridbill_broker(tmp_path):
    (case,), port = json.loads((SHARED_CASES / "steel.json").read_text()), free_port()
    (tmp_path / "contracts.json").write_text(json.dumps(case["contracts"]))
    broker = subprocess.Popen(
        [*GRIDBILL, "broker", "--port", str(port)], stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL
    )
    try:
        with closing(Cluster(f"127.0.0.1:{port}", tmp_path)) as cluster:
            wait_for(lambda: listens(port), "the broker")
            cluster.worker()
            cluster.run("send", "--contracts", "contracts.json", SHARED_CASES.parent / "data" / "steel-2026.csv")
            cluster.wait_for("invoices", lambda found: len(found) >= 7, "seven invoices")
            invoices, alerts = tailed(cluster, "invoices"), tailed(cluster, "alerts")
    finally:
        broker.kill()
        broker.wait()
    assert (len(invoices), amounts(invoices)) == (7, case["expect"])
    penalties = {(key[-7:], code) for key, codes in case["expect"].items() for code in codes}
    raised = sorted((alert["month"], alert["kind"]) for alert in alerts if alert["state"] == "raised")
    assert [pair for pair in raised if pair[1] != "rk_warning"] == sorted(
        pair for pair in penalties if pair[1] not in ("capacity", "distribution", "losses")
    )


def test_rejects_close_force_and_rebill(cluster):
    assert tailed(cluster, "invoices") == []
    # Within grace_days on any date, so that nothing but the command closes it.
    month = next(each for back in range(1, 13) if (each := last_month().plus(-back)).number in (4, 6, 9, 11))
    first, last, end = str(month.first_day), str(month.last_day), str(month.plus(1).first_day)
    cluster.run("simulate", "--tariffs-out", "tariffs")
    decision = cluster.folder / "tariffs" / "demo.yaml"
    # An operator of its own, since a shipped decision in force would win.
    decision.write_text(decision.read_text().replace("operator: enstra", "operator: own"))
    worker = cluster.worker(grace_days=366, tariffs_dir="tariffs")
    cluster.produce("contracts", [contract(point, first, to=last, operator="own") for point in ("P1", "GAPPY")])
    bad = [b"not json", [reading(first, import_kwh=-1), *flat(first, end)]]
    cluster.produce("readings", [*bad, flat(first, f"{month}-16", point="GAPPY")])

    closed = cluster.run("close", month)
    assert closed.stdout == f"{month}: 2 points, 1 document issued, 1 held.\n"
    assert f"GAPPY {month}: held: 1440 of 2880 quarter-hours are missing" in closed.stderr
    assert sorted(reject["reason"] for reject in tailed(cluster, "rejects")) == ["negative", "not_json"]
    cluster.run("close", month, "--point", "GAPPY", "--force")
    assert [lines_of(each)["distribution"] for each in tailed(cluster, "invoices")] == ["2195.71"] * 2
    assert "another worker uses this folder" in cluster.run("worker", status=1, data_dir=worker.data_dir).stderr
    assert worker.stop() == 0

    decision.write_text(decision.read_text().replace("9.53", "10.53"))
    cluster.worker(tariffs_dir="tariffs").ready()
    assert "change A's total by +230.40 €" in cluster.run("rebill", month, "--preview").stdout
    assert len(tailed(cluster, "invoices")) == 2
    cluster.run("rebill", month, "--point", "P1")
    assert [each["total"] for each in tailed(cluster, "invoices") if each["kind"] == "correction"] == ["230.40"]


@pytest.mark.parametrize(
    ("arguments", "settings", "says"),
    [
        (["worker"], {"http_port": 0}, "cannot connect to Kafka at 127.0.0.1:"),
        (["tail", "alerts"], {}, "cannot connect to Kafka at 127.0.0.1:"),
        (["worker"], {"partitions": "many"}, "GRIDBILL_PARTITIONS: "),
        (["close", "2026-06"], {"kafka": "localhost"}, "GRIDBILL_KAFKA: must be host:port"),
        (["tail", "alerts"], {"kafka": "127.0.0.1:99999"}, "GRIDBILL_KAFKA: must be host:port"),
        (["--config", "absent.yaml", "worker"], {}, "absent.yaml: cannot read the settings"),
    ],
)
def test_no_broker_or_a_wrong_setting_gives_one_line(tmp_path, arguments, settings, says):
    (line,) = Cluster(f"127.0.0.1:{free_port()}", tmp_path).run(*arguments, status=1, **settings).stderr.splitlines()
    assert says in line


def test_bill_estimates_holds_and_says_so(tmp_path):
    cluster = Cluster("127.0.0.1:1", tmp_path)
    (tmp_path / "contracts.json").write_text(json.dumps([contract(), contract("GAPPY")]))
    (tmp_path / "readings.json").write_text(json.dumps([*flat()[3:], *flat(end="2026-06-16", point="GAPPY")]))
    bill = ("bill", "--contracts", "contracts.json", "readings.json")
    done = cluster.run(*bill, status=3)
    assert "GAPPY 2026-06: held: 1440 of 2880" in done.stderr
    assert "P1 2026-06: 3 quarter-hours estimated" in done.stderr
    assert "7,196.13" in done.stdout  # 3,382.00 + 2,195.71 + 1,618.42
    forced = [json.loads(line) for line in cluster.run(*bill, "--force", "--json").stdout.splitlines()]
    assert [(each["number"], Decimal(each["total"])) for each in forced] == [
        (f"F202606-00000{count}", Decimal("7196.13")) for count in (1, 2)
    ]


def children_of(process):
    return [int(pid) for pid in Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()]


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds processes through /proc")
def test_the_demo_leaves_nothing_behind_on_ctrl_c(tmp_path):
    temporary = tmp_path / "tmp"
    temporary.mkdir()
    demo = subprocess.Popen(
        [*GRIDBILL, "demo"],
        env=os.environ | {"TMPDIR": str(temporary)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert "power_factor" in demo.stdout.readline()
    children = children_of(demo)
    demo.send_signal(signal.SIGINT)
    _, errors = demo.communicate(timeout=60)
    assert "Traceback" not in errors
    assert len(children) == 2
    assert not [pid for pid in children if Path(f"/proc/{pid}").exists()]
    assert not list(temporary.iterdir())


def test_simulate_feeds_a_worker_and_send_warns_of_a_row_that_will_be_rejected(cluster):
    cluster.run("simulate", "--tariffs-out", "tariffs")
    worker = cluster.worker(tariffs_dir="tariffs", grace_days=0)
    simulator = subprocess.Popen([*GRIDBILL, "simulate"], env=cluster.environment(), stderr=subprocess.DEVNULL)
    try:
        invoices = cluster.wait_for("invoices", lambda found: len(found) >= 3, "last month's invoices")
    finally:
        simulator.kill()
        simulator.wait()
    assert sorted(each["point"] for each in invoices) == ["COLDSTORE-2", "OFFICES-3", "SAWMILL-1"]

    (cluster.folder / "contracts.json").write_text(json.dumps([contract(rk_kw=800)]))
    assert "1.2.6" in cluster.run("send", "--contracts", "contracts.json").stderr
    assert "no point named P1" in cluster.run("close", "2026-06", "--point", "P1", status=1).stderr
    assert [each["reason"] for each in tailed(cluster, "rejects")] == ["contract_limits"]
    assert "a contract row was rejected" in worker.log

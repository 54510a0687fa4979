"""Workers and notifiers as processes, on a real broker."""

import json
import shutil
import signal
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from standardwebhooks import Webhook

from gridbill.metering.calendar import quarter_of, start_of
from tests.notify.made import alert, text_of, variables
from tests.notify.servers import SECRET
from tests.support.cluster import GRIDBILL, wait_for

pytestmark = pytest.mark.processes
TO = "manager@sawmill.example"


def failures(cluster):
    return [json.loads(line) for line in cluster.run("notify", "failures", "--json").stdout.splitlines()]


def test_an_overrun_arrives_after_a_mail_outage_and_a_crash_that_takes_the_disk(cluster, smtp, http):
    smtp.go_down()
    settings = variables(
        smtp, http, first_retry_s=0.5, longest_retry_s=1, gather_s=0, operator_emails="desk@park.example"
    )
    settings["settle_s"] = 1
    now = start_of(quarter_of(datetime.now(UTC)) - 1)
    worker = cluster.worker(**settings)
    terms = {"customer": "C-001", "operator": "enstra", "rate": "X2", "mrk_kw": 700, "rk_kw": 550, "language": "en"}
    told = {"alert_emails": [TO], "alert_webhooks": [f"{http.url}/in"], "alert_kinds": ["rk_overrun"]}
    cluster.produce("contracts", [{"point": "SAWMILL-1", "from": f"{now:%Y-%m}-01", **terms, **told}])
    last_year = {"point": "NO-CONTRACT", "start": start_of(quarter_of(now - timedelta(days=365))), "import_kwh": 1}
    cluster.produce("readings", [last_year, {"point": "SAWMILL-1", "start": now, "import_kwh": 140.25}])

    def counted(channel, outcome):
        return worker.metric("gridbill_notifications_total", channel=channel, outcome=outcome)

    wait_for(lambda: counted("webhook", "sent") and counted("email", "retried") >= 2, "the first attempts")
    wait_for(lambda: counted("email", "skipped"), "last year's notice")
    assert worker.ready().metric("gridbill_notifications_pending") == 1
    worker.kill()
    shutil.rmtree(worker.data_dir)
    smtp.start()
    worker = cluster.worker(**settings).ready()
    wait_for(lambda: counted("email", "sent"), "the mail")
    assert worker.stop() == 0

    (raised,) = [each for each in cluster.read("alerts") if each["kind"] == "rk_overrun"]
    (mail,), ((_, headers, body),) = smtp.mails, http.posts
    assert (mail.envelope_to, headers["webhook-id"]) == ([TO], raised["id"])
    assert [part.get_content_type() for part in mail.walk()][-1] == "image/png"
    assert mail["Subject"].startswith(f"SAWMILL-1: 11 kW over reserved capacity, {raised['cost_eur']}")
    assert "Staying under 561 kW" in text_of(mail)
    assert Webhook(SECRET).verify(body, headers)["data"]["cost_eur"] == raised["cost_eur"]


@pytest.fixture
def notifiers(cluster, smtp, http):
    """Two, each with its log."""
    environment = cluster.environment(
        http_port=0, **variables(smtp, http, first_retry_s=0.5, longest_retry_s=1, gather_s=0)
    )
    started = []
    for name in ("first", "second"):
        with (path := cluster.folder / f"{name}.log").open("w") as log:
            command = [*GRIDBILL, "notify", "run"]
            started.append(
                (subprocess.Popen(command, env=environment, cwd=cluster.folder, stdout=log, stderr=log), path)
            )
    yield started
    for process, _ in started:
        process.kill()
        process.wait()


def test_two_notifiers_send_once_and_one_takes_over(cluster, notifiers, smtp, http):
    def activations(notifier):
        lines = notifier[1].read_text().splitlines()
        return [json.loads(line)["time"] for line in lines if "is the active one" in line]

    wait_for(lambda: any(map(activations, notifiers)), "an active notifier")
    smtp.refusals["typo@x.example"] = smtp.refusals["gone@x.example"] = "550 No such user"
    alerts = [alert(webhooks=[http.url]) for _ in range(20)] + [alert(emails=["typo@x.example", "gone@x.example"])]
    cluster.produce("alerts", [b"not an alert", *(each.to_json() for each in alerts * 2)])
    wait_for(lambda: len(http.posts) >= 20 and len(failures(cluster)) == 2, "the first round")

    active, standby = sorted(notifiers, key=lambda each: activations(each)[-1:], reverse=True)
    active[0].send_signal(signal.SIGTERM)
    assert active[0].wait(60) == 0
    typo, gone = (each["id"] for each in failures(cluster))
    assert f"{typo} failed: email to typo@x.example" in cluster.run("notify", "failures").stdout
    assert "nope: not among" in cluster.run("notify", "resend", "nope", status=1).stderr
    cluster.run("notify", "dismiss", gone)
    smtp.refusals.clear()
    last = alert(webhooks=[http.url])
    cluster.produce("alerts", [each.to_json() for each in [*alerts, last]])
    wait_for(lambda: any(each.headers["webhook-id"] == last.id for each in http.posts), "the takeover")
    cluster.run("notify", "resend", "--all")
    wait_for(lambda: smtp.mails, "the resent mail")

    assert failures(cluster) == []
    assert [mail.envelope_to for mail in smtp.mails] == [["typo@x.example"]]
    assert sorted(each.headers["webhook-id"] for each in http.posts) == sorted(each.id for each in [*alerts[:20], last])
    assert "Traceback" not in active[1].read_text() + standby[1].read_text()

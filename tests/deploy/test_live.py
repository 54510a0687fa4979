"""A worker, Prometheus, Alertmanager and a mail server, wired by the shipped files with only the addresses changed."""

import json
import re
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy
from types import SimpleNamespace
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import pytest
import yaml
from aiosmtpd.controller import Controller
from prometheus_client.parser import text_string_to_metric_families

from gridbill.kafka.broker import free_port, listens
from gridbill.metering.calendar import month_of, quarter_of, start_of
from tests.deploy.tools import DEPLOY, ROOT, load, output_of, panels, program, rules, running
from tests.support.cluster import Cluster, running_broker, wait_for

pytestmark = pytest.mark.processes


class Inbox(list):
    async def handle_DATA(self, _server, _session, envelope):
        self.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


def write_decision(folder, last_day):
    """A shipped decision under another name, so that this test does not expire with it."""
    text = (ROOT / "config/tariffs/enstra-0316-2026-E.yaml").read_text()
    folder.mkdir()
    (folder / "park.yaml").write_text(
        text.replace("operator: enstra", "operator: park").replace("\nto: 2027-12-31", f"\nto: {last_day}")
    )


def start_alertmanager(folder, mail_port, port):
    routing = load(DEPLOY / "alertmanager/alertmanager.yml")
    routing["global"]["smtp_smarthost"], routing["route"]["group_wait"] = f"127.0.0.1:{mail_port}", "0s"
    (folder / "alertmanager.yml").write_text(yaml.safe_dump(routing))
    return running(
        folder / "alertmanager.log",
        program("prometheus-alertmanager", "alertmanager"),
        *(f"--config.file={folder}/alertmanager.yml", f"--storage.path={folder}/alertmanager"),
        *(f"--web.listen-address=127.0.0.1:{port}", "--cluster.listen-address="),
    )


def start_prometheus(folder, worker_port, alertmanager_port, port):
    config = load(DEPLOY / "prometheus/prometheus.yml")
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    config["rule_files"] = [str(DEPLOY / "prometheus" / name) for name in config["rule_files"]]
    [job], [alertmanagers] = config["scrape_configs"], config["alerting"]["alertmanagers"]
    job["static_configs"] = [{"targets": [f"127.0.0.1:{worker_port}"]}]
    alertmanagers["static_configs"] = [{"targets": [f"127.0.0.1:{alertmanager_port}"]}]
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    return running(
        folder / "prometheus.log",
        program("prometheus"),
        *(f"--config.file={folder}/prometheus.yml", f"--storage.tsdb.path={folder}/prometheus"),
        *(f"--web.listen-address=127.0.0.1:{port}", "--rules.alert.resend-delay=1s"),
    )


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    folder, inbox, now = tmp_path_factory.mktemp("live"), Inbox(), datetime.now(UTC)
    write_decision(folder / "tariffs", now.date() + timedelta(days=10))
    with ExitStack() as stack:
        mail = Controller(inbox, hostname="127.0.0.1", port=free_port())
        mail.start()
        stack.callback(mail.stop)
        stack.enter_context(start_alertmanager(folder, mail.port, alertmanager_port := free_port()))
        kafka = f"127.0.0.1:{stack.enter_context(running_broker(folder))}"
        cluster = stack.enter_context(closing(Cluster(kafka, folder, tariffs_dir=folder / "tariffs")))
        worker = cluster.worker()
        stack.enter_context(start_prometheus(folder, worker.port, alertmanager_port, port := free_port()))

        def query(expression):
            expression = expression.replace("$__rate_interval", "5m").replace("$__range", "1h")
            url = f"http://127.0.0.1:{port}/api/v1/query?{urlencode({'query': expression})}"
            try:
                with build_opener(ProxyHandler({})).open(url, timeout=30) as reply:
                    return [float(series["value"][1]) for series in json.load(reply)["data"]["result"]]
            except HTTPError as error:
                if error.code == 503:  # It is still starting.
                    return []
                pytest.fail(f"{expression}: {error.read()}")

        at_start = worker.ready().get("/metrics")[1]
        wait_for(lambda: listens(port) and query("gridbill_partitions_owned") == [4], "the first scrape")
        quarter = quarter_of(now)
        terms = {"customer": "C", "operator": "park", "rate": "X2", "mrk_kw": 700, "rk_kw": 500}
        cluster.produce("contracts", [{"point": "MILL", "from": month_of(quarter).first_day, **terms}])
        wait_for(lambda: worker.metric("gridbill_contracts_running"), "the contract")
        cluster.produce(
            "readings", [{"point": "MILL", "start": start_of(quarter).isoformat(), "import_kwh": 140}, b"?"]
        )
        wait_for(lambda: query("gridbill_alert_latency_seconds_count > 0"), "the alert's scrape")
        yield SimpleNamespace(cluster=cluster, worker=worker, query=query, inbox=inbox, at_start=at_start)


def test_prometheus_sees_what_happened(live):
    [alert] = live.cluster.read("alerts")
    wait_for(lambda: live.query("sum(gridbill_rejects_total)") == [1], "the reject's scrape")
    assert live.query('gridbill_readings_total{outcome="applied"}') == [1]
    assert live.query('gridbill_point_peak_ratio{point="MILL"}') == [pytest.approx(560 / 500)]
    assert live.query("sum(gridbill_alerts_open_euros)") == [float(alert["cost_eur"])]
    assert live.query("gridbill_recovery_duration_seconds")[0] > 0


@pytest.mark.parametrize("panel", panels(), ids=lambda panel: panel["title"])
def test_every_dashboard_query_has_an_answer(live, panel):
    [source] = load(DEPLOY / "grafana/provisioning/datasources/prometheus.yml")["datasources"]
    assert panel["datasource"]["uid"] == source["uid"]
    assert panel["targets"]
    for target in panel["targets"]:
        assert live.query(target["expr"]), target["expr"]


def test_the_rules_name_only_metrics_that_exist(live):
    names = {name for rule in rules() for name in re.findall(r"\b(?:gridbill|process)_\w+", rule["expr"])}
    assert len(names) > 10
    assert [name for name in names if not live.query(name)] == []


def test_metrics_follow_the_conventions_and_are_documented_and_there_from_the_start(live):
    def names(text):
        return set(re.findall(r"^# TYPE (gridbill_\w+)", text, re.MULTILINE))

    text = live.worker.get("/metrics")[1]
    output_of(program("promtool"), "check", "metrics", stdin=text)
    documented = re.findall(r"`(gridbill_\w+)", (ROOT / "docs/monitoring.md").read_text())
    assert names(text) == names(live.at_start) == set(documented)
    empty = [family.name for family in text_string_to_metric_families(live.at_start) if not family.samples]
    assert empty == ["gridbill_point_peak_ratio"]


def test_an_expiring_decision_reaches_the_billing_clerk_by_mail(live):
    mails = wait_for(lambda: [mail for mail in live.inbox if "GridbillDecisionExpiring" in mail["Subject"]], "mail")
    assert {mail["To"] for mail in mails} == {"billing@example.com"}
    assert "price decision of park" in mails[0].get_body().get_content()

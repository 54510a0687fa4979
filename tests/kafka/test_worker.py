"""A whole worker and the commands, on a secured broker."""

import json
import shlex
from contextlib import closing
from itertools import pairwise

import pytest
from aiokafka.admin import NewTopic

from gridbill.kafka import clients
from gridbill.settings.model import Settings
from tests.kafka.front import PASSWORD, USER
from tests.support.cluster import Cluster

pytestmark = pytest.mark.processes
CONTRACT = (
    "- {point: MILL, from: 2026-05-04, to: 2026-05-04, customer: C, operator: enstra, rate: X2,"
    " mrk_kw: 700, rk_kw: 500}"
)


def installation(address, folder, **security):
    variables = {f"kafka_security__{name}": value for name, value in security.items()}
    return closing(Cluster(address, folder, partitions=2, **variables))


def tail(cluster, topic):
    return [json.loads(line) for line in cluster.run("tail", topic, "--to-end").stdout.splitlines()]


def create_as_printed(settings, commands):
    topics = []
    for words in map(shlex.split, commands):
        options = list(pairwise(words))
        configs = dict(value.split("=") for name, value in options if name == "--config")
        name, partitions, replicas = (
            dict(options)[flag] for flag in ("--topic", "--partitions", "--replication-factor")
        )
        topics.append(NewTopic(name, int(partitions), int(replicas), topic_configs=configs))

    async def create():
        async with clients.admin(settings) as admin:
            await admin.create_topics(topics)

    clients.run_client(settings, create())
    return {topic.name.rpartition(".")[2]: topic for topic in topics}


def test_bills_over_mutual_tls_and_scram_and_logs_no_password(secured, keys, tmp_path):
    address, _ = secured("mutual", "SCRAM-SHA-512")
    files = {"ca_file": keys.ca, "cert_file": keys.cert, "key_file": keys.key, "password_file": keys.password}
    (tmp_path / "contracts.yaml").write_text(CONTRACT)
    rows = (f"MILL,2026-05-04T{quarter // 4:02}:{quarter % 4 * 15:02}:00+02:00,150" for quarter in range(96))
    (tmp_path / "readings.csv").write_text("\n".join(["point,start,import_kwh", *rows]))
    with installation(address, tmp_path, sasl_mechanism="SCRAM-SHA-512", username=USER, **files) as cluster:
        worker = cluster.worker(log_level="debug")
        cluster.run("send", "--contracts", "contracts.yaml", "readings.csv")
        worker.ready()
        cluster.run("close", "2026-05")
        [invoice] = tail(cluster, "invoices")
        assert (float(invoice["usage"]["import_kwh"]), float(invoice["usage"]["peak_kw"])) == (96 * 150, 600)
        assert worker.stop() == 0
    assert "Authenticated as gridbill via SCRAM-SHA-512" in worker.log
    assert PASSWORD not in worker.log


def test_prints_the_topics_it_may_not_create_and_runs_once_they_exist(secured, keys, tmp_path):
    address, front = secured("mutual")
    security = {"ca_file": keys.ca, "cert_file": keys.cert_and_key}
    with installation(address, tmp_path, **security) as cluster:
        front.creates_topics = False
        refusal, *commands = cluster.run("worker", status=1, http_port=0, retention_days=2).stderr.splitlines()
        assert "would not create topics (TopicAuthorizationFailedError)" in refusal

        front.creates_topics = True
        topics = create_as_printed(Settings(kafka=address, kafka_security=security), commands)
        front.creates_topics = False

        assert topics["journal"].num_partitions == topics["changelog"].num_partitions == 2
        assert topics["readings"].topic_configs["retention.ms"] == "172800000"
        assert topics["invoices"].topic_configs["retention.ms"] == "-1"
        assert topics["changelog"].topic_configs["cleanup.policy"] == "compact"
        assert cluster.worker().ready().stop() == 0


@pytest.mark.parametrize(
    ("authority", "password", "cause"),
    [("strange_ca", PASSWORD, "certificate is not trusted"), ("ca", "mistyped", f"refused the login of {USER}")],
    ids=["certificate", "password"],
)
def test_it_says_why_it_cannot_connect(secured, keys, tmp_path, authority, password, cause):
    address, _ = secured("server", "PLAIN")
    login = {"sasl_mechanism": "PLAIN", "username": USER, "password": password}
    with installation(address, tmp_path, ca_file=getattr(keys, authority), **login) as cluster:
        log = cluster.run("worker", status=1, http_port=0, log_level="debug").stderr
    assert cause in log.splitlines()[-1]
    assert password not in log

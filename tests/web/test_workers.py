"""The pages of real workers, on a real broker."""

import json
import re
import urllib.error
import urllib.request

import pytest

from gridbill.agents.node import own_url
from gridbill.kafka import recent
from gridbill.kafka.clients import run_client
from gridbill.kafka.topics import ensure_topics
from gridbill.settings.model import Settings
from gridbill.stored.journal import partition_of
from tests.support.cluster import wait_for
from tests.web.park import BEARER, TOKEN, contract, reading, readings


def ask(worker, path):
    """The answer, or nothing while it is unavailable."""
    request = urllib.request.Request(f"{worker.url}/api/v1/{path}", headers=BEARER)
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as error:
        if error.code not in (404, 503):
            raise
        return {}


@pytest.mark.processes
def test_two_workers_answer_for_each_other_and_one_takes_over(cluster):
    points = ["A", "D"]
    assert {partition_of(point, 2) for point in points} == {0, 1}
    workers = [cluster.worker(name, partitions=2, web__token=TOKEN) for name in ("one", "two")]
    for worker in workers:
        worker.ready()
    cluster.produce("contracts", [contract(point, first_day="2026-05-01", to="2026-05-31") for point in points])
    may = {"first": "2026-05-01T00:00", "until": "2026-06-01T00:00", "peaks": {"2026-05-12T09:00": 510}}
    cluster.produce("readings", [*(readings(point, **may) for point in points), reading("A", "2026-05-01T00:07", 1)])

    def shows_everything(worker):
        views = [ask(worker, f"points/{point}") for point in points]
        return (
            all(view.get("documents") and view.get("alerts") for view in views)
            and ask(worker, "site").get("penalties_eur") == "676.40"
            and len(ask(worker, "rejects").get("rejects", ())) == 1
        )

    for worker in workers:
        wait_for(lambda worker=worker: re.search(r"partitions \[\d\] of 2", worker.log), "each to have one partition")
    for worker in workers:
        wait_for(lambda worker=worker: shows_everything(worker), "both points on one worker's pages", every_s=0.5)
        for point in points:
            path = f"points/{point}/documents/{ask(worker, f'points/{point}')['documents'][0]['id']}.json"
            assert wait_for(lambda worker=worker, path=path: ask(worker, path), "the invoice")["point"] == point
    workers[0].kill()
    wait_for(lambda: shows_everything(workers[1]), "the survivor to show both points", every_s=0.5)


@pytest.mark.processes
def test_topics_are_read_a_bounded_way_back_and_then_onwards(cluster):
    reader = recent.Recent(cluster.settings)
    run_client(cluster.settings, ensure_topics(cluster.settings))

    def values(work):
        return [int(value) for _, value in run_client(cluster.settings, work)]

    assert values(reader.rejects()) == []
    cluster.produce("rejects", range(500))
    cluster.produce("rejects", [500])
    assert values(reader.rejects()) == list(range(451, 501))
    cluster.produce("rejects", [501, 502])
    assert values(reader.rejects()) == values(reader.rejects()) == list(range(453, 503))

    for number in range(12):
        cluster.produce("alerts", [number], key=f"P{number % 6}".encode())
    assert [values(reader.alerts(f"P{number}")) for number in range(6)] == [[n, n + 6] for n in range(6)]


@pytest.mark.parametrize(
    ("changes", "url"),
    [
        ({}, "http://127.0.0.1:8066"),
        ({"http_host": "::1"}, "http://[::1]:8066"),
        ({"http_host": "0.0.0.0", "kafka": "127.0.0.1:9092"}, "http://127.0.0.1:8066"),
        ({"http_host": "0.0.0.0", "web": {"worker_url": "http://worker-1:80/"}}, "http://worker-1:80"),
    ],
)
def test_the_address_given_to_other_workers(changes, url):
    assert own_url(Settings(**changes)) == url

"""An installation that was set up before there were samples, and has no right to their topic."""

import sys
from contextlib import closing

import pytest

from gridbill.kafka import clients
from gridbill.kafka.topics import ensure_topics
from tests.support.installation import Installation
from tests.support.loads import contract, flat

pytestmark = pytest.mark.processes
# The embedded broker has no access control, so the client is made to meet Kafka's refusal.
MAY_NOT_READ = """
from aiokafka import AIOKafkaConsumer
from aiokafka.errors import TopicAuthorizationFailedError
from gridbill.cli.main import run

async def getmany(self, *arguments, fetch=AIOKafkaConsumer.getmany, **options):
    for partition in self.assignment():
        if partition.topic.endswith(".samples"):
            raise TopicAuthorizationFailedError(partition.topic)
    return await fetch(self, *arguments, **options)

AIOKafkaConsumer.getmany = getmany
run()
"""


@pytest.mark.parametrize("may_create", [False, True], ids=["may not create it", "may not read it"])
def test_it_warns_and_bills_as_before(secured, keys, tmp_path, may_create):
    address, front = secured("server")
    with closing(Installation(tmp_path, address, partitions=1, kafka_security__ca_file=keys.ca)) as gridbill:
        settings = type(gridbill.settings)(
            kafka=address,
            topic_prefix=gridbill.settings.topic_prefix,
            partitions=1,
            kafka_security={"ca_file": keys.ca},
        )
        clients.run_client(settings, ensure_topics(settings, if_allowed=["replies"]))
        front.creates_topics = may_create
        worker = gridbill.worker(program=[sys.executable, "-c", MAY_NOT_READ]).ready()
        gridbill.send([contract(to="2026-06-01")], flat(end="2026-06-02"))
        gridbill("close", "2026-06")
        assert len(gridbill.documents()) == 1
        assert any('"warning"' in line and "samples" in line for line in worker.log.splitlines())
        if not may_create:
            (tmp_path / "samples.csv").write_text("point,at,import_kw\nP1,2026-06-01T10:00:00Z,1\n")
            assert "--create --topic" in gridbill("send", "--samples", tmp_path / "samples.csv", status=1).stderr

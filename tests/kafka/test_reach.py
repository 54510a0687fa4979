"""Some brokers are hung or dead, and the others must do."""

import socket
from contextlib import closing

import pytest

from gridbill.errors import UserError
from gridbill.kafka import reach
from gridbill.kafka.broker import free_port
from gridbill.kafka.home import KafkaHome
from gridbill.kafka.topics import ensure_topics

pytestmark = pytest.mark.processes


@pytest.fixture
def hung_port():
    with closing(socket.create_server(("127.0.0.1", 0), backlog=1000)) as silent:
        yield silent.getsockname()[1]


async def there_and_back(settings):
    home = KafkaHome(settings)
    try:
        await home.write_ledger([(b"key", b"value")])
        assert [value async for value in home.follow("deliveries", to_end=True)] == [b"value"]
    finally:
        await home.close()


async def test_hung_and_dead_addresses_beside_one_that_answers(small, hung_port):
    small.settings.kafka = f"127.0.0.1:{hung_port},127.0.0.1:{free_port()},{small.settings.kafka}"
    await there_and_back(small.settings)


async def test_dead_brokers_that_the_metadata_still_lists(behind, pretence):
    behind.settings.replication, pretence.ghost_ports = 1, [free_port() for _ in range(9)]
    await there_and_back(behind.settings)


async def test_a_hung_broker_that_the_metadata_still_lists(behind, pretence, hung_port, monkeypatch):
    monkeypatch.setattr(reach, "_METADATA_PATIENCE_S", [0.2] * 100)
    behind.settings.replication, pretence.ghost_ports = 1, [hung_port]
    await there_and_back(behind.settings)


async def test_each_cause_is_given_when_none_answers(small, hung_port, monkeypatch):
    monkeypatch.setattr(reach, "CONNECT_TIMEOUT_S", 0.5)
    small.settings.kafka = f"127.0.0.1:{hung_port},127.0.0.1:{free_port()}"
    with pytest.raises(UserError, match=r"no answer in 0\.5 s.*nothing listens there"):
        await ensure_topics(small.settings)

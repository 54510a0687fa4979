"""What the pages and the metrics may see of a running worker."""

import socket
from collections.abc import Mapping
from typing import cast

import faust
from faust.assignor import PartitionAssignor

from gridbill.agents.processor import Processor
from gridbill.billing.partition import Partition
from gridbill.kafka.home import KafkaHome
from gridbill.kafka.recent import Recent
from gridbill.kafka.topics import topic_name
from gridbill.settings.model import Settings
from gridbill.web.worker import Stamped


def own_url(settings: Settings) -> str:
    """Where other workers reach this one's HTTP server."""
    if settings.web.worker_url:
        return settings.web.worker_url
    host = settings.http_host
    if host in ("0.0.0.0", "::", ""):
        host = _address_towards_kafka(settings, socket.AF_INET6 if host == "::" else socket.AF_INET)
    return f"http://{f'[{host}]' if ':' in host else host}:{settings.http_port}"


def _address_towards_kafka(settings: Settings, family: socket.AddressFamily) -> str:
    """The other workers are on the network that the brokers are on. Connecting a UDP socket sends nothing."""
    host, _, port = settings.kafka.split(",")[0].rpartition(":")
    try:
        with socket.socket(family, socket.SOCK_DGRAM) as probe:
            probe.connect((host.strip("[]"), int(port)))
            return str(probe.getsockname()[0])
    except OSError:
        return socket.gethostname()


class Node:
    """Empty until `attach`: the HTTP server is up before Kafka is."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._app: faust.App | None = None
        self._processor: Processor | None = None
        self._recent = Recent(settings)
        self.partition_count = 0
        self.home = KafkaHome(settings)

    def attach(self, app: faust.App, processor: Processor, partition_count: int) -> None:
        self._app, self._processor = app, processor
        self.partition_count = partition_count

    @property
    def partitions(self) -> Mapping[int, Partition]:
        return self._processor.partitions if self._processor else {}

    def owners(self) -> Mapping[int, str]:
        if self._app is None:
            return {}
        journal, own = topic_name(self._settings, "journal"), str(self._app.conf.canonical_url)
        shares = cast(PartitionAssignor, self._app.assignor).external_topics_metadata()
        return {number: url for url, topics in shares.items() if url != own for number in topics.get(journal, ())}

    async def recent_alerts(self, point: str) -> list[Stamped]:
        return await self._recent.alerts(point)

    async def recent_rejects(self) -> list[Stamped]:
        return await self._recent.rejects()

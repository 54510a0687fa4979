"""The latest alerts and rejects, read from their topics when a page asks. In between, no client is connected."""

import asyncio
from collections import deque
from dataclasses import dataclass, field
from typing import Any

from aiokafka import TopicPartition
from aiokafka.partitioner import DefaultPartitioner

from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.log import OutsideLog, read_log
from gridbill.kafka.topics import Role, partition_counts, topic_name
from gridbill.settings.model import Settings
from gridbill.web.problems import UnavailableError
from gridbill.web.worker import ALERTS_KEPT, REJECTS_KEPT, Stamped

ALERTS_SEARCHED = 100_000  # records of the point's partition
_POINTS_REMEMBERED = 100
_READERS = 2


@dataclass
class _Trail:
    """What has been found so far, so that a page which refreshes reads only what is new."""

    found: deque[Stamped]
    next_offsets: dict[int, int] = field(default_factory=dict)


class Recent:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._counts: dict[Role, int] = {}
        self._alerts: dict[str, _Trail] = {}
        self._rejects = _Trail(deque(maxlen=REJECTS_KEPT))
        self._readers = asyncio.Semaphore(_READERS)

    async def alerts(self, point: str) -> list[Stamped]:
        trail = self._alerts[point] = self._alerts.pop(point, _Trail(deque(maxlen=ALERTS_KEPT)))
        if len(self._alerts) > _POINTS_REMEMBERED:
            del self._alerts[next(iter(self._alerts))]
        return await self._extended(trail, "alerts", point.encode(), ALERTS_SEARCHED)

    async def rejects(self) -> list[Stamped]:
        return await self._extended(self._rejects, "rejects", None, REJECTS_KEPT)

    async def _extended(self, trail: _Trail, role: Role, key: bytes | None, look_back: int) -> list[Stamped]:
        try:
            async with self._readers, clients.consumer(self._settings, fetch_wait_ms=20) as reader:
                for number in await self._partitions(role, key):
                    source = TopicPartition(topic_name(self._settings, role), number)
                    await _read_on(reader, source, trail, key, look_back)
        except (UserError, OutsideLog, *clients.BROKER_TROUBLE):
            raise UnavailableError("Kafka does not answer.") from None
        return list(trail.found)

    async def _partitions(self, role: Role, key: bytes | None) -> list[int]:
        if role not in self._counts:
            async with clients.admin(self._settings) as admin:
                self._counts = await partition_counts(admin, self._settings)
        numbers = list(range(self._counts.get(role, 0)))
        return [DefaultPartitioner()(key, numbers, numbers)] if key and numbers else numbers


async def _read_on(reader: Any, source: TopicPartition, trail: _Trail, key: bytes | None, look_back: int) -> None:
    reader.assign([source])
    beginning = (await reader.beginning_offsets([source]))[source]
    end = (await reader.end_offsets([source]))[source]
    start = max(beginning, end - look_back, trail.next_offsets.get(source.partition, 0))
    async for records in read_log(reader, source, start):
        trail.found.extend((each.timestamp, each.value) for each in records if each.value and key in (None, each.key))
        trail.next_offsets[source.partition] = records[-1].offset + 1
        await asyncio.sleep(0)

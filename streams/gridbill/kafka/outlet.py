"""Sends without waiting, and knows whether everything has arrived."""

import asyncio
import logging
from collections.abc import Sequence
from typing import Any

from aiokafka.errors import TopicAuthorizationFailedError, UnknownTopicOrPartitionError

from gridbill.kafka.topics import Role, topic_name
from gridbill.settings.model import Settings
from gridbill.stored import journal

_NO_SUCH_RIGHT = (TopicAuthorizationFailedError, UnknownTopicOrPartitionError)
log = logging.getLogger(__name__)


class Outlet:
    """After a failure `delivered` raises for good: make a new outlet, and send again."""

    def __init__(self, settings: Settings, public_producer: Any, internal_producer: Any) -> None:
        self._settings = settings
        self._public = public_producer
        self._internal = internal_producer
        self._flying: set[asyncio.Future[Any]] = set()
        self._failure: BaseException | None = None

    def fresh(self) -> "Outlet":
        return Outlet(self._settings, self._public, self._internal)

    async def publish(self, role: Role, point: str | None, value: bytes) -> None:
        self._track(await self._public.send(topic_name(self._settings, role), value, point.encode() if point else None))

    async def reply(self, values: Sequence[bytes]) -> None:
        """A worker may have no right to this topic, and must bill all the same."""
        topic = topic_name(self._settings, "replies")
        try:
            for value in values:
                self._track(await self._public.send(topic, value), optional=True)
        except _NO_SUCH_RIGHT as error:
            log.warning("a question went unanswered, as %s cannot be written: %r", topic, error)

    async def journal(self, partition: int, record: journal.Record | bytes) -> asyncio.Future[Any]:
        value = record if isinstance(record, bytes) else journal.encode(record)
        return self._track(await self._internal.send(topic_name(self._settings, "journal"), value, partition=partition))

    async def delivered(self) -> None:
        if self._flying:
            await asyncio.wait(self._flying)
        self.raise_if_failed()

    def raise_if_failed(self) -> None:
        if self._failure:
            raise self._failure

    def _track(self, delivery: asyncio.Future[Any], *, optional: bool = False) -> asyncio.Future[Any]:
        self._flying.add(delivery)
        delivery.add_done_callback(self._landed_if_allowed if optional else self._landed)
        return delivery

    def _landed_if_allowed(self, delivery: asyncio.Future[Any]) -> None:
        if delivery.cancelled() or not isinstance(delivery.exception(), _NO_SUCH_RIGHT):
            self._landed(delivery)
        self._flying.discard(delivery)

    def _landed(self, delivery: asyncio.Future[Any]) -> None:
        self._flying.discard(delivery)
        failure = TimeoutError("a send was abandoned") if delivery.cancelled() else delivery.exception()
        self._failure = self._failure or failure

"""Kafka clients, all with the same brokers and security."""

import asyncio
import logging
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeVar

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.errors import GroupAuthorizationFailedError, KafkaError, TopicAuthorizationFailedError

from gridbill.errors import UserError
from gridbill.kafka import reach
from gridbill.kafka.reach import BROKER_TROUBLE as BROKER_TROUBLE
from gridbill.kafka.reach import REQUEST_TIMEOUT_MS as REQUEST_TIMEOUT_MS
from gridbill.kafka.reach import connection as connection
from gridbill.settings.model import Settings

_T = TypeVar("_T")


class _Admin(AIOKafkaAdminClient):  # type: ignore[misc]
    """Asks a broker that has answered. aiokafka draws one by chance, and gives up if that one has just died."""

    def __init__(self, settings: Settings, options: dict[str, Any], answering: Any) -> None:
        super().__init__(**options, request_timeout_ms=REQUEST_TIMEOUT_MS)
        self._settings, self._options, self._answering = settings, options, answering

    async def send(self, request: Any) -> Any:
        """A request that any broker can answer, and that may be repeated."""
        try:
            return await self._answering.send(request)
        except BROKER_TROUBLE:
            self._answering.close()
            _, self._answering = await reach.first_answering(self._settings, self._options)
            return await self._answering.send(request)

    async def stop(self) -> None:
        self._answering.close()
        await self.close()

    async def _send_request(self, request: Any, node_id: int | None = None) -> Any:
        return await (self.send(request) if node_id is None else super()._send_request(request, node_id))


@asynccontextmanager
async def _running(client: Any) -> AsyncIterator[Any]:
    try:
        reach.refresh_past_hung_brokers(client.client if isinstance(client, AIOKafkaProducer) else client._client)
        await asyncio.wait_for(client.start(), reach.CONNECT_TIMEOUT_S)
        yield client
    finally:
        with suppress(*BROKER_TROUBLE):
            await asyncio.wait_for(client.stop(), 2)


@asynccontextmanager
async def admin(settings: Settings) -> AsyncIterator[Any]:
    options = connection(settings)
    address, answering = await reach.first_answering(settings, options)
    async with _running(_Admin(settings, options | {"bootstrap_servers": address}, answering)) as client:
        yield client


@asynccontextmanager
async def producer(settings: Settings, *, compressed: bool = False) -> AsyncIterator[Any]:
    """Not idempotent, which the embedded broker lacks: every reader here knows a repeat by its id or position."""
    client = AIOKafkaProducer(
        **await reach.options_for_answering(settings),
        acks="all",
        compression_type="zstd" if compressed else None,
        max_batch_size=512_000,
        request_timeout_ms=REQUEST_TIMEOUT_MS,
    )
    async with _running(client):
        yield client


@asynccontextmanager
async def consumer(
    settings: Settings,
    *topics: str,
    group: str | None = None,
    resets: bool = True,
    committed_only: bool = True,
    fetch_wait_ms: int = 200,
) -> AsyncIterator[Any]:
    """With no group, assign partitions to it. A position that the log lacks is an error, unless a group `resets`."""
    session_ms = int(settings.session_timeout_s * 1000)
    client = AIOKafkaConsumer(
        **await reach.options_for_answering(settings),
        group_id=group,
        enable_auto_commit=False,
        auto_offset_reset="earliest" if group and resets else "none",
        isolation_level="read_committed" if committed_only else "read_uncommitted",
        fetch_max_wait_ms=fetch_wait_ms,
        session_timeout_ms=session_ms,
        heartbeat_interval_ms=heartbeat_ms(settings),
        request_timeout_ms=max(REQUEST_TIMEOUT_MS, session_ms + 5000),
        metadata_max_age_ms=30_000,
    )
    async with _running(client):
        if topics:
            client.subscribe(topics)  # Not before: the start would then wait out a whole rebalance.
        yield client


def heartbeat_ms(settings: Settings) -> int:
    return min(int(settings.session_timeout_s * 1000) // 4, 3000)


def run_client(settings: Settings, work: Coroutine[Any, Any, _T]) -> _T:
    """Run a command's work against the broker, with broker trouble as one line."""
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)
    try:
        return asyncio.run(work)
    except (KafkaError, TimeoutError) as error:
        raise UserError(failure_text(settings, error)) from None


def failure_text(settings: Settings, error: BaseException) -> str:
    if isinstance(error, TopicAuthorizationFailedError | GroupAuthorizationFailedError):
        return no_right_text(settings, ", ".join(map(str, error.args)) or "a topic or group")
    return f"Kafka at {settings.kafka} failed: {error!r}"


def no_right_text(settings: Settings, names: str) -> str:
    return f"Kafka at {settings.kafka} denies this user a right to {names}. `gridbill doctor` says which to grant."

"""Kafka clients, all with the same brokers and security."""

import asyncio
import logging
import ssl
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeVar

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.errors import KafkaError

from gridbill.errors import UserError
from gridbill.settings.model import Settings
from gridbill.settings.secrets import reveal

REQUEST_TIMEOUT_MS = 20_000
CONNECT_TIMEOUT_S = 10
# What a broker that is away, slow or refusing looks like.
BROKER_TROUBLE = (KafkaError, OSError, TimeoutError)
_T = TypeVar("_T")


def connection(settings: Settings) -> dict[str, Any]:
    security = settings.kafka_security
    options: dict[str, Any] = {"bootstrap_servers": settings.kafka, "client_id": "gridbill"}
    tls = security.tls or security.ca_file or security.cert_file
    if tls:
        try:
            options["ssl_context"] = context = ssl.create_default_context(cafile=security.ca_file)
            if security.cert_file:
                context.load_cert_chain(security.cert_file, security.key_file, password="")
        except OSError as error:
            files = ", ".join(str(file) for file in (security.ca_file, security.cert_file, security.key_file) if file)
            raise UserError(f"kafka_security: cannot load {files}: {error}") from None
    if security.sasl_mechanism:
        options["sasl_mechanism"] = security.sasl_mechanism
        options["sasl_plain_username"] = security.username
        options["sasl_plain_password"] = reveal(security.password, security.password_file)
        if not options["sasl_plain_password"]:
            raise UserError(f"{security.password_file}: the Kafka password is empty")
    options["security_protocol"] = ("SASL_" if security.sasl_mechanism else "") + ("SSL" if tls else "PLAINTEXT")
    return options


@asynccontextmanager
async def _running(settings: Settings, client: Any) -> AsyncIterator[Any]:
    try:
        try:
            await asyncio.wait_for(client.start(), CONNECT_TIMEOUT_S)
        except BROKER_TROUBLE as error:
            cause = "" if isinstance(error, TimeoutError) or "bootstrap" in str(error) else f" ({error})"
            raise UserError(
                f"cannot connect to Kafka at {settings.kafka}{cause}. "
                "Check GRIDBILL_KAFKA and kafka_security, or start one with `gridbill broker`."
            ) from None
        yield client
    finally:
        with suppress(*BROKER_TROUBLE):
            await asyncio.wait_for(client.stop() if hasattr(client, "stop") else client.close(), 2)


def admin(settings: Settings) -> Any:
    return _running(settings, AIOKafkaAdminClient(**connection(settings), request_timeout_ms=REQUEST_TIMEOUT_MS))


def producer(settings: Settings, *, compressed: bool = False) -> Any:
    """Not idempotent, which the embedded broker lacks: every reader here knows a repeat by its id or position."""
    client = AIOKafkaProducer(
        **connection(settings),
        acks="all",
        compression_type="zstd" if compressed else None,
        max_batch_size=512_000,
        request_timeout_ms=REQUEST_TIMEOUT_MS,
    )
    return _running(settings, client)


@asynccontextmanager
async def consumer(
    settings: Settings, *topics: str, group: str | None = None, fetch_wait_ms: int = 200
) -> AsyncIterator[Any]:
    """With no group, assign partitions to it; a position that the log no longer holds is then an error."""
    session_ms = int(settings.session_timeout_s * 1000)
    client = AIOKafkaConsumer(
        **connection(settings),
        group_id=group,
        enable_auto_commit=False,
        auto_offset_reset="earliest" if group else "none",
        isolation_level="read_committed",
        fetch_max_wait_ms=fetch_wait_ms,
        session_timeout_ms=session_ms,
        heartbeat_interval_ms=heartbeat_ms(settings),
        request_timeout_ms=max(REQUEST_TIMEOUT_MS, session_ms + 5000),
        metadata_max_age_ms=30_000,
    )
    async with _running(settings, client):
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
        raise UserError(f"Kafka at {settings.kafka} failed: {error!r}") from None

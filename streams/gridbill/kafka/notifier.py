"""Runs the notifier. Of all that run, the one that the group gives the deliveries partition does the sending."""

import asyncio
import logging
import signal
from collections.abc import Callable, Collection, Mapping
from typing import Any

from aiokafka import ConsumerRebalanceListener
from prometheus_client import CollectorRegistry, start_http_server

from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.allowances import whole_fetch
from gridbill.kafka.notifier_store import TopicStore, ledger_partition
from gridbill.kafka.notifier_turn import Turn
from gridbill.kafka.topics import ensure_topics
from gridbill.monitoring.health import Health
from gridbill.monitoring.metrics import Metrics
from gridbill.notify.channels import Channel
from gridbill.notify.configured import NOTHING_CONFIGURED, open_channels
from gridbill.notify.counts import Counts
from gridbill.notify.delivery import ChannelName
from gridbill.settings.model import Settings

_DRAIN_S = 1.5
_STOP_S = 2.8
_RESTART_S = 5
log = logging.getLogger(__name__)


async def run_notifier(settings: Settings, health: Health, metrics: Metrics, stopping: asyncio.Event) -> None:
    """Inside a worker, whose health it leaves alone. Raises only at the start, over a mistake in the settings."""
    counts, notify = Counts(metrics.registry), settings.notify
    if notify.in_worker and (notify.sends_email or notify.sends_webhooks):
        await _run_until(stopping, settings, await asyncio.to_thread(open_channels, settings), counts)
    else:
        await stopping.wait()


async def run_alone(settings: Settings) -> None:
    """Until SIGTERM or SIGINT, with the metrics on the HTTP port."""
    if not (channels := open_channels(settings)):
        raise UserError(NOTHING_CONFIGURED)
    stopping, registry = asyncio.Event(), CollectorRegistry()
    counts = Counts(registry)
    try:
        start_http_server(settings.http_port, settings.http_host, registry)
    except OSError as error:
        place = f"{settings.http_host}:{settings.http_port}"
        raise UserError(f"cannot serve metrics on {place}: {error.strerror}. Set GRIDBILL_HTTP_PORT.") from None
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    log.info("notifier started: Kafka %s, http://%s:%s/metrics", settings.kafka, settings.http_host, settings.http_port)
    await _run_until(stopping, settings, channels, counts)


async def _run_until(
    stopping: asyncio.Event, settings: Settings, channels: Mapping[ChannelName, Channel], counts: Counts
) -> None:
    if not settings.notify.operator_emails and not settings.notify.operator_webhooks:
        log.warning("nobody is told of data gaps and held months: set notify.operator_emails")
    work = asyncio.create_task(_keep_running(settings, channels, counts))
    try:
        await stopping.wait()
    finally:
        work.cancel()
        await asyncio.wait([work], timeout=_STOP_S)


async def _keep_running(settings: Settings, channels: Mapping[ChannelName, Channel], counts: Counts) -> None:
    complaint = None
    while True:
        try:
            await _be_member(settings, channels, counts)
        except Exception as error:
            expected = isinstance(error, (UserError, *clients.BROKER_TROUBLE))
            cause = str(error) if isinstance(error, UserError) else repr(error)
            if cause != complaint:
                log.warning("the notifier starts again: %s", cause, exc_info=not expected)
            complaint = cause
        await asyncio.sleep(_RESTART_S)


async def _be_member(settings: Settings, channels: Mapping[ChannelName, Channel], counts: Counts) -> None:
    await ensure_topics(settings, ("alerts", "notices", "deliveries"))
    async with (
        clients.producer(settings) as producer,
        clients.consumer(settings, group=f"{settings.topic_prefix}.notifier") as member,
    ):
        seat = _Seat(settings, member, lambda: Turn(settings, channels, TopicStore(settings, producer, member), counts))
        member.subscribe([ledger_partition(settings).topic], listener=seat)
        try:
            while True:
                await whole_fetch(member, 1000)  # Fetches nothing, but a member that never polls is dropped.
                if seat.turn:
                    seat.turn.raise_if_broken()
        finally:
            await seat.give_up()


class _Seat(ConsumerRebalanceListener):  # type: ignore[misc]
    """A rebalance waits for the turn to end, so the next notifier finds all that this one sent."""

    def __init__(self, settings: Settings, member: Any, begin_turn: Callable[[], Turn]) -> None:
        self._settings = settings
        self._member = member
        self._begin_turn = begin_turn
        self._given_up = False
        self.turn: Turn | None = None

    async def on_partitions_assigned(self, assigned: Collection[Any]) -> None:
        self._member.pause(*assigned)
        if ledger_partition(self._settings) in assigned and not self._given_up:
            log.info("this notifier is the active one")
            self.turn = self._begin_turn()

    async def on_partitions_revoked(self, revoked: Collection[Any]) -> None:
        await self._end_turn(self._settings.session_timeout_s / 2)

    async def give_up(self) -> None:
        self._given_up = True
        await self._end_turn(_DRAIN_S)

    async def _end_turn(self, patience_s: float) -> None:
        if self.turn:
            await self.turn.end(patience_s)
            self.turn = None

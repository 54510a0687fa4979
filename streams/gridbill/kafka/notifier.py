"""The notifier's turn on Kafka: it belongs to the member that the group gives the deliveries partition."""

import asyncio
from collections.abc import Callable, Collection
from typing import Any

from aiokafka import ConsumerRebalanceListener

from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.allowances import whole_fetch
from gridbill.kafka.home import KafkaHome
from gridbill.kafka.notifier_store import TopicStore, ledger_partition
from gridbill.kafka.topics import ensure_topics
from gridbill.monitoring.health import Health
from gridbill.monitoring.metrics import Metrics
from gridbill.notify.sending.service import run_in_worker
from gridbill.notify.sending.turn import DRAIN_S, Notifier, Turn
from gridbill.settings.model import Settings
from gridbill.stopping import until_first_ends


async def run_notifier(settings: Settings, health: Health, metrics: Metrics, stopping: asyncio.Event) -> None:
    """Inside a worker, whose health it leaves alone. Raises only at the start, over a mistake in the settings."""
    await until_first_ends(stopping.wait(), run_in_worker(settings, KafkaHome(settings), take_turns, metrics.registry))


async def take_turns(notifier: Notifier) -> None:
    try:
        await _be_member(notifier, notifier.settings)
    except clients.BROKER_TROUBLE as error:
        raise UserError(repr(error)) from None


async def _be_member(notifier: Notifier, settings: Settings) -> None:
    await ensure_topics(settings, ("alerts", "notices", "deliveries"))
    async with (
        clients.producer(settings) as producer,
        clients.consumer(settings, group=f"{settings.topic_prefix}.notifier") as member,
    ):
        seat = _Seat(settings, member, lambda: Turn(notifier, TopicStore(settings, producer, member)))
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
            self.turn = self._begin_turn()

    async def on_partitions_revoked(self, revoked: Collection[Any]) -> None:
        await self._end_turn(self._settings.session_timeout_s / 2)

    async def give_up(self) -> None:
        self._given_up = True
        await self._end_turn(DRAIN_S)

    async def _end_turn(self, patience_s: float) -> None:
        if self.turn:
            await self.turn.end(patience_s)
            self.turn = None

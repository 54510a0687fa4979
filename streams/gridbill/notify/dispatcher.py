"""Sends what is pending. Each recipient has a lane of its own, in which messages keep their order."""

import asyncio
import itertools
import logging
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Protocol

from msgspec.structs import replace

from gridbill import clock
from gridbill.notify.channels import Channel, Undelivered
from gridbill.notify.counts import Counts
from gridbill.notify.delivery import ChannelName, Delivery
from gridbill.notify.ledger import Entry, Request
from gridbill.notify.retry import afresh, after_failure
from gridbill.notify.slots import Slots
from gridbill.settings.notify import Notify

_AT_ONCE: dict[ChannelName, int] = {"email": 3, "webhook": 20}
_LARGEST_DIGEST = 200
log = logging.getLogger(__name__)


class Store(Protocol):
    """Each call waits until it has succeeded."""

    async def save(self, entries: Sequence[Entry]) -> None: ...

    async def forget(self, entries: Sequence[Entry]) -> None: ...

    async def confirm_turn(self) -> None:
        """Returns only while no other notifier has taken over."""


@dataclass
class _Lane:
    waiting: dict[str, Delivery] = field(default_factory=dict)
    changed: asyncio.Event = field(default_factory=asyncio.Event)


class Dispatcher:
    """A delivery is stored before its first attempt and after each. A crash between the two repeats that one."""

    def __init__(self, notify: Notify, channels: Mapping[ChannelName, Channel], store: Store, counts: Counts) -> None:
        self._notify = notify
        self._channels = channels
        self._store = store
        self._counts = counts
        self._known: dict[str, Delivery] = {}
        self._lanes: dict[str, _Lane] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._busy: set[asyncio.Task[None]] = set()
        # Retries queue apart, so that recipients known to be in trouble keep no one else waiting.
        self._slots = {(name, retry): Slots(count) for name, count in _AT_ONCE.items() for retry in (False, True)}
        self._last_turn = 0
        self._closing = False
        self._fault: BaseException | None = None

    def resume(self, deliveries: Iterable[Delivery]) -> None:
        for delivery in deliveries:
            self._note(delivery)

    async def queue(self, deliveries: Iterable[Delivery]) -> None:
        """Those seen before are dropped."""
        unseen = {delivery.id: delivery for delivery in deliveries if delivery.id not in self._known}
        numbered = [replace(each, turn=turn) for turn, each in enumerate(unseen.values(), self._last_turn + 1)]
        await self._store.save(numbered)
        self.resume(numbered)

    async def obey(self, request: Request) -> None:
        if (delivery := self._known.get(request.id)) and delivery.state != "finished":
            now_ms = clock.now_ms()
            await self._change([afresh(delivery, now_ms) if request.action == "resend" else delivery.finished(now_ms)])
        await self._store.forget([request])

    async def forget_before(self, cutoff_ms: int) -> None:
        old = [each for each in self._known.values() if each.state != "pending" and each.changed_ms < cutoff_ms]
        await self._store.forget(old)
        for delivery in old:
            self._gauge(self._known.pop(delivery.id), -1)

    def raise_if_broken(self) -> None:
        if self._fault:
            raise self._fault

    async def close(self, patience_s: float) -> None:
        """Attempts under way get this long to finish and be stored."""
        self._closing = True
        try:
            if self._busy:
                await asyncio.wait(self._busy, timeout=patience_s)
        finally:
            for task in self._tasks:
                task.cancel()
            self._counts.pending.set(0)
            self._counts.failed.set(0)

    async def _change(self, deliveries: Sequence[Delivery]) -> None:
        self.resume(deliveries)
        await self._store.save(deliveries)

    def _note(self, delivery: Delivery) -> None:
        if earlier := self._known.get(delivery.id):
            self._gauge(earlier, -1)
            if lane := self._lanes.get(earlier.address_digest):
                lane.changed.set()
                if delivery.state != "pending":
                    lane.waiting.pop(delivery.id, None)
        self._known[delivery.id] = delivery
        self._last_turn = max(self._last_turn, delivery.turn)
        self._gauge(delivery, +1)
        if delivery.state == "pending":
            self._lane(delivery.address_digest).waiting[delivery.id] = delivery

    def _gauge(self, delivery: Delivery, change: int) -> None:
        if delivery.state != "finished":
            (self._counts.pending if delivery.state == "pending" else self._counts.failed).inc(change)

    def _lane(self, name: str) -> _Lane:
        if name not in self._lanes:
            self._lanes[name] = _Lane()
            task = asyncio.create_task(self._work_off(name))
            self._tasks.add(task)
            task.add_done_callback(self._lane_ended)
        return self._lanes[name]

    def _lane_ended(self, task: asyncio.Task[None]) -> None:
        self._tasks.discard(task)
        self._busy.discard(task)
        self._fault = self._fault or (None if task.cancelled() else task.exception())

    async def _work_off(self, name: str) -> None:
        lane, task = self._lanes[name], asyncio.current_task()
        assert task is not None
        while lane.waiting and not self._closing:
            first = next(iter(lane.waiting.values()))
            lane.changed.clear()
            if (wait_ms := first.due_ms - clock.now_ms()) > 0:
                with suppress(TimeoutError):
                    async with asyncio.timeout(wait_ms / 1000):
                        await lane.changed.wait()
                continue
            async with self._slots[first.channel, first.attempts > 0].one():
                await self._store.confirm_turn()
                if not lane.changed.is_set() and not self._closing:
                    self._busy.add(task)
                    await self._attempt(_next_batch(lane))
                    self._busy.discard(task)
        del self._lanes[name]

    async def _attempt(self, batch: list[Delivery]) -> None:
        first = batch[0]
        failure = await self._send(batch)
        now_ms = clock.now_ms()
        if failure is None:
            await self._change([delivery.finished(now_ms) for delivery in batch])
            self._counts.add(first.channel, "sent", len(batch))
            return
        # The operator may have dismissed or resent one meanwhile.
        tried = [after_failure(each, failure, self._notify, now_ms) for each in batch if self._known[each.id] is each]
        for delivery in tried:
            self._counts.add(delivery.channel, "failed" if delivery.state == "failed" else "retried")
        if any(delivery.state == "failed" for delivery in tried):
            log.error("%s to %s failed: %s. See `gridbill notify failures`.", first.channel, first.to, failure)
        elif str(failure) != first.error:
            log.warning("%s to %s will be tried again: %s", first.channel, first.to, failure)
        await self._change(tried)

    async def _send(self, batch: list[Delivery]) -> Undelivered | None:
        name = batch[0].channel
        if name not in self._channels:
            return Undelivered(f"{name} is not configured on the active notifier")
        try:
            await self._channels[name].send(batch)
        except Undelivered as failure:
            return failure
        except Exception as error:  # One message must not stop the rest. The error's text could quote a secret.
            return Undelivered(f"unexpected {type(error).__name__} while sending", final=True)
        return None


def _next_batch(lane: _Lane) -> list[Delivery]:
    """When a head-end fails every meter falls silent at once: the operator gets that as one mail."""
    waiting = list(itertools.islice(lane.waiting.values(), _LARGEST_DIGEST))
    return list(itertools.takewhile(lambda each: each.for_operator and each.channel == "email", waiting)) or waiting[:1]

"""Sends what is pending, with a task for each lane."""

import asyncio
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

from msgspec.structs import replace

from gridbill import clock
from gridbill.home.questions import Questions
from gridbill.notify.channels.channel import Channel
from gridbill.notify.delivery import ChannelName, Delivery
from gridbill.notify.ledger import Entry, Order, Wish, key_of, records_of
from gridbill.notify.mailing.orders import plan
from gridbill.notify.sending.attempts import Attempts
from gridbill.notify.sending.backlog import Backlog, Lane, gathered_ms
from gridbill.notify.sending.composer import Composer
from gridbill.notify.sending.counts import Counts
from gridbill.notify.sending.lookups import Lookups
from gridbill.notify.sending.slots import Slots
from gridbill.notify.sending.store import Store
from gridbill.settings.model import Settings

Concern = Callable[[Delivery], bool]


class Dispatcher:
    """A delivery is stored before its first attempt and after each. A crash between the two repeats that one."""

    def __init__(
        self,
        settings: Settings,
        channels: Mapping[ChannelName, Channel],
        questions: Questions,
        store: Store,
        counts: Counts,
        only: Concern | None = None,
    ) -> None:
        """With `only`, it works off just the lanes of those deliveries."""
        self._gather_s = settings.notify.gather_s
        self._store = store
        self._counts = counts
        self._only = only
        self._backlog = Backlog(counts)
        composer = Composer(settings, Lookups(questions, self._backlog.pending))
        self._attempts = Attempts(settings.notify, channels, composer, self._backlog, counts)
        self._slots = Slots()
        self._writing = asyncio.Lock()  # so that a delivery's changes are stored in their order
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._busy: set[str] = set()
        self._closing = False
        self._broken: BaseException | None = None

    def resume(self, deliveries: Iterable[Delivery]) -> None:
        for delivery in deliveries:
            self._backlog.note(delivery)
            wanted = delivery.state == "pending" and (self._only is None or self._only(delivery))
            if wanted and delivery.lane not in self._tasks:
                self._tasks[delivery.lane] = asyncio.create_task(self._work_off(delivery.lane))

    async def queue(self, deliveries: Iterable[Delivery]) -> None:
        """Those seen before are dropped."""
        by_id = {each.id: each for each in deliveries if each.id not in self._backlog.known}
        unseen = self._in_turn(map(self._attempts.on_arrival, by_id.values()))
        await self.write(unseen)
        self.resume(unseen)

    async def obey(self, wishes: Sequence[Wish]) -> None:
        """All at once, so that a mail server that refuses us is tried once for them all."""
        now_ms, backlog = clock.now_ms(), self._backlog
        changed: dict[str, Delivery] = {}
        dropped: list[Delivery] = []
        for wish in wishes:
            gone: list[Delivery] = []
            if isinstance(wish, Order):
                new, gone = plan(wish, backlog.known, backlog.with_document, self._attempts.under_way, now_ms)
            elif (delivery := backlog.known.get(wish.id)) and delivery.state != "finished":
                new = [delivery.afresh(now_ms) if wish.action == "resend" else delivery.finished(now_ms, "dismissed")]
            else:
                continue
            for each in gone:
                backlog.drop(each)
                changed.pop(each.id, None)
            self.resume(new := self._in_turn(new))
            changed |= {each.id: each for each in new}
            dropped += gone
        if any(each.state == "pending" and each.channel == "email" for each in changed.values()):
            self._attempts.pause.cut_short()
            self._wake_all()
        async with self._writing:
            # In this order, a crash at any point leaves a wish that can be obeyed again.
            await self._store.write(records_of(changed.values()))
            done: list[Entry] = [*(each for each in dropped if each.id not in changed), *wishes]
            await self._store.write([(key_of(each), None) for each in done])

    async def forget_before(self, cutoff_ms: int) -> None:
        """Which documents were mailed is never forgotten."""
        known = self._backlog.known.values()
        old = [each for each in known if each.state != "pending" and each.changed_ms < cutoff_ms and not each.documents]
        for delivery in old:
            self._backlog.drop(delivery)
        async with self._writing:
            await self._store.write([(key_of(each), None) for each in old])

    async def write(self, entries: Sequence[Entry]) -> None:
        async with self._writing:
            await self._store.write(records_of(entries))

    def raise_if_broken(self) -> None:
        if self._broken:
            raise self._broken

    async def close(self, patience_s: float) -> None:
        """Attempts under way get this long to finish and be stored."""
        self._closing = True
        try:
            if self._busy:
                await asyncio.wait([self._tasks[name] for name in self._busy], timeout=patience_s)
        finally:
            for task in self._tasks.values():
                task.cancel()
            self._counts.stand_down()

    def _in_turn(self, deliveries: Iterable[Delivery]) -> list[Delivery]:
        turns = enumerate(deliveries, self._backlog.last_turn + 1)
        return [each if each.turn or each.state != "pending" else replace(each, turn=turn) for turn, each in turns]

    def _wake_all(self) -> None:
        for lane in self._backlog.lanes.values():
            lane.changed.set()

    async def _work_off(self, name: str) -> None:
        lane = self._backlog.lanes[name]
        try:
            while (batch := lane.next_batch()) and not self._closing:
                lane.changed.clear()
                if (wait_ms := self._wait_ms(batch)) > 0:
                    with suppress(TimeoutError):
                        async with asyncio.timeout(wait_ms / 1000):
                            await lane.changed.wait()
                else:
                    async with self._slots.one_for(batch[0]):
                        await self._attempt(name, lane)
            if not lane.waiting:
                del self._backlog.lanes[name]
        except Exception as error:
            self._broken = self._broken or error
        finally:
            del self._tasks[name]
            self._busy.discard(name)

    def _wait_ms(self, batch: list[Delivery]) -> float:
        paused_ms = self._attempts.pause.until_ms if batch[0].channel == "email" else 0
        due_ms = max(batch[0].due_ms, gathered_ms(batch, self._gather_s), paused_ms)
        return min(due_ms, self._attempts.lapses_ms(batch)) - clock.now_ms()

    async def _attempt(self, name: str, lane: Lane) -> None:
        """Each await may be long, so after each it looks whether the batch is still the one to send."""
        if not (batch := lane.next_batch()) or self._wait_ms(batch) > 0 or self._closing:
            return
        prepared = await self._attempts.prepare(batch)
        await self.write([])  # What was to be stored about it has been.
        await self._store.confirm_turn()
        now_next = lane.next_batch()
        # What has come for the operator meanwhile overtakes nothing.
        if (now_next[: len(batch)] if batch[0].for_operator else now_next) != batch:
            return
        if self._wait_ms(batch) <= 0 and not self._closing:
            self._busy.add(name)
            was_paused = self._attempts.pause.fault
            self.resume(changed := await self._attempts.make(now_next[: len(batch)], prepared))
            if was_paused and not self._attempts.pause.fault:
                self._wake_all()
            await self.write(changed)
            self._busy.discard(name)

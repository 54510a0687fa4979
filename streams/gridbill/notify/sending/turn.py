"""The work of the one active notifier, from when it gets the turn until it gives it up."""

import asyncio
import logging
from collections.abc import Mapping
from dataclasses import dataclass

from gridbill import clock
from gridbill.home.protocol import Home
from gridbill.home.questions import Questions
from gridbill.notify.channels.channel import Channel
from gridbill.notify.delivery import ChannelName
from gridbill.notify.ledger import Position, Start
from gridbill.notify.sending.counts import Counts
from gridbill.notify.sending.dispatcher import Concern, Dispatcher
from gridbill.notify.sending.inbox import Inbox, memory_ms
from gridbill.notify.sending.store import Arrival, Store
from gridbill.settings.model import Settings

# A stop waits this long for the attempts under way.
DRAIN_S = 1.5
_TIDY_EVERY_MS = 600_000
_ANSWER_WAIT_S = 20
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Notifier:
    """With `only` it stands in for one command: it sends those deliveries, and takes in no alerts or notices."""

    settings: Settings
    home: Home
    channels: Mapping[ChannelName, Channel]
    counts: Counts
    only: Concern | None = None


class Turn:
    """Begins from the ledger alone, so any notifier can have the next one."""

    def __init__(self, notifier: Notifier, store: Store) -> None:
        log.info("this notifier is the active one")
        self._notifier = notifier
        self._store = store
        questions = Questions(notifier.home, _ANSWER_WAIT_S)
        self._dispatcher = Dispatcher(
            notifier.settings, notifier.channels, questions, store, notifier.counts, notifier.only
        )
        self._ended = False
        self._task = asyncio.create_task(self._run())

    def raise_if_broken(self) -> None:
        self._dispatcher.raise_if_broken()
        if self._task.done() and not self._ended:
            raise (None if self._task.cancelled() else self._task.exception()) or TimeoutError("reading was abandoned")

    async def end(self, patience_s: float) -> None:
        self._ended = True  # A Kafka client may swallow the cancellation.
        self._task.cancel()
        await self._dispatcher.close(patience_s)
        await asyncio.wait([self._task], timeout=0.3)

    async def _run(self) -> None:
        settings, store, dispatcher = self._notifier.settings, self._store, self._dispatcher
        async with store.opened() as ledger:
            await store.confirm_turn()
            start, inbox = ledger.start or Start(clock.now_ms()), None
            if not self._notifier.only:
                await dispatcher.write([] if ledger.start else [start])
                inbox = Inbox(settings, self._notifier.counts, start.at_ms)
            dispatcher.resume(ledger.deliveries)
            await dispatcher.obey(ledger.wishes)
            tidy_ms = 0
            while not self._ended:
                if inbox and clock.now_ms() >= tidy_ms:
                    tidy_ms = clock.now_ms() + _TIDY_EVERY_MS
                    await store.confirm_turn()
                    await dispatcher.forget_before(clock.now_ms() - memory_ms(settings))
                wishes, arrivals = await store.fetch()
                if wishes:
                    await store.confirm_turn()
                    await dispatcher.obey(wishes)
                if inbox and arrivals and not self._ended:
                    await self._take_in(inbox, arrivals)

    async def _take_in(self, inbox: Inbox, arrivals: list[Arrival]) -> None:
        deliveries = []
        for count, (source, offset, model, json) in enumerate(arrivals, 1):
            deliveries += inbox.deliveries(model, json, f"{source} offset {offset}", clock.now_ms())
            if count % 50 == 0:
                await asyncio.sleep(0)  # Billing shares this loop.
        await self._store.confirm_turn()
        await self._dispatcher.queue(deliveries)
        reached = {each.source: each.offset + 1 for each in arrivals}
        await self._dispatcher.write([Position(source, offset) for source, offset in reached.items()])

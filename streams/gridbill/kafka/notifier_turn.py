"""The work of the one active notifier, from when the group chooses it until the next rebalance."""

import asyncio
from collections.abc import Mapping
from typing import Any

from aiokafka import TopicPartition

from gridbill import clock
from gridbill.kafka import clients
from gridbill.kafka.allowances import pace_empty_fetches, safe_start, whole_fetch
from gridbill.kafka.notifier_store import TopicStore, ledger_partition, read_ledger
from gridbill.kafka.topics import partition_counts, topic_name
from gridbill.messages.alert import Alert
from gridbill.messages.notice import Notice
from gridbill.notify.channels import Channel
from gridbill.notify.counts import Counts
from gridbill.notify.delivery import ChannelName
from gridbill.notify.dispatcher import Dispatcher
from gridbill.notify.inbox import Inbox, memory_ms
from gridbill.notify.ledger import Position, Request, Start, decode
from gridbill.settings.model import Settings

_FETCH_WAIT_MS = 500
_TIDY_EVERY_MS = 600_000


class Turn:
    """Begins from the deliveries topic alone, so it needs no disk and any worker can have the next one."""

    def __init__(
        self, settings: Settings, channels: Mapping[ChannelName, Channel], store: TopicStore, counts: Counts
    ) -> None:
        self._settings = settings
        self._store = store
        self._counts = counts
        self._dispatcher = Dispatcher(settings.notify, channels, store, counts)
        self._ledger_partition = ledger_partition(settings)
        self._offsets: dict[str, int] = {}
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
        async with clients.consumer(self._settings, fetch_wait_ms=_FETCH_WAIT_MS) as reader:
            inbox = await self._resume(reader)
            pace_empty_fetches(reader, _FETCH_WAIT_MS / 2000)
            tidy_ms = 0
            while not self._ended:
                if clock.now_ms() >= tidy_ms:
                    tidy_ms = clock.now_ms() + _TIDY_EVERY_MS
                    await self._follow_every_partition(reader)
                    await self._store.confirm_turn()
                    await self._dispatcher.forget_before(clock.now_ms() - memory_ms(self._settings))
                fetched = await whole_fetch(reader, 5000)
                await self._obey(fetched.pop(self._ledger_partition, []))
                if fetched and not self._ended:
                    await self._take_in(inbox, fetched)

    async def _resume(self, reader: Any) -> Inbox:
        ledger, self._store.read_up_to = await read_ledger(self._settings, reader)
        self._offsets = ledger.offsets
        start = ledger.start or Start(clock.now_ms())
        await self._store.confirm_turn()
        if ledger.start is None:
            await self._store.save([start])
        self._dispatcher.resume(ledger.deliveries)
        for request in ledger.requests:
            await self._dispatcher.obey(request)
        return Inbox(self._settings, self._counts, start.at_ms)

    async def _follow_every_partition(self, reader: Any) -> None:
        async with clients.admin(self._settings) as admin:
            counts = await partition_counts(admin, self._settings)
        wanted = {self._ledger_partition: self._store.read_up_to}
        for role in ("alerts", "notices"):
            for number in range(counts[role]):
                source = TopicPartition(topic_name(self._settings, role), number)
                wanted[source] = self._offsets.get(_name(source), 0)
        if wanted.keys() != reader.assignment():
            reader.assign(list(wanted))
            beginnings, ends = await reader.beginning_offsets(list(wanted)), await reader.end_offsets(list(wanted))
            for source, offset in wanted.items():
                reader.seek(source, safe_start(offset, beginnings[source], ends[source]))

    async def _obey(self, records: list[Any]) -> None:
        for record in records:
            if record.offset >= self._store.read_up_to:
                if record.value and isinstance(request := decode(record.value), Request):
                    await self._store.confirm_turn()
                    await self._dispatcher.obey(request)
                self._store.read_up_to = record.offset + 1

    async def _take_in(self, inbox: Inbox, fetched: dict[TopicPartition, list[Any]]) -> None:
        deliveries = []
        for source, records in fetched.items():
            model = Alert if source.topic == topic_name(self._settings, "alerts") else Notice
            for record in records:
                place = f"{_name(source)} offset {record.offset}"
                deliveries += inbox.deliveries(model, record.value or b"", place, clock.now_ms())
                if record.offset % 50 == 0:
                    await asyncio.sleep(0)  # Billing shares this loop.
        await self._store.confirm_turn()
        await self._dispatcher.queue(deliveries)
        reached = {_name(source): records[-1].offset + 1 for source, records in fetched.items()}
        await self._store.save([Position(name, offset) for name, offset in reached.items()])
        self._offsets |= reached


def _name(source: TopicPartition) -> str:
    return f"{source.topic}/{source.partition}"

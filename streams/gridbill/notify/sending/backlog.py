"""Every delivery that the active notifier knows. The pending ones stand in lanes, in which they keep their order."""

import asyncio
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from gridbill.notify.delivery import ChannelName, Delivery
from gridbill.notify.sending.counts import Counts

_LARGEST_DIGEST: dict[ChannelName, int] = {"email": 200, "webhook": 8}
# A story that never falls quiet goes after this many times `gather_s`.
_LONGEST_GATHERING = 10


@dataclass
class Lane:
    waiting: dict[str, Delivery] = field(default_factory=dict)
    changed: asyncio.Event = field(default_factory=asyncio.Event)

    def next_batch(self) -> list[Delivery]:
        """The first in line, and what goes in one message with it."""
        first = next(iter(self.waiting.values()), None)
        if first is None or first.for_program or not first.story:
            return [first] if first else []
        same = (each for each in self.waiting.values() if each.story == first.story)
        return list(islice(same, _LARGEST_DIGEST[first.channel] if first.for_operator else None))


def gathered_ms(batch: list[Delivery], gather_s: float) -> int:
    """When no more of its story is to be waited for."""
    first, last = batch[0], batch[-1]
    if first.for_program or first.expires_ms or first.documents:
        return 0
    return round(min(last.queued_ms + gather_s * 1000, first.queued_ms + gather_s * 1000 * _LONGEST_GATHERING))


class Backlog:
    def __init__(self, counts: Counts) -> None:
        self._counts = counts
        self._by_document: dict[str, set[str]] = {}
        self._warnings: Counter[str] = Counter()  # forecasts that may have arrived, by story
        self.known: dict[str, Delivery] = {}
        self.lanes: dict[str, Lane] = {}
        self.last_turn = 0

    def note(self, delivery: Delivery) -> None:
        if earlier := self.known.get(delivery.id):
            self._index(earlier, -1)
            if delivery.state != "pending":
                self._leave_lane(earlier)
        self.known[delivery.id] = delivery
        self.last_turn = max(self.last_turn, delivery.turn)
        self._index(delivery, +1)
        if delivery.state == "pending":
            lane = self.lanes.setdefault(delivery.lane, Lane())
            lane.waiting[delivery.id] = delivery
            lane.changed.set()

    def drop(self, delivery: Delivery) -> None:
        known = self.known.pop(delivery.id)
        self._index(known, -1)
        self._leave_lane(known)

    def pending(self) -> Iterator[Delivery]:
        return (delivery for lane in self.lanes.values() for delivery in lane.waiting.values())

    def with_document(self, document_id: str) -> list[Delivery]:
        return [self.known[each] for each in self._by_document.get(document_id, ())]

    def was_warned(self, forecast: Delivery) -> bool:
        return self._warnings[forecast.story] > 0

    def _leave_lane(self, delivery: Delivery) -> None:
        if lane := self.lanes.get(delivery.lane):
            lane.waiting.pop(delivery.id, None)
            lane.changed.set()

    def _index(self, delivery: Delivery, change: int) -> None:
        if delivery.state != "finished":
            (self._counts.pending if delivery.state == "pending" else self._counts.failed).inc(change)
        elif delivery.story:
            self._warnings[delivery.story] += change
            if not self._warnings[delivery.story]:
                del self._warnings[delivery.story]
        for document in delivery.documents:
            ids = self._by_document.setdefault(document.id, set())
            (ids.add if change > 0 else ids.discard)(delivery.id)

"""Where intake stands in each input partition, and whether the log there is still the one that it was reading.

Left to itself, a consumer whose offset has expired or been lost starts elsewhere and says nothing.
"""

import asyncio
import logging
import zlib
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import Any

from aiokafka import TopicPartition
from aiokafka.errors import NoOffsetForPartitionError, OffsetOutOfRangeError
from aiokafka.structs import OffsetAndMetadata

from gridbill.kafka.allowances import whole_fetch
from gridbill.kafka.clients import BROKER_TROUBLE
from gridbill.kafka.log import SILENCE_MS, read_range
from gridbill.stored.journal import Span, SpanStart

_PATIENCE_S = 8
# Before an unwitnessed offset. The state machine tells the new ones among them from repeats by their timestamps.
_REREAD_RECORDS = 10_000
log = logging.getLogger(__name__)


def source_name(source: TopicPartition) -> str:
    return f"{source.topic}/{source.partition}"


@dataclass
class _Bookmark:
    next_offset: int  # all before it is journalled
    announced: int
    witness: str = ""  # the last record read; kept with the committed offset
    began: SpanStart | None = "continued"  # None once that has been announced
    committed: int | None = None
    heard_ms: int | None = None
    outside: bool = False  # the broker has said that it has no such offset

    @property
    def unwitnessed(self) -> bool:
        """Committed by the first release or by another tool, so that a lost and refilled tail would not show."""
        return self.committed == self.next_offset and not self.witness


class Bookmarks:
    """`fetch`, journal all of it, `advance`; and now and then `commit`."""

    def __init__(self, consumer: Any, inspector: Any, announce: Callable[[list[Span]], Awaitable[None]]) -> None:
        """`consumer` is in the group and resets no offset. `announce` returns once every partition has the spans."""
        self._consumer = consumer
        self._inspector = inspector
        self._announce = announce
        self._bookmarks: dict[TopicPartition, _Bookmark] = {}
        self._assignment: object = None
        self._placed = False

    @property
    def assignment(self) -> object:
        """A new object after each rebalance; None before the first."""
        return self._consumer._subscription.subscription.assignment

    @property
    def are_current(self) -> bool:
        """Whether the consumer stands at the bookmarks."""
        return self._placed and self._assignment is self.assignment

    def next_offset(self, source: TopicPartition) -> int:
        return self._bookmarks[source].next_offset

    async def fetch(self, wait_ms: int) -> dict[TopicPartition, list[Any]]:
        was_placed, self._placed, fetched = self._placed, False, {}  # It stays False if anything here fails.
        try:
            fetched = await whole_fetch(self._consumer, wait_ms)
        except OffsetOutOfRangeError as error:
            for source, bookmark in self._bookmarks.items():
                bookmark.outside |= error.args[0].get(source) == bookmark.next_offset
        except NoOffsetForPartitionError:
            pass
        else:
            if was_placed and self._assignment is self.assignment and not await self._rewritten_in_silence():
                self._placed = True
                return fetched
        if (assignment := self.assignment) is not None:
            await self._place(assignment)
            self._placed = True
        return {}

    async def advance(self, fetched: Mapping[TopicPartition, list[Any]]) -> None:
        """To the consumer's positions, which also pass aborted transactions and their markers."""
        if self.are_current:
            for source, bookmark in self._bookmarks.items():
                bookmark.next_offset = await self._consumer.position(source)
                if records := fetched.get(source):
                    bookmark.witness = _witness(records[-1])

    async def commit(self) -> None:
        if not self.are_current:
            return
        await self._announce_progress()
        moved = {source: each for source, each in self._bookmarks.items() if each.committed != each.announced}
        offsets = {source: OffsetAndMetadata(each.announced, each.witness) for source, each in moved.items()}
        if offsets:
            try:
                await asyncio.wait_for(self._consumer.commit(offsets), 5)
            except BROKER_TROUBLE as error:
                log.debug("input offsets were not committed, so some records may be read twice: %r", error)
            else:
                for bookmark in moved.values():
                    bookmark.committed = bookmark.announced

    async def _announce_progress(self) -> None:
        news = {name: each for name, each in self._bookmarks.items() if each.began or each.next_offset > each.announced}
        if news:
            await self._announce(
                [
                    Span(source_name(source), each.announced, each.next_offset, each.began or "continued")
                    for source, each in news.items()
                ]
            )
        for bookmark in news.values():
            bookmark.announced, bookmark.began = bookmark.next_offset, None

    async def _place(self, assignment: object) -> None:
        """The journal hears of a loss before any input or mark that follows it."""
        await self._announce_progress()
        if assignment is not self._assignment:
            self._bookmarks, self._assignment = await self._committed(), assignment
        if not (sources := list(self._consumer.assignment())):
            return
        beginnings = await asyncio.wait_for(self._inspector.beginning_offsets(sources), _PATIENCE_S)
        for source, beginning in beginnings.items():
            bookmark = self._bookmarks.get(source)
            if bookmark is None or bookmark.next_offset < beginning:
                bookmark = _Bookmark(beginning, beginning, began="log_start")
            elif bookmark.outside or await self._is_rewritten(source, bookmark):
                bookmark = _Bookmark(beginning, beginning, began="rewritten")
            elif bookmark.unwitnessed and bookmark.next_offset <= await self._end_of(source):
                earlier = max(bookmark.next_offset - _REREAD_RECORDS, beginning)
                bookmark = _Bookmark(earlier, earlier)
            self._bookmarks[source] = bookmark
        await self._announce_progress()
        for source in sources:
            self._consumer.seek(source, self._bookmarks[source].next_offset)

    async def _end_of(self, source: TopicPartition) -> int:
        return int((await asyncio.wait_for(self._inspector.end_offsets([source]), _PATIENCE_S))[source])

    async def _committed(self) -> dict[TopicPartition, _Bookmark]:
        sources = self._consumer.assignment()
        found = await asyncio.wait_for(self._consumer._coordinator.fetch_committed_offsets(sources), _PATIENCE_S)
        return {
            source: _Bookmark(offset, offset, witness or "", committed=offset)
            for source, (offset, witness) in found.items()
            if offset >= 0
        }

    async def _rewritten_in_silence(self) -> bool:
        """Producers may have filled the lost offsets again before the consumer came back."""
        heard = {source: self._consumer.last_poll_timestamp(source) for source in self._bookmarks}
        for source, bookmark in self._bookmarks.items():
            before_ms, bookmark.heard_ms = bookmark.heard_ms, heard[source]
            if before_ms and heard[source] - before_ms > SILENCE_MS and await self._is_rewritten(source, bookmark):
                return True
        return False

    async def _is_rewritten(self, source: TopicPartition, bookmark: _Bookmark) -> bool:
        offset, _, _ = bookmark.witness.partition(":")
        if not offset.isdecimal():
            return False
        records = await read_range(self._inspector, source, int(offset), int(offset) + 1)
        return records is not None and [bookmark.witness] != list(map(_witness, records))


def _witness(record: Any) -> str:
    return f"{record.offset}:{record.timestamp}:{zlib.crc32(record.value or b'')}"

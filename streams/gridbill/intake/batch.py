"""Consecutive records of one input partition, and what intake makes of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from gridbill.intake.rejects import Place
from gridbill.messages import Reject
from gridbill.stored.journal import POSITION_BITS, Origin

FUTURE_TOLERANCE_MS = 60_000
# No broker loses records and comes back sooner than this.
_LEAP_MS = 250


class InputRecord(Protocol):
    @property
    def offset(self) -> int: ...
    @property
    def timestamp(self) -> int: ...
    @property
    def value(self) -> bytes | None: ...


@dataclass
class Packed:
    records: list[list[bytes]]  # for each journal partition, encoded and in order
    rejects: list[Reject]


class Batch:
    def __init__(self, topic: str, partition: int, records: Sequence[InputRecord], now_ms: int) -> None:
        self.topic = topic
        self.partition = partition
        self.now_ms = now_ms
        self.offsets = [each.offset for each in records]
        self.values = [each.value or b"" for each in records]
        self._stamps_ms = [each.timestamp for each in records]
        self._latest_stamp_ms = max(self._stamps_ms)

    def __iter__(self) -> Iterator[tuple[Place, bytes]]:
        return zip(map(self.place, self.offsets), self.values, strict=True)

    def place(self, offset: int) -> Place:
        return self.topic, self.partition, offset

    def origin(self, rows: Sequence[tuple[Any, ...]]) -> Origin:
        """Of the pack with these rows. Leaps are found by bisection, so live input pays nothing for them."""
        stamp_ms = self._stamp_ms(rows[0])
        origin, index = Origin(self.topic, self.partition, self.now_ms, stamp_ms, self._latest_stamp_ms), 1
        while index < len(rows) and stamp_ms + _LEAP_MS < self._latest_stamp_ms:
            if self._stamp_ms(rows[index]) <= stamp_ms + _LEAP_MS:
                index = bisect_right(rows, stamp_ms + _LEAP_MS, index + 1, key=self._stamp_ms)
            if index < len(rows):
                stamp_ms = self._stamp_ms(rows[index])
                origin.leaps.append((index, stamp_ms))
            index += 1
        return origin

    def _stamp_ms(self, row: tuple[Any, ...]) -> int:
        offset: int = row[0] >> POSITION_BITS
        index = offset - self.offsets[0]
        # Offsets have holes only after transactions or compaction.
        if index >= len(self.offsets) or self.offsets[index] != offset:
            index = bisect_left(self.offsets, offset)
        return self._stamps_ms[index]

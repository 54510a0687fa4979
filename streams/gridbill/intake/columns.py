"""Turns many records of readings into rows at once, a column at a time.

It rejects nothing, and has few rules of its own: the `Reading` model judges each distinct point and time once, and each
number whose rounding a float leaves in doubt. A record with anything amiss or rare is left whole to the model.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from types import NoneType
from typing import TypeVar, cast

from pydantic import TypeAdapter, ValidationError

from gridbill.intake.decoding import Content, Decoded, Decoder
from gridbill.intake.energies import micros_of, settle_doubts
from gridbill.intake.validation import UNREADABLE
from gridbill.messages import reading as model
from gridbill.messages.base import Id
from gridbill.metering.calendar import quarter_of
from gridbill.metering.cells import BANDS, Cell, Marks, marks_for, shares_of
from gridbill.stored.journal import POSITION_BITS

# Position, point, quarter, cell.
Row = tuple[int, str, int, Cell]
_MAX_REMEMBERED = 300_000
_LONGEST_SPAN_QUARTERS = 4  # of an interval meter; the model spreads a register's steps
_point_id: TypeAdapter[str] = TypeAdapter(Id)
_instant = TypeAdapter(model.Instant)
_K = TypeVar("_K")
_V = TypeVar("_V")


class Remembered(dict[_K, _V]):
    """A function's results, at the price of a look-up."""

    def __init__(self, function: Callable[[_K], _V]) -> None:
        self._function = function

    def __missing__(self, key: _K) -> _V:
        if len(self) >= _MAX_REMEMBERED:
            self.clear()
        value = self[key] = self._function(key)
        return value

    def of_each(self, keys: list[_K]) -> list[_V]:
        return list(map(self.__getitem__, keys))


class ColumnReader:
    def __init__(self) -> None:
        self._decoder = Decoder()
        self._points = Remembered(_point_or_nothing)
        self._quarters = Remembered(_quarter_or_zero)

    def read(self, offsets: list[int], values: list[bytes], latest: int) -> tuple[list[Row], set[int]]:
        """The rows in order, and the offsets of the records that are left to the model."""
        positions, readings, left = _flattened(offsets, self._decoder.decode(values))
        points = self._points.of_each([each.point for each in readings])
        quarters = self._quarters.of_each([each.start for each in readings])
        spans = self._spans(readings, quarters)
        channels = [
            micros_of([each.import_kwh for each in readings]),
            micros_of([each.export_kwh for each in readings]),
            micros_of([each.inductive_kvarh for each in readings]),
            micros_of([each.capacitive_kvarh for each in readings]),
        ]
        amiss = settle_doubts(channels, positions, offsets, values)
        if not (all(points) and all(quarters) and max(quarters, default=0) <= latest and not spans):
            counts = zip(points, quarters, spans or [1] * len(points), strict=True)
            amiss += [
                index
                for index, (point, quarter, count) in enumerate(counts)
                if not (point and quarter and 0 < count <= _LONGEST_SPAN_QUARTERS and quarter + count - 1 <= latest)
            ]
        if all(None in micros for micros in channels):
            amiss += [index for index, four in enumerate(zip(*channels, strict=True)) if four.count(None) == 4]
        marks = [
            _marks(each.band, each.version, each.quality, each.spread)
            if each.band or each.version or each.spread or each.quality != "measured"
            else None
            for each in readings
        ]
        rows: list[Row] = list(zip(positions, points, quarters, zip(*channels, marks, strict=True), strict=True))
        left.update(positions[index] >> POSITION_BITS for index in amiss)
        if spans:
            return list(_spread(rows, spans, readings, left)), left
        return [row for row in rows if row[0] >> POSITION_BITS not in left] if amiss else rows, left

    def _spans(self, readings: list[Decoded], quarters: list[int]) -> list[int]:
        """How many quarter-hours each covers; or nothing, if each covers one."""
        ends = [each.end for each in readings]
        if ends.count(None) == len(ends):
            return []
        known = self._quarters
        spans = [1 if end is None else known[end] - quarter for end, quarter in zip(ends, quarters, strict=True)]
        return [] if spans.count(1) == len(spans) else spans


def _flattened(offsets: list[int], contents: list[Content]) -> tuple[list[int], list[Decoded], set[int]]:
    """Each reading with its position, as if each covered one quarter-hour; and the records that were not decoded."""
    if {list, NoneType}.isdisjoint(map(type, contents)):
        return [offset << POSITION_BITS for offset in offsets], cast(list[Decoded], contents), set()
    positions: list[int] = []
    readings: list[Decoded] = []
    left = set()
    for offset, content in zip(offsets, contents, strict=True):
        first = offset << POSITION_BITS
        if content is None:
            left.add(offset)
        elif isinstance(content, list):
            positions += range(first, first + len(content))
            readings += content
        else:
            positions.append(first)
            readings.append(content)
    return positions, readings, left


def _spread(rows: list[Row], spans: list[int], readings: list[Decoded], left: set[int]) -> Iterator[Row]:
    """Each quarter-hour of a span takes a position."""
    last_offset = position = -1
    for (first, point, quarter, cell), count, each in zip(rows, spans, readings, strict=True):
        if (offset := first >> POSITION_BITS) in left:
            continue
        if offset != last_offset:
            last_offset, position = offset, first
        cells = shares_of(cell, count, _marks(each.band, each.version, each.quality, True)) if count > 1 else [cell]
        for step, share in enumerate(cells):
            yield position + step, point, quarter + step, share
        position += count


@lru_cache(maxsize=256)
def _marks(band: str | None, version: int, quality: str, spread: bool) -> Marks | None:
    return marks_for(band=BANDS[band], version=version, estimated=quality == "estimated", spread=spread)


def _point_or_nothing(point: str | int) -> str:
    try:
        return _point_id.validate_python(point)
    except ValidationError:
        return ""


def _quarter_or_zero(time: str) -> int:
    try:
        return quarter_of(_instant.validate_python(time))
    except UNREADABLE:
        return 0

"""Turns many records of readings into rows at once, a column at a time.

It rejects nothing, and has few rules of its own: the `Reading` model judges each distinct point and time once, and each
number whose rounding a float leaves in doubt. A record with anything amiss or rare is left whole to the model.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from math import copysign, floor
from types import NoneType
from typing import TypeVar, cast

from pydantic import TypeAdapter, ValidationError

from gridbill.intake.decoding import Content, Decoded, Decoder, Energy
from gridbill.intake.validation import UNREADABLE, exact_json
from gridbill.messages import reading as model
from gridbill.messages.base import Id
from gridbill.metering.calendar import quarter_of
from gridbill.metering.cells import BANDS, Cell, Marks, marks_for, shares_of, to_micro
from gridbill.stored.journal import POSITION_BITS

# Position, point, quarter, cell.
Row = tuple[int, str, int, Cell]
_MAX_REMEMBERED = 300_000
_LONGEST_SPAN_QUARTERS = 4  # of an interval meter; the model spreads a register's steps
_DOUBT = -1
_PLAIN_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?").fullmatch
_point_id: TypeAdapter[str] = TypeAdapter(Id)
_instant = TypeAdapter(model.Instant)
_energy = TypeAdapter(model.Energy)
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
            _micros([each.import_kwh for each in readings]),
            _micros([each.export_kwh for each in readings]),
            _micros([each.inductive_kvarh for each in readings]),
            _micros([each.capacitive_kvarh for each in readings]),
        ]
        amiss = _settle_doubts(channels, positions, offsets, values)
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


def _micros(energies: list[Energy]) -> list[int | None]:
    """Rounded half up to millionths.

    Under 10⁶ kWh a float is within 0.0003 millionths of the digits that were sent, so it rounds as they do unless it
    lies within 0.001 of a half.
    """
    kinds = set(map(type, energies))
    if kinds == {NoneType}:
        return [None] * len(energies)
    if str in kinds:
        energies = [float(each) if type(each) is str and _PLAIN_NUMBER(each) else each for each in energies]
    return [
        whole
        if type(energy) is float
        and 0.0 < energy < 1e6
        and (raised := energy * 1e6 + 0.501) - (whole := floor(raised)) > 0.002
        else None
        if energy is None
        else 0
        if energy == 0.0 and copysign(1.0, energy) > 0.0
        else _DOUBT
        for energy in energies
    ]


def _settle_doubts(
    channels: list[list[int | None]], positions: list[int], offsets: list[int], values: list[bytes]
) -> list[int]:
    """The model gets each doubtful number in the digits that were sent. Returns the readings that it refuses."""
    doubts = [
        (index, name, micros)
        for name, micros in zip(model.CHANNELS, channels, strict=True)
        if any(micros) and _DOUBT in micros
        for index, micro in enumerate(micros)
        if micro == _DOUBT
    ]
    refused, by_offset = [], dict(zip(offsets, values, strict=True)) if doubts else {}
    content_at = lru_cache(maxsize=None)(lambda offset: exact_json(by_offset[offset]))
    for index, name, micros in doubts:
        offset, element = divmod(positions[index], 1 << POSITION_BITS)
        try:
            content = content_at(offset)
            item = content[element] if isinstance(content, list) else content
            micros[index] = to_micro(_energy.validate_python(item[name]))
        except UNREADABLE:
            refused.append(index)
    return refused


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

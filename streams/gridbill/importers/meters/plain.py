"""The quick way through plain readings: a column at a time, with the work done in C.

It takes only batches that are spotless, and gives for them exactly what the row-by-row reader would.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import repeat
from math import floor

from gridbill.importers.cells.statuses import band_of, version_of
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.clock_changes import quarter_at
from gridbill.importers.meters.layout import ValueColumn
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.steps import SHORT_CHANNELS
from gridbill.importers.meters.values import Values
from gridbill.metering.cells import NO_BAND, Marks, Row, marks_for

# Below this a float is exact to a ten-thousandth of a millionth, so only a near tie could round the wrong way.
_LARGEST_MICRO = 10**11
_NEAR_TIE = re.compile(r"\.[0-9]{6}(?:4999|5(?:000|0*\n))")
_NOT_A_NUMBER = re.compile(r"[^0-9.\n]")


@lru_cache(maxsize=2**17)
def _quarter(cell: str) -> int:
    moment = datetime.fromisoformat(cell)
    if moment.tzinfo is None:
        raise ValueError("a local time depends on the rows before it")
    return quarter_at(int(moment.timestamp()))


def _micros(cells: Sequence[str]) -> list[int | None]:
    joined = "\n".join(cells) + "\n"
    if _NOT_A_NUMBER.search(joined) or _NEAR_TIE.search(joined):
        raise ValueError("not plain decimals")
    micros = [floor(float(cell) * 1e6 + 0.5) if cell else None for cell in cells]
    if max(filter(None, micros), default=0) >= _LARGEST_MICRO:
        raise ValueError("too large for a float")
    return micros


class PlainBatches:
    def __init__(
        self, sheet: Sheet, columns: list[ValueColumn], values: Values, must_wait: Callable[[str], bool]
    ) -> None:
        self._width, self._values, self._must_wait = len(sheet.names), values, must_wait
        self._start = sheet.columns("start")[0]
        by_channel = {column.channel: column.index for column in columns}
        self._channels = [by_channel.pop(channel, None) for channel in SHORT_CHANNELS]
        self._must_be_empty = [*by_channel.values(), *sheet.columns("end")]
        self._marking = [next(iter(sheet.columns("band")), None), columns[0].status]
        self._marking += [next(iter(sheet.columns("version")), None)]
        self._marks = lru_cache(maxsize=1024)(self._marks_of)

    def rows(self, batch: list[Cells]) -> list[Row] | None:
        """None if any row needs a closer look."""
        try:
            return self._rows(list(zip(*batch, strict=True)))
        except (ValueError, OverflowError):
            return None

    def _rows(self, columns: list[tuple[str, ...]]) -> list[Row] | None:
        if len(columns) < self._width or any(map(any, columns[self._width :])):
            return None
        if any(any(columns[index]) for index in self._must_be_empty):
            return None
        quarters = list(map(_quarter, columns[self._start]))
        nothing, blank = [None] * len(quarters), [""] * len(quarters)
        channels = [nothing if index is None else _micros(columns[index]) for index in self._channels]
        if all(None in micros for micros in channels) and (None,) * 4 in zip(*channels, strict=True):
            return None
        point_column = self._values.point_column
        points = list(map(self._values.points.__getitem__, blank if point_column is None else columns[point_column]))
        if any(map(self._must_wait, set(points))):
            return None
        marking = [blank if index is None else columns[index] for index in self._marking]
        marks: Iterable[Marks | None] = repeat(None)
        if any(map(any, marking)):
            marks = map(self._marks, *marking, (micro is not None for micro in channels[0]))
        drawn, fed, inductive, capacitive = channels
        return list(zip(points, quarters, zip(drawn, fed, inductive, capacitive, marks, strict=False), strict=True))

    def _marks_of(self, band: str, quality: str, version: str, has_import: bool) -> Marks | None:
        status, number = self._values.status(quality), band_of(band)
        if status == "missing":
            raise ValueError("a gap")
        return marks_for(
            band=number if has_import else NO_BAND, version=version_of(version), estimated=status == "estimated"
        )

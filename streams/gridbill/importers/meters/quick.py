"""The quick way through a table of quarter-hours: a column at a time, with the work done in C.

It takes only batches that are spotless, and gives for them exactly what the row-by-row reader would.
"""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import repeat
from operator import add
from typing import Any

from gridbill.importers.cells.stamps import clock_in
from gridbill.importers.cells.statuses import band_of, version_of
from gridbill.importers.files.tables import as_text, as_texts
from gridbill.importers.meters.clock_changes import quarter_at
from gridbill.importers.meters.collector import Collector
from gridbill.importers.meters.layout import ValueColumn
from gridbill.importers.meters.notes import Notes
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.steps import SHORT_CHANNELS, marks_of
from gridbill.importers.meters.times import Times, split_range
from gridbill.importers.meters.values import Values
from gridbill.importers.report import Fault
from gridbill.metering.cells import Marks, Row

Columns = list[tuple[Any, ...]]


class QuickBatches:
    def __init__(
        self, sheet: Sheet, notes: Notes, columns: list[ValueColumn], times: Times, values: Values, into: Collector
    ) -> None:
        self._sheet, self._notes, self._times, self._values, self._collector = sheet, notes, times, values, into
        by_channel = {column.channel: column for column in columns}
        self._channels = [by_channel.pop(channel, None) for channel in SHORT_CHANNELS]
        self._must_be_empty = [column.at for column in by_channel.values()]
        self._marking = [sheet.column("band"), sheet.column("version"), values.spread_column]
        self._marking += [column and column.status for column in self._channels]
        self._midnights: set[int] = set()  # A day's total, or another day's 24:00, may be stamped like these.
        self._day, self._clock = lru_cache(4096)(self._day_of), lru_cache(4096)(self._clock_of)
        self._quarter, self._marks = lru_cache(2**17)(self._quarter_of), lru_cache(4096)(self._marks_of)

    def read(self, batch: list[list[Any]], number: int) -> bool:
        try:
            rows = self._rows(batch)
        except (ValueError, TypeError, OverflowError, Fault):
            return False
        self._collector.add_rows(rows, number)
        return True

    def _rows(self, batch: list[list[Any]]) -> list[Row]:
        columns, notes, blank = list(zip(*batch, strict=True)), self._notes, ("",) * len(batch)
        width, at = len(self._sheet.names), notes.point_column
        _require(len(columns) >= width and not any(map(any, columns[width:])))
        _require(all(columns[index] == blank for index in self._must_be_empty))
        named = {cell: notes.points.named(as_text(cell)) for cell in ([""] if at is None else set(columns[at]))}
        points = list(map(named.__getitem__, blank if at is None else columns[at]))
        stamps = self._stamps(columns, points, blank)
        ratios = () if self._values.multiplier_column is None else columns[self._values.multiplier_column]
        _require(len(set(ratios)) <= 1)
        multiplier, nothing = self._values.multiplier(as_texts(batch[0])), [None] * len(batch)
        channels = [self._values.micros(columns[it.at], it, multiplier) if it else nothing for it in self._channels]
        _require(not all(None in micros for micros in channels) or (None,) * 4 not in zip(*channels, strict=True))
        marking = [blank if index is None else columns[index] for index in self._marking]
        _require(marking[0] == blank or None not in channels[0])
        marks: Iterable[Marks | None] = repeat(self._marks(*(cells[0] for cells in marking)))
        if any(cells.count(cells[0]) < len(cells) for cells in marking):
            marks = map(self._marks, *marking)
        for index in notes.unread:
            notes.check_cells(index, columns[index], 0)
        quarters = map(add, stamps, repeat(-1)) if self._times.marks_ends else stamps
        drawn, fed, inductive, capacitive = channels
        rows = list(zip(points, quarters, zip(drawn, fed, inductive, capacitive, marks, strict=False), strict=True))
        _require(self._collector.takes_at_once(named.values()))
        self._times.passed(as_texts(batch[-1]), zip(map(str.upper, points), stamps, strict=True))
        return rows

    def _stamps(self, columns: Columns, points: list[str], blank: tuple[str, ...]) -> list[int]:
        starts: Sequence[Sequence[Any]] = [columns[index] for index in self._times.columns]
        ends: Sequence[Sequence[Any]] = [columns[index] for index in self._times.end_columns]
        if self._times.has_ranges:
            firsts, lasts = zip(*map(split_range, starts[-1]), strict=True)
            starts, ends = [*starts[:-1], firsts], [*starts[:-1], lasts]
        stamps = list(map(self._quarter, *starts))
        if ends and ends[-1] != blank:
            for start, end in zip(stamps, map(self._quarter, *ends), strict=True):
                _require(end - start == 1 or (end - start == -95 and end in self._midnights))
            return stamps
        for midnight in self._midnights.intersection(stamps):
            at = stamps.index(midnight)
            is_between = {*stamps[max(at - 1, 0) : at + 2]} == {midnight - 1, midnight, midnight + 1}
            _require(is_between and stamps.count(midnight) == 1 and len({*points[at - 1 : at + 2]}) == 1)
        return stamps

    def _quarter_of(self, day: Any, clock: Any = None) -> int:
        """Of a date and a time of day, in one cell or in two."""
        if clock is None and isinstance(day, date):
            day, clock = (day.date(), day.time()) if isinstance(day, datetime) else (day, "")
        elif clock is None:
            day, _, clock = day.partition("T") if day[10:11] == "T" else day.rpartition(" ")
        else:
            _require(clock != "")
        (midnight, unix_s, day_offset_s), (since_s, offset_s) = self._day(day), self._clock(clock)
        if offset_s is None and day_offset_s is None:
            quarter = quarter_at(self._times.timeline.plain_unix_s(midnight + timedelta(seconds=since_s)))
        else:
            quarter = quarter_at(unix_s + since_s - (day_offset_s if offset_s is None else offset_s))
        self._times.timeline.was_needed |= offset_s is None
        if not since_s % 86400 and (since_s or clock == "" or self._times.marks_ends or self._times.has_ends):
            self._midnights.add(quarter)
        return quarter

    def _day_of(self, cell: object) -> tuple[datetime, int, Any]:
        """Its midnight, that as if in UTC, and the zone's offset unless clocks change on the day."""
        stamp = self._times.stamps.read(as_text(cell))
        _require(not (stamp.clock and stamp.clock.since_midnight))
        midnight = stamp._replace(clock=None).moment
        offsets = {self._times.timeline.zone.utcoffset(midnight + timedelta(hours=hours)) for hours in (-2, 26)}
        return midnight, (stamp.day - date(1970, 1, 1)).days * 86400, _seconds(*offsets) if len(offsets) == 1 else None

    def _clock_of(self, cell: object) -> tuple[int, Any]:
        if (clock := clock_in(as_text(cell) or "0:00")) is None:
            raise ValueError("no time of day")
        return int(clock.since_midnight.total_seconds()), clock.offset and _seconds(clock.offset.utcoffset(None))

    def _marks_of(self, *cells: object) -> Marks | None:
        band, version, spread, *statuses = map(as_text, cells)
        qualities = tuple(self._values.quality(status, spread) for status in statuses)
        _require("missing" not in qualities)
        return marks_of(band_of(band), version_of(version), qualities)


def _seconds(offset: timedelta | None) -> int:
    return int(offset.total_seconds()) if offset else 0


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("needs a closer look")

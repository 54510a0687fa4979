"""The quick way through a table of quarter-hours: a column at a time, with the work done in C.

It takes only batches that are spotless, and gives for them exactly what the row-by-row reader would.
"""

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, lru_cache
from itertools import repeat
from typing import Any

from gridbill.importers.cells.stamps import clock_in
from gridbill.importers.cells.statuses import band_of, version_of
from gridbill.importers.files.tables import as_text, as_texts
from gridbill.importers.meters.collector import Collector
from gridbill.importers.meters.steps import SHORT_CHANNELS
from gridbill.importers.meters.times import Times, split_range
from gridbill.importers.meters.values import Values
from gridbill.importers.report import Fault
from gridbill.metering.calendar import DAY, QUARTER_S, quarter_of
from gridbill.metering.cells import Cell, Marks, marks_by_channel


class QuickBatches:
    def __init__(self, times: Times, values: Values, into: Collector) -> None:
        self._sheet, self._notes = sheet, _ = values.sheet, values.notes
        self._times, self._values, self._collector = times, values, into
        by_channel = {column.channel: column for column in values.columns}
        self._channels = [by_channel.pop(channel, None) for channel in SHORT_CHANNELS]
        self._must_be_empty = [column.at for column in by_channel.values()]
        self._marking = [sheet.column("band"), sheet.column("version"), values.spread_column]
        self._marking += [column and column.status for column in self._channels]
        self._point = cache(lambda cell, default: values.notes.points.named(as_text(cell) or default or ""))
        self._midnights: set[int] = set()  # A day's total, or another day's 24:00, may be stamped like these.
        self._day, self._clock = lru_cache(4096)(self._day_of), lru_cache(4096)(self._clock_of)
        self._quarter, self._marks = lru_cache(2**17)(self._quarter_of), lru_cache(4096)(self._marks_of)

    def read(self, batch: list[list[Any]], number: int) -> bool:
        try:
            columns = list(zip(*batch, strict=True))
            points = self._points(columns)
            stamps, cells = self._stamps(columns, points), self._cells(columns)
            self._times.passed(as_texts(batch[-1]), zip(map(str.upper, points), stamps, strict=True))
        except (ValueError, TypeError, OverflowError, Fault):
            return False
        quarters = [stamp - 1 for stamp in stamps] if self._times.marks_ends else stamps
        self._collector.add_cells(points, quarters, cells, number, 1)
        return True

    def _points(self, columns: list[tuple[Any, ...]]) -> list[str]:
        notes, width = self._notes, len(self._sheet.names)
        _require(len(columns) >= width and not any(map(any, columns[width:])))
        for index in notes.unread:
            notes.check_cells(index, columns[index], 0)
        written = [""] * len(columns[0]) if notes.point_column is None else columns[notes.point_column]
        named = {cell: self._point(cell, notes.points.default) for cell in set(written)}
        _require(not any(map(self._collector.would_hold, named.values())))
        return list(map(named.__getitem__, written))

    def _cells(self, columns: list[tuple[Any, ...]]) -> list[Cell]:
        values, blank, nothing = self._values, ("",) * len(columns[0]), [None] * len(columns[0])
        _require(all(columns[index] == blank for index in self._must_be_empty))
        _require(values.multiplier_column is None or len(set(columns[values.multiplier_column])) == 1)
        multiplier = values.multiplier([as_text(column[0]) for column in columns])
        channels = [values.micros(columns[it.at], it, multiplier) if it else nothing for it in self._channels]
        _require(not all(None in micros for micros in channels) or (None,) * 4 not in zip(*channels, strict=True))
        marking = [blank if index is None else columns[index] for index in self._marking]
        _require(marking[0] == blank or None not in channels[0])
        marks: Iterable[Marks | None] = repeat(self._marks(*(cells[0] for cells in marking)))
        if any(cells.count(cells[0]) < len(cells) for cells in marking):
            marks = map(self._marks, *marking)
        drawn, fed, inductive, capacitive = channels
        return list(zip(drawn, fed, inductive, capacitive, marks, strict=False))

    def _marks_of(self, *cells: object) -> Marks | None:
        band, version, spread, *statuses = map(as_text, cells)
        qualities = tuple(self._values.quality(status, spread) for status in statuses)
        _require("missing" not in qualities)
        return marks_by_channel(band_of(band), version_of(version), qualities)

    def _stamps(self, columns: list[tuple[Any, ...]], points: list[str]) -> list[int]:
        starts: Sequence[Sequence[Any]] = [columns[index] for index in self._times.columns]
        ends: Sequence[Sequence[Any]] = [columns[index] for index in self._times.end_columns]
        if self._times.has_ranges:
            firsts, lasts = zip(*map(split_range, starts[-1]), strict=True)
            starts, ends = [*starts[:-1], firsts], [*starts[:-1], lasts]
        stamps = list(map(self._quarter, *starts))
        if ends and any(ends[-1]):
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
            day, clock = (day.date(), day.time()) if isinstance(day, datetime) else (day, None)
        elif clock is None:
            day, _, clock = day.partition("T") if day[10:11] == "T" else day.rpartition(" ")
        (in_utc, in_zone), (quarters, has_offset, is_midnight) = self._day(day), self._clock(clock)
        if has_offset or in_zone:
            quarter = quarters + (in_utc if has_offset else in_zone)
        else:
            wall = datetime.fromtimestamp((in_utc + quarters) * QUARTER_S, UTC).replace(tzinfo=None)
            quarter = self._times.timeline.plain_unix_s(wall) // QUARTER_S
        if is_midnight:
            self._midnights.add(quarter)
        return quarter

    def _day_of(self, cell: object) -> tuple[int, int]:
        """Its first quarter in UTC and in the table's zone. The second is 0 if clocks change on the day."""
        day, clock = self._times.stamps.read(as_text(cell))
        _require(not (clock and clock.since_midnight) and date(2000, 1, 2) < day < date(2098, 12, 30))
        quarters, in_utc = self._times.timeline.day(day), quarter_of(datetime.combine(day, time(), UTC))
        return in_utc, quarters.start if len(quarters) == 96 else 0

    def _clock_of(self, cell: object) -> tuple[int, bool, bool]:
        if (clock := clock_in("0:00" if cell is None else as_text(cell))) is None:
            raise ValueError("no time of day")
        since, offset, times = clock.since_midnight, clock.offset and clock.offset.utcoffset(None), self._times
        quarters, rest = divmod(since - (offset or timedelta()), timedelta(seconds=QUARTER_S))
        _require(not rest)
        times.timeline.was_needed |= offset is None
        is_midnight = since == DAY or (not since and (cell is None or times.marks_ends or times.has_ends))
        return quarters, offset is not None, is_midnight


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("needs a closer look")

"""When each row of a table applies: its date and time columns, and whether they mark starts or ends."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from gridbill.importers.cells.stamps import Clock, Stamp, Stamps, clock_in, zone_named
from gridbill.importers.cells.words import clean, is_nothing
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.layout import CEZ, SSD, layout_name
from gridbill.importers.meters.notes import Notes
from gridbill.importers.meters.sheet import TIME_ROLES, Sheet
from gridbill.importers.report import Unreadable
from gridbill.metering.calendar import DAY, QUARTER_S
from gridbill.metering.wall_clock import Timeline

_RANGE = re.compile(r"(.*\d:\d\d)\s+[-–]\s+(\d.*)|((?:\S+ )?\d\d?:\d\d)[-–](\d\d?:\d\d)")
_MINUTE = timedelta(minutes=1)


class NoTime(Unreadable):
    pass


class Span(NamedTuple):
    first: int  # quarter
    length: int  # in quarter-hours; 0 if nothing says
    day: range | None = None  # the day whose total would be stamped like this


def timeline_of(sheet: Sheet, notes: Notes, *, marks_ends: bool = False) -> Timeline:
    """In the zone that the user names, or else the sheet."""
    said = None if "time_zone" in notes.settled else notes.says("time_zone")
    zone = (said and zone_named(said.rest)) or sheet.options.time_zone
    notes.in_force["time_zone"].add(str(zone))
    return Timeline(zone, marks_ends=marks_ends)


@lru_cache(maxsize=4096)
def split_range(cell: str) -> tuple[str, str] | None:
    """`00:00 - 00:15` as its two ends."""
    found = _RANGE.fullmatch(clean(cell))
    if not found or re.match(r"\d{4}-", found[3] or ""):  # That dash starts an ISO offset.
        return None
    return found[1] or found[3], found[2] or found[4]


class Times:
    def __init__(self, sheet: Sheet, notes: Notes, *, are_instants: bool) -> None:
        self._sheet, self._are_instants = sheet, are_instants
        column = {role: sheet.column(role) for role in TIME_ROLES}
        self.stamps = Stamps(lambda: sheet.cells_in(sheet.columns(*TIME_ROLES)), sheet.options.date_order)

        def pair(date_role: str, time_role: str) -> list[int]:
            day, clock = column[date_role], column[time_role]
            day = column["date"] if day is None and clock is not None else day
            return [index for index in (day, clock) if index is not None]

        starts, ends = pair("start_date", "start"), pair("end_date", "end")
        if are_instants and starts and ends:
            cause = "has a start and an end, but a register is read at one time; drop one with --column ignore=NAME"
            raise Unreadable(cause, "", "columns", [f"ignore={sheet.names[it[-1]]}" for it in (starts, ends)])
        self.columns = starts or ends or pair("date", "time")
        self.end_columns, self.name = ends if starts else [], sheet.names[self.columns[-1]]
        self._sample = [cell for cell in sheet.sample(self.columns[-1]) if cell[0].isdigit() or " " in cell]
        self.has_ranges = not self.end_columns and any(map(split_range, self._sample[:3]))
        self.has_ends = self.has_ranges or bool(self.end_columns)
        self._last_day: date | None = None
        self.are_dates = bool(self._sample) and all(map(self._is_bare_date, self._sample))
        said = "start" if starts or self.has_ranges else "end" if ends or layout_name(sheet) in (SSD, CEZ) else None
        self.marks_ends = not are_instants and self._stamp_kind(said, sheet.options.stamp) == "end"
        notes.add_names(self.columns, "time_zone")
        self.timeline = timeline_of(sheet, notes, marks_ends=self.marks_ends)
        if self._sample and re.search(r":\d\d ?(Z|[+-]\d\d:?\d\d)$", self._sample[0]) and not self.has_ranges:
            notes.settled.add("time_zone")
        self._last_days_count = bool(self.end_columns) and self.are_dates and self._ends_are_last_days()
        periods = {cell for index in sheet.columns("period") for cell in sheet.sample(index)}
        self.length = int(periods.pop()) // 15 if periods in ({"30"}, {"60"}) else 0
        if told := sheet.options.interval_minutes:
            self.length = self._as_told(self.length or (1 if periods == {"15"} else told // 15))

    def instant(self, cells: Cells, series_key: object) -> tuple[int, date | None]:
        """With the date, if that is all that was written."""
        stamp = self._stamp(cells, self.columns)
        return self.timeline.unix_s(stamp.moment, series_key), None if stamp.clock else stamp.day

    def span(self, cells: Cells, series_key: str) -> Span:
        if len(self.columns) > 1 and is_nothing(cells[self.columns[1]]) and not is_nothing(cells[self.columns[0]]):
            day = self.timeline.day(self._stamp(cells, self.columns[:1]).day)
            return Span(day.start, len(day))
        ends = split_range(cells[self.columns[-1]]) if self.has_ranges else None
        start = self._stamp(cells, self.columns, ends and ends[0])
        quarter = self._quarter_at(unix_s := self.timeline.unix_s(start.moment, series_key))
        if ends:
            end = self._stamp(cells, self.columns, ends[1])
        elif self.end_columns and not is_nothing(cells[self.end_columns[-1]]):
            end = self._stamp(cells, self.end_columns)
        else:
            is_like_a_total = start.clock[0] == DAY and not self.marks_ends if start.clock else not self.are_dates
            first = quarter - (self.length or 1) * self.marks_ends
            return Span(first, self.length, self.timeline.day(start.day) if is_like_a_total else None)
        end_unix_s = self.timeline.end_unix_s(start.moment, unix_s, self._end_moment(start, end))
        if end_unix_s <= unix_s:
            raise Unreadable("the interval does not end after it starts")
        return Span(quarter, self._as_told(self._quarter_at(end_unix_s) - quarter))

    def passed(self, last_row: Cells, stamps: Iterable[tuple[str, int]]) -> None:
        """Rows were placed the quick way."""
        if len(self.columns) > 1:
            self._last_day = self.stamps.read(last_row[self.columns[0]]).day
        elif not self.has_ranges:
            self._stamp(last_row, self.columns)
        if self.timeline.was_needed:
            self.timeline.passed.update(stamps)

    def _quarter_at(self, unix_s: int) -> int:
        if unix_s % QUARTER_S:
            raise Unreadable("is not on a 15-minute boundary; shorter intervals are not read", self.name)
        return unix_s // QUARTER_S

    def _as_told(self, length: int) -> int:
        if (told := self._sheet.options.interval_minutes) and told != 15 * length < 23 * 60:
            cause = f"has intervals of {15 * length} minutes; read it without --interval-minutes {told}"
            raise Unreadable(cause, option="interval_minutes", choices=[str(15 * length)])
        return length

    def describe(self) -> str:
        kind = "end" if self.marks_ends else "start"
        parts = ["stamps are reading times" if self._are_instants else f"stamps mark each interval's {kind}"]
        parts += ["with its end beside it"] if self.has_ends else []
        parts += [f"in {self.timeline.zone} time" if self.timeline.was_needed else "with UTC offsets"]
        parts += {"dmy": ["day first"], "mdy": ["month first"]}.get(self.stamps.order or "", [])
        parts += ["00:00 after a day's last row taken as 24:00"] if self.timeline.ends_days_at_zero else []
        parts += ["last days included"] if self._last_days_count else []
        return ", ".join(parts)

    def _stamp_kind(self, said: str | None, told: str | None) -> str:
        if said is None and any(re.search(r"(?<![\d:])24:00", cell) for cell in self._sample):
            said = "end"
        if said and told and said != told:
            raise Unreadable(
                f"marks each interval's {said}; read it without --stamp {told}", self.name, "stamp", [said]
            )
        if kind := said or told or ("start" if self.are_dates or not self._sample else None):
            return kind
        advice = f"give --stamp start or --stamp end (the first is {self._sample[0]!r})"
        raise Unreadable(
            f"does not say whether a stamp marks the start or the end of its interval; {advice}", self.name, "stamp"
        )

    def _is_bare_date(self, cell: str) -> bool:
        try:
            return not clock_in(cell) and self.stamps.read(cell).clock is None
        except Unreadable:
            return False

    def _stamp(self, cells: Cells, columns: list[int], instead: str | None = None) -> Stamp:
        name, cell = self._sheet.names[columns[-1]], instead or cells[columns[-1]]
        if is_nothing(cell):
            raise NoTime("is empty", name)
        try:
            if clock := clock_in(cell):
                name = self._sheet.names[columns[0]]
                return self._on_its_day(clock, cells[columns[0]] if len(columns) > 1 else "")
            stamp = self.stamps.read(cell)
        except Unreadable as error:
            error.column = name
            raise
        self._last_day = stamp.day
        return stamp

    def _on_its_day(self, clock: Clock, date_cell: str) -> Stamp:
        if clean(date_cell):  # Merged cells give the date only on a day's first row.
            self._last_day = self.stamps.read(date_cell).day
        if self._last_day is None:
            raise Unreadable(
                "has a time of day and no date; name the date's column with --column date=NAME", option="columns"
            )
        return Stamp(self._last_day, clock)

    def _end_moment(self, start: Stamp, end: Stamp) -> datetime:
        moment = end.moment
        if self._last_days_count and end.clock is None:
            return moment + DAY
        if moment.minute % 15 == 14:  # 00:14 and 00:14:59 close the first quarter-hour.
            return moment.replace(second=0) + _MINUTE
        is_midnight = end.day == start.day == moment.date() and not (moment.hour or moment.minute)
        return moment + DAY if is_midnight else moment

    def _ends_are_last_days(self) -> bool:
        """January is written 1.1.–31.1. as often as 1.1.–1.2."""
        starts = [self.stamps.read(cell).day for cell in self._sample]
        cells = self._sheet.sample(self.end_columns[-1])
        ends = [self.stamps.read(cell).day for cell in cells if self._is_bare_date(cell)]
        if any(start == end for start, end in zip(starts, ends, strict=False)):
            return True
        return not (set(starts) & set(ends) or all(end.day == 1 for end in ends))

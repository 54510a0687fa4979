"""When each row of a table applies: its date and time columns, and whether they mark starts or ends."""

import re
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from gridbill.importers.cells.stamps import Clock, Stamp, Stamps, clock_in
from gridbill.importers.cells.words import clean, is_nothing, key_of
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.clock_changes import Timeline, quarter_at
from gridbill.importers.meters.layout import CEZ, SSD, one_column
from gridbill.importers.meters.sheet import TIME_ROLES, Sheet
from gridbill.importers.options import Options
from gridbill.importers.report import Report, Unreadable
from gridbill.metering.calendar import DAY

_RANGE = re.compile(r"(.*\d:\d\d)\s+[-–]\s+(\d.*)|((?:\S+ )?\d\d?:\d\d)[-–](\d\d?:\d\d)")
_MINUTE = timedelta(minutes=1)


class NoTime(Unreadable):
    def __init__(self, column: str) -> None:
        super().__init__("is empty", column)


class Span(NamedTuple):
    quarter: int  # the one that starts at the stamp
    length: int | None = None  # in quarter-hours, if the row says where it ends


def split_range(cell: str) -> tuple[str, str] | None:
    """`00:00 - 00:15` as its two ends."""
    found = _RANGE.fullmatch(clean(cell))
    if not found or re.match(r"\d{4}-", found[3] or ""):  # That dash starts an ISO offset.
        return None
    return found[1] or found[3], found[2] or found[4]


class Times:
    def __init__(self, sheet: Sheet, layout: str, options: Options, report: Report, *, are_instants: bool) -> None:
        self._sheet, self._report = sheet, report
        column = {role: one_column(sheet, role) for role in TIME_ROLES}
        present = [index for index in column.values() if index is not None]
        self._stamps = Stamps(lambda: sheet.cells_in(present), options.date_order)

        def pair(date_role: str, time_role: str) -> list[int]:
            day, clock = column[date_role], column[time_role]
            day = column["date"] if day is None and clock is not None else day
            return [index for index in (day, clock) if index is not None]

        starts, ends = pair("start_date", "start"), pair("end_date", "end")
        if are_instants and starts and ends:
            raise Unreadable("has a start and an end, but a register is read at one time; use --column ignore=NAME")
        self.columns = starts or ends or pair("date", "time")
        self.end_columns = ends if starts else []
        self._sample = sheet.sample(self.columns[-1])
        self._has_ranges = not self.end_columns and bool(self._sample and split_range(self._sample[0]))
        self._last_day: date | None = None
        self.are_dates = bool(self._sample) and all(map(self._is_bare_date, self._sample))

        said = "start" if starts or self._has_ranges else "end" if ends or layout in (SSD, CEZ) else None
        self.marks_ends = not are_instants and self._stamp_kind(said, options.stamp) == "end"
        in_utc = any(key_of(sheet.names[index]).endswith("utc") for index in self.columns)
        self.timeline = Timeline(UTC if in_utc else options.time_zone, marks_ends=self.marks_ends)
        self._are_instants = are_instants
        self._last_days_count = bool(self.end_columns) and self.are_dates and self._ends_are_last_days()

    @property
    def name(self) -> str:
        return self._sheet.names[self.columns[-1]]

    def instant(self, cells: Cells, series_key: object) -> int:
        return self.timeline.unix_s(self._stamp(cells, self.columns).moment, series_key)

    def span(self, cells: Cells, point: str) -> Span:
        ends = split_range(cells[self.columns[-1]]) if self._has_ranges else None
        start = self._stamp(cells, self.columns, ends and ends[0])
        try:
            unix_s = self.timeline.unix_s(start.moment, point)
            quarter = quarter_at(unix_s)
        except Unreadable as error:
            error.column = self.name
            raise
        if ends:
            end = self._stamp(cells, self.columns, ends[1])
        elif self.end_columns and not is_nothing(cells[self.end_columns[-1]]):
            end = self._stamp(cells, self.end_columns)
        else:
            return Span(quarter)
        end_unix_s = self.timeline.end_unix_s(start.moment, unix_s, self._end_moment(start, end))
        if end_unix_s <= unix_s:
            raise Unreadable("the interval does not end after it starts")
        return Span(quarter, quarter_at(end_unix_s) - quarter)

    def describe(self) -> str:
        kind = "end" if self.marks_ends else "start"
        parts = ["stamps are reading times" if self._are_instants else f"stamps mark each interval's {kind}"]
        parts += ["with its end beside it"] if self.end_columns or self._has_ranges else []
        parts += [f"in {self.timeline.zone} time" if self.timeline.was_needed else "with UTC offsets"]
        parts += {"dmy": ["day first"], "mdy": ["month first"]}.get(self._stamps.order or "", [])
        parts += ["00:00 after a day's last row taken as 24:00"] if self.timeline.ends_days_at_zero else []
        parts += ["last days included"] if self._last_days_count else []
        return ", ".join(parts)

    def _stamp_kind(self, said: str | None, told: str | None) -> str:
        if said is None and any(re.search(r"(?<![\d:])24:00", cell) for cell in self._sample):
            said = "end"
        if said and told and said != told:
            self._report.warn(f"--stamp {told} is not used: this file says that its stamps mark the {said}")
        kind = said or told or ("start" if self.are_dates or not self._sample else None)
        if kind is None:
            raise Unreadable(
                "does not say whether a stamp marks the start or the end of its interval; give --stamp start or "
                f"--stamp end (the first is {self._sample[0]!r})",
                self.name,
            )
        return kind

    def _is_bare_date(self, cell: str) -> bool:
        try:
            return not clock_in(cell) and self._stamps.read(cell).clock is None
        except Unreadable:
            return False

    def _stamp(self, cells: Cells, columns: list[int], instead: str | None = None) -> Stamp:
        name, cell = self._sheet.names[columns[-1]], instead or cells[columns[-1]]
        if is_nothing(cell):
            raise NoTime(name)
        try:
            if clock := clock_in(cell):
                name = self._sheet.names[columns[0]]
                return self._on_its_day(clock, cells[columns[0]] if len(columns) > 1 else "")
            stamp = self._stamps.read(cell)
        except Unreadable as error:
            raise Unreadable(str(error), name) from None
        self._last_day = stamp.day
        return stamp

    def _on_its_day(self, clock: Clock, date_cell: str) -> Stamp:
        if clean(date_cell):  # Merged cells give the date only on a day's first row.
            self._last_day = self._stamps.read(date_cell).day
        if self._last_day is None:
            raise Unreadable("has a time of day and no date; name the date's column with --column date=NAME")
        return Stamp(self._last_day, clock)

    def _end_moment(self, start: Stamp, end: Stamp) -> datetime:
        moment = end.moment
        if self._last_days_count and end.clock is None:
            return moment + DAY
        if moment.minute % 15 == 14:  # 00:14 and 00:14:59 close the first quarter-hour.
            return moment.replace(second=0) + _MINUTE
        return (
            moment + DAY
            if end.day == start.day and not (moment.hour or moment.minute) and moment.date() == end.day
            else moment
        )

    def _ends_are_last_days(self) -> bool:
        """January is written 1.1.–31.1. as often as 1.1.–1.2."""
        starts = [self._stamps.read(cell).day for cell in self._sample]
        cells = self._sheet.sample(self.end_columns[-1])
        ends = [self._stamps.read(cell).day for cell in cells if self._is_bare_date(cell)]
        if any(start == end for start, end in zip(starts, ends, strict=False)):
            return True
        return not (set(starts) & set(ends) or all(end.day == 1 for end in ends))

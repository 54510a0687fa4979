"""Tables with a row for each day and a column for each of its intervals."""

import re
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from gridbill.importers.cells.headers import Heading, heading_of, unit_in
from gridbill.importers.cells.stamps import Stamps
from gridbill.importers.cells.words import clean, quoted
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.clock_changes import SkippedHour
from gridbill.importers.meters.collector import Collector, Destination
from gridbill.importers.meters.layout import OTHER, ValueColumn, one_column, value_column
from gridbill.importers.meters.repeats import Repeats
from gridbill.importers.meters.rows import RowReader
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.steps import Step
from gridbill.importers.meters.values import Amount, Values
from gridbill.importers.options import Options
from gridbill.importers.report import Report, Unreadable
from gridbill.metering.calendar import DAY, quarter_of

_QUARTERS_BY_COLUMNS = {96: 1, 100: 1, 92: 1, 48: 2, 50: 2, 24: 4, 25: 4}


class DayTable:
    def __init__(self, sheet: Sheet, options: Options, report: Report, to: Destination) -> None:
        indexes = sheet.day_columns
        if len(indexes) not in _QUARTERS_BY_COLUMNS:
            raise Unreadable(f"has {len(indexes)} columns for a day; expected 96, or 100 with autumn's extra hour")
        self._length = _QUARTERS_BY_COLUMNS[len(indexes)]
        self._per_hour = 4 // self._length
        self._indexes, self._repeated = _in_order(sheet, indexes, timedelta(minutes=15 * self._length))
        if indexes[-1] == len(sheet.names) - 1 and len(indexes) == 24 * self._per_hour:
            # Autumn's row may run on past the header.
            extra = range(len(sheet.names), len(sheet.names) + self._per_hour)
            names, headings = [*sheet.names, *(f"#{index + 1}" for index in extra)], [None] * len(extra)
            sheet = replace(sheet, names=names, headings=[*sheet.headings, *headings])
            self._indexes += extra
        self._sheet, self._options, self._report = sheet, options, report
        dates = [index for role in ("date", "start_date", "start", "time") for index in sheet.columns(role)]
        if not dates:
            raise Unreadable("has no column of dates; name it with --column date=NAME")
        self._date, self._channel, self._unit = dates[0], one_column(sheet, "channel"), one_column(sheet, "unit")
        self._stamps = Stamps(lambda: sheet.cells_in(dates[:1]), options.date_order)
        self._values = Values(sheet, OTHER, self._indexes, options, report)
        self._columns: dict[tuple[str, str], list[ValueColumn]] = {}
        self._collector, self._repeats = Collector(to, report), Repeats()
        if self._channel is None and self._unit is None:
            self._columns_for("", "")

    def read(self) -> Collector:
        RowReader(self._sheet, self._report, self._read_row).read_all()
        self._collector.finish(spreads_occasionally=False)
        self._report.note(f"a row for each day, from midnight in {self._options.time_zone} time")
        return self._collector

    def _columns_for(self, channel: str, unit: str) -> list[ValueColumn]:
        if (channel, unit) not in self._columns:
            heading = heading_of(channel) if channel else Heading("value")
            if heading is None or heading.role != "value" or heading.is_register or "_" in (heading.channel or ""):
                raise Unreadable(f"{quoted(channel)} is not import, export, inductive or capacitive energy")
            heading = replace(heading, unit=heading.unit or unit_in(unit))
            first = value_column(self._sheet, self._indexes[0], heading, self._options)
            self._report.note(f"{first.channel} in {first.unit.name}")
            names = self._sheet.names
            self._columns[channel, unit] = [replace(first, index=index, name=names[index]) for index in self._indexes]
        return self._columns[channel, unit]

    def _read_row(self, cells: Cells, row: int) -> None:
        day = self._sheet.cell_as(self._stamps.read, cells, self._date).day
        point = self._values.point(cells)
        columns = self._columns_for(*(self._sheet.cell_as(clean, cells, at) for at in (self._channel, self._unit)))
        amounts: list[Amount | None] = [None] * len(columns)
        for place, column in enumerate(columns):
            with self._report.catching(row):
                amounts[place] = self._values.amount(cells, column)
        first, end = (quarter_of(datetime.combine(edge, time(), self._options.time_zone)) for edge in (day, day + DAY))
        for place, amount in enumerate(self._in_real_time(amounts, day, (end - first) // self._length, row)):
            if amount:
                step = Step(point, first + place * self._length, self._length, {columns[0].channel: amount})
                if self._repeats.is_new(step):
                    self._collector.add(step)

    def _in_real_time(self, amounts: list[Amount | None], day: date, intervals: int, row: int) -> list[Amount | None]:
        """One entry for each interval that the day really has."""
        hour, usual = self._per_hour, 24 * self._per_hour
        if self._repeated:
            by_clock = [amount for place, amount in enumerate(amounts) if place not in self._repeated]
            amounts = amounts if intervals > usual else by_clock + [amounts[place] for place in self._repeated]
        elif intervals > usual and not any(amounts[usual:]):  # The table has no room for the repeated hour.
            self._report.warn(f"{day} has 25 hours and the row only 24: the second 02:00–03:00 is left as a gap", row)
            amounts = [*amounts[: 3 * hour], *[None] * hour, *amounts[3 * hour : usual]]
        if intervals < usual <= len(amounts):
            skipped, last = amounts[2 * hour : 3 * hour], amounts[intervals:usual]
            if _weight(skipped) == _weight(last) == 2:
                raise SkippedHour(datetime.combine(day, time()), self._options.time_zone)
            by_clock_labels = ":" in self._sheet.names[self._indexes[0]]
            if _weight(skipped) == _weight(last) == 1 and not by_clock_labels and _weight(amounts) == 2:
                self._report.warn(f"{day} has 23 hours: the zeros at the row's end are taken as its padding", row)
            if _weight(skipped) < _weight(last) or (_weight(skipped) == _weight(last) and by_clock_labels):
                amounts = amounts[: 2 * hour] + amounts[3 * hour :]
        if _weight(amounts[intervals:]) == 2:
            raise Unreadable(f"has more values than the {intervals} intervals of {day}")
        return amounts[:intervals]


def _weight(amounts: list[Amount | None]) -> int:
    """0 if all are empty, 1 if there are only zeros, 2 if there is a real value."""
    return max((1 + bool(amount.kilo) for amount in amounts if amount), default=0)


def _in_order(sheet: Sheet, indexes: list[int], step: timedelta) -> tuple[list[int], range]:
    """The columns in order of time, and the places among them of autumn's second 02:00–03:00, if it has its own."""
    labels = [re.search(r"(\d+)(?::(\d\d))?", sheet.names[index]) for index in indexes]
    places = [
        timedelta(hours=int(label[1]), minutes=int(label[2])) // step if label[2] else int(label[1])
        for label in labels
        if label
    ]
    if places[0] > places[1]:
        indexes, places = indexes[::-1], places[::-1]
    per_hour = timedelta(hours=1) // step
    if places[0] == 1 and 0 in places:  # The day's last end, written 00:00.
        places[places.index(0)] = 24 * per_hour
    if places[0] > 1 or sorted(set(places)) != list(range(places[0], max(places) + 1)):
        raise Unreadable("the columns of a day must run from midnight to midnight, with none left out")
    again = [place in places[:at] for at, place in enumerate(places)]
    first_pass = [index for _, index, seen in sorted(zip(places, indexes, again, strict=True)) if not seen]
    second_pass = [index for index, seen in zip(indexes, again, strict=True) if seen]
    if not second_pass:
        return first_pass, range(0)
    if len(second_pass) != per_hour:
        raise Unreadable("only autumn's repeated hour may have its columns twice")
    doubled = places[again.index(True)] - places[0] + per_hour
    return first_pass[:doubled] + second_pass + first_pass[doubled:], range(doubled, doubled + per_hour)

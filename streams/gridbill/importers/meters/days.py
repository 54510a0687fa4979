"""Tables with a row for each day and a column for each of its intervals."""

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from gridbill.importers.cells.headers import Heading, heading_of, unit_in
from gridbill.importers.cells.stamps import Stamps
from gridbill.importers.cells.words import clean, quoted
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.collector import Collector, Destination
from gridbill.importers.meters.layout import ValueColumn, by_sign, value_column
from gridbill.importers.meters.notes import Notes
from gridbill.importers.meters.rows import RowReader
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.steps import QUARTERS, SHORT_CHANNELS, Amount, Step
from gridbill.importers.meters.times import timeline_of
from gridbill.importers.meters.values import Values
from gridbill.importers.report import Unreadable
from gridbill.metering.wall_clock import SkippedHour

_QUARTERS_BY_COLUMNS = {96: 1, 100: 1, 92: 1, 48: 2, 50: 2, 24: 4, 25: 4}


class DayTable:
    def __init__(self, sheet: Sheet, notes: Notes, to: Destination) -> None:
        indexes = sheet.day_columns
        if len(indexes) not in _QUARTERS_BY_COLUMNS:
            raise Unreadable(f"has {len(indexes)} columns for a day; expected 96, or 100 with autumn's extra hour")
        self._length = _QUARTERS_BY_COLUMNS[len(indexes)]
        self._per_hour = 4 // self._length
        self._indexes, self._repeated = _in_order(sheet, indexes, timedelta(minutes=15 * self._length))
        if indexes[-1] == len(sheet.names) - 1 and len(indexes) == 24 * self._per_hour:
            # Autumn's row may run on past the header.
            extra = range(len(sheet.names), len(sheet.names) + self._per_hour)
            sheet.names += [f"#{index + 1}" for index in extra]
            self._indexes = [*self._indexes, *extra]
        self._sheet, self._notes, self._report = sheet, notes, sheet.report
        dates = [index for role in ("date", "start_date", "start", "time") for index in sheet.columns(role)]
        if not dates:
            raise Unreadable("has no column of dates; name it with --column date=NAME", option="columns")
        self._date, self._channel, self._unit = dates[0], sheet.column("channel"), sheet.column("unit")
        self._stamps = Stamps(lambda: sheet.cells_in(dates[:1]), sheet.options.date_order)
        notes.add_names(dates[:1], "time_zone")
        self._timeline, self._values = timeline_of(sheet, notes), Values(sheet, notes, ())
        self._columns: dict[tuple[str, ...], list[ValueColumn]] = {}
        self._collector = Collector(to, sheet)
        for cells in sheet.table.top[sheet.last_header_index + 1 :]:  # What the title is held against
            if len(cells) > len(indexes) and cells[self._date][:1].isdigit():
                self._columns_for(cells)

    def read(self) -> Collector:
        RowReader(self._notes, self._read_row).read_all()
        self._collector.finish([columns[0] for columns in self._columns.values()], spreads_occasionally=False)
        self._report.note(f"a row for each day, from midnight in {self._timeline.zone} time")
        return self._collector

    def _columns_for(self, cells: Cells) -> list[ValueColumn]:
        sheet = self._sheet
        channel, unit = key = tuple(sheet.cell_as(clean, cells, at) for at in (self._channel, self._unit))
        if key not in self._columns:
            heading = heading_of(channel) if channel else Heading("value")
            if heading is None or heading.role != "value" or "_" in (heading.channel or ""):
                raise Unreadable(f"{quoted(channel)} is not import, export, inductive or capacitive energy")
            heading = heading._replace(unit=heading.unit or unit_in(unit))
            first = value_column(sheet, self._notes, self._indexes[0], heading)
            if first.is_register:
                raise Unreadable("holds a register's states, which are read only from a row for each")
            (first,) = by_sign(sheet, first, {first.channel})
            self._report.note(f"{first.channel} in {first.unit.name}")
            self._columns[key] = [first._replace(at=index, name=sheet.names[index]) for index in self._indexes]
        return self._columns[key]

    def _read_row(self, cells: Cells, row: int) -> None:
        day = self._sheet.cell_as(self._stamps.read, cells, self._date).day
        point, columns, quarters = self._values.point(cells), self._columns_for(cells), self._timeline.day(day)
        written, first = [cells[index] for index in self._indexes], columns[0]
        is_usual = len(quarters) == 96 == sum(map(bool, written[:96])) and not (self._repeated or any(written[96:]))
        if is_usual and first.status is None and quarters.start in QUARTERS and quarters.stop in QUARTERS:
            with suppress(ValueError):  # The quick way
                micros = self._values.micros(written[:96], first, self._values.multiplier(cells))
                parts: Any = (micros if name == first.channel else [None] * 96 for name in (*SHORT_CHANNELS, "marks"))
                return self._collector.add_cells([point] * 96, list(quarters), list(zip(*parts, strict=True)), row, 0)
        amounts = self._in_real_time(self._values.amounts(cells, columns, row), day, len(quarters) // self._length, row)
        for start, amount in zip(quarters[:: self._length], amounts, strict=False):
            if amount:
                self._collector.add(Step(point, start, self._length, {first.channel: amount}, row=row))
        return None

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
                raise SkippedHour(day, self._timeline.zone)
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

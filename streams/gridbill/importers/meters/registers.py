"""Tables with a row for each reading of a meter's registers."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gridbill.importers.cells.statuses import band_of
from gridbill.importers.cells.words import clean
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.collector import Collector, Destination
from gridbill.importers.meters.layout import ValueColumn
from gridbill.importers.meters.notes import Notes
from gridbill.importers.meters.rows import RowReader
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.steps import Amount, Step
from gridbill.importers.meters.times import Times
from gridbill.importers.meters.values import Values
from gridbill.importers.report import Unreadable
from gridbill.messages import Contract
from gridbill.metering.calendar import DAY, QUARTER_S
from gridbill.metering.cells import NT, VT
from gridbill.metering.register_rises import rises_between, step_between
from gridbill.metering.register_states import State
from gridbill.metering.wall_clock import SkippedHour


class _Cell(NamedTuple):
    sheet: Sheet
    row: int
    column: str

    def error(self, cause: str, option: str = "") -> None:
        self.sheet.report.error(cause, self.row, self.column, option)

    def warn(self, cause: str) -> None:
        self.sheet.report.warn(cause, self.row, self.column)


class Registers:
    """Gathers states from several files, since a step may begin in one and end in the next."""

    def __init__(self, to: Destination) -> None:
        self._to = to
        self._states: defaultdict[str, dict[str, list[State]]] = defaultdict(dict)
        self.sheets: list[Sheet] = []

    def read(self, sheet: Sheet, notes: Notes, columns: list[ValueColumn]) -> None:
        times, values = Times(sheet, notes, are_instants=True), Values(sheet, notes, columns)
        meter_column, band_column = sheet.column("meter"), sheet.column("band")
        last_meters: dict[str, str] = {}
        found: defaultdict[tuple[str, str], list[State]] = defaultdict(list)

        def read_row(cells: Cells, row: int) -> None:
            written = [sheet.cell_as(clean, cells, column) for column in (notes.point_column, band_column)]
            try:
                unix_s, day = times.instant(cells, (notes.points.key(written[0]), written[1]))
            except SkippedHour:
                if any(amount and amount.kilo for amount in values.amounts(cells, columns, row)):
                    raise
                return
            point = values.point(cells)
            meter = last_meters[point] = sheet.cell_as(clean, cells, meter_column) or last_meters.get(point, "")
            band = {VT: "_vt", NT: "_nt"}.get(sheet.cell_as(band_of, cells, band_column), "")
            end_s = times.timeline.day(day).stop * QUARTER_S if day and _is_last(day, self._to.rows_of(point)) else 0
            for column, amount in zip(columns, values.amounts(cells, columns, row), strict=True):
                if amount and band and column.channel != "import":
                    raise Unreadable("only the import's register may be split into rows by band", column.name)
                if amount:
                    to_kilo, cell = column.unit.to_kilo * abs(values.multiplier(cells)), _Cell(sheet, row, column.name)
                    state = State(unix_s, amount.kilo / to_kilo, to_kilo, amount.quality, meter, cell, end_s)
                    found[point, column.channel + band].append(state)

        RowReader(notes, read_row).read_all()
        for (point, channel), states in found.items():  # A later file's state replaces an earlier file's.
            given, earlier = {(it.unix_s, it.meter) for it in states}, self._states[point].get(channel, [])
            self._states[point][channel] = [it for it in earlier if (it.unix_s, it.meter) not in given] + states
            if any(state.day_end_s for state in states):
                sheet.report.note("a date with no time on the last day of a year or a contract is that day's end")
        sheet.report.note(times.describe())
        self.sheets.append(sheet)

    def collect(self) -> Collector:
        collector = Collector(self._to, self.sheets[-1], is_strict=False)
        for point, registers in self._states.items():
            stretches = rises_between(registers, self.sheets[-1].options.zero_state)
            for rises in stretches:
                earlier, later, *_ = next(iter(rises.values()))
                amounts = {name: Amount(rise.kilo, quality=rise.quality) for name, rise in rises.items()}
                try:
                    collector.add(Step(point, earlier.quarter, later.quarter - earlier.quarter, amounts))
                except Unreadable as error:
                    later.place.error(str(error))
                if self._to.is_type_c(point) and (step := step_between(rises)):
                    collector.readings.add_step(point, step)
            if not stretches:
                cause = f"{point} gives no energy: that takes two states of one meter at different times"
                next(iter(registers.values()))[0].place.warn(cause)
        collector.finish((), spreads_occasionally=True)
        return collector


def _is_last(day: date, rows: Sequence[Contract]) -> bool:
    """Meters are read "as of" the last day of a year or a contract, and that day is included."""
    first_days = {row.first_day for row in rows}
    last_days = {row.last_day for row in rows} | {first - DAY for first in sorted(first_days)[1:]}
    return day not in first_days and (day in last_days or (day.month, day.day) == (12, 31))

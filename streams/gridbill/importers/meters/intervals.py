"""Tables with a row for each interval."""

from itertools import pairwise

from gridbill.importers.cells.statuses import band_of, version_of
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.clock_changes import SkippedHour
from gridbill.importers.meters.collector import BATCH_ROWS, Collector, Destination, Stamping
from gridbill.importers.meters.layout import PLAIN, ValueColumn, one_column
from gridbill.importers.meters.plain import PlainBatches
from gridbill.importers.meters.repeats import Repeats
from gridbill.importers.meters.rows import RowReader, amounts_in
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.steps import Step
from gridbill.importers.meters.times import Times
from gridbill.importers.meters.values import Amount, Constants, Values
from gridbill.importers.options import Options
from gridbill.importers.report import Report, Unreadable
from gridbill.metering.calendar import QUARTER_S
from gridbill.wording.english import counted

_ROWS_THAT_SHOW_A_REGISTER = 20


class IntervalTable:
    def __init__(
        self, sheet: Sheet, layout: str, columns: list[ValueColumn], options: Options, report: Report, to: Destination
    ) -> None:
        self._sheet, self._columns, self._report, self._is_plain = sheet, columns, report, layout == PLAIN
        self._times = times = Times(sheet, layout, options, report, are_instants=False)
        self._values = Values(sheet, layout, [column.index for column in columns], options, report)
        self._constants = Constants(sheet, "unit", "channel")
        self._band, self._version = one_column(sheet, "band"), one_column(sheet, "version")
        self._length = self._stated_length(options)
        stamping = None if self._length else Stamping(times.marks_ends, times.are_dates, self._is_plain)
        self._collector = Collector(to, report, stamping)
        # Plain readings follow the stream's rule instead: the last to come wins.
        self._repeats = None if self._is_plain or self._version is not None else Repeats()
        self._at_spring_jump: dict[tuple[str, int], Step] = {}
        self._rows_without_value = 0

    def read(self) -> Collector:
        reader = RowReader(self._sheet, self._report, self._read_row)
        quick = self._quick_way()
        for number, batch in self._sheet.batches(BATCH_ROWS):
            if quick and (rows := quick.rows(batch)):
                reader.data_follows()
                self._collector.add_rows(rows)
            else:
                reader.read(batch, number)
        reader.finish()
        for step in self._at_spring_jump.values():
            self._add(step, 0, has_length=False)
        self._collector.finish(spreads_occasionally=self._is_plain)
        self._report.note(self._times.describe())
        if self._rows_without_value:
            self._report.note(
                f"{counted(self._rows_without_value, self._report.row_noun)} without a value, not taken as 0"
            )
        if not self._is_plain:
            self._warn_of_registers()
        return self._collector

    def _stated_length(self, options: Options) -> int | None:
        """In quarter-hours."""
        periods = {cell for index in self._sheet.columns("period") for cell in self._sheet.sample(index)}
        if periods in ({"30"}, {"60"}):
            return int(periods.pop()) // 15
        if self._is_plain and self._version is not None:  # as `gridbill readings` writes it
            return 1
        return options.interval_minutes and options.interval_minutes // 15

    def _quick_way(self) -> PlainBatches | None:
        values = self._values
        if not self._is_plain or values.are_scaled or self._constants or (self._length or 1) > 1:
            return None
        as_named = all(column.unit.to_kilo == 1 and not column.unit.is_power for column in self._columns)
        if not as_named or len({column.status for column in self._columns}) > 1 or not self._sheet.columns("start"):
            return None
        if not values.numbers.is_decimal("."):
            return None
        return PlainBatches(self._sheet, self._columns, values, self._collector.would_hold)

    def _read_row(self, cells: Cells, row: int) -> None:
        try:
            span = self._times.span(cells, self._point_as_written(cells))
        except SkippedHour:
            if _is_blank(amounts_in(cells, self._columns, self._values, self._report, row)):
                return
            raise
        point = self._values.point(cells)
        self._constants.check(cells)
        amounts = amounts_in(cells, self._columns, self._values, self._report, row)
        length = span.length or self._length or 1
        first = span.quarter - length if self._times.marks_ends else span.quarter
        if not amounts:
            self._rows_without_value += 1
            self._collector.add_gap(point, first)
            return
        band = self._sheet.cell_as(band_of, cells, self._band)
        step = Step(point, first, length, amounts, band, self._sheet.cell_as(version_of, cells, self._version))
        if self._times.marks_ends and self._times.timeline.is_spring_jump(span.quarter * QUARTER_S):
            self._hold_at_spring_jump(step)
        else:
            self._add(step, row, has_length=span.length is not None)

    def _point_as_written(self, cells: Cells) -> str:
        return "" if self._values.point_column is None else cells[self._values.point_column].strip()

    def _hold_at_spring_jump(self, step: Step) -> None:
        """02:00 and 03:00 are then the same end. A padded file has both, and only one may hold a value."""
        held = self._at_spring_jump.setdefault((step.point, step.first), step)
        if _is_blank(held.amounts) and not _is_blank(step.amounts):
            self._at_spring_jump[step.point, step.first] = step
        elif held != step and not _is_blank(step.amounts):
            raise Unreadable("02:00 and 03:00 both hold a value on the night that clocks skipped the hour between")

    def _add(self, step: Step, row: int, *, has_length: bool) -> None:
        if self._repeats and not self._repeats.is_new(step):
            self._report.note("rows that repeat an earlier one count once")
        elif has_length:
            self._collector.add(step)
        else:
            self._collector.add_stamped(step, row)

    def _warn_of_registers(self) -> None:
        for column in self._columns:
            try:
                numbers = [self._values.numbers.read(cell) for cell in self._sheet.sample(column.index)]
            except Unreadable:
                continue
            rises = [later - earlier for earlier, later in pairwise(numbers)]
            if len(rises) >= _ROWS_THAT_SHOW_A_REGISTER and min(rises) >= 0 and 0 < 20 * max(rises) < numbers[0]:
                advice = f"--column {column.channel}_total={column.name!r}"
                self._report.warn(f"only ever rises; if it is a register's state, give {advice}", column=column.name)


def _is_blank(amounts: dict[str, Amount]) -> bool:
    return not any(amount.kilo for amount in amounts.values())

"""Tables with a row for each interval."""

from gridbill.importers.cells.statuses import band_of, version_of
from gridbill.importers.cells.words import clean
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.collector import Collector, Destination, Stamping
from gridbill.importers.meters.layout import OKTE, PLAIN, ValueColumn, layout_name
from gridbill.importers.meters.notes import Notes
from gridbill.importers.meters.quick import QuickBatches
from gridbill.importers.meters.rows import RowReader
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.steps import Step
from gridbill.importers.meters.times import Times
from gridbill.importers.meters.values import Values
from gridbill.importers.report import Unreadable
from gridbill.metering.calendar import QUARTER_S
from gridbill.metering.wall_clock import SkippedHour
from gridbill.wording.english import counted


class IntervalTable:
    def __init__(self, sheet: Sheet, notes: Notes, columns: list[ValueColumn], to: Destination) -> None:
        self._sheet, self._notes, self._columns, self._is_plain = sheet, notes, columns, layout_name(sheet) == PLAIN
        self._times = times = Times(sheet, notes, are_instants=False)
        self._values = Values(sheet, notes, columns)
        self._band, self._version = sheet.column("band"), sheet.column("version")
        self._is_ours = self._is_plain and self._version is not None  # as `gridbill readings` writes it
        self._length = times.length or int(self._is_ours)
        stamping = None if self._length else Stamping(times.marks_ends, times.are_dates, self._is_plain)
        # Plain readings and those with versions follow the stream's rule: the last to come wins.
        is_strict = layout_name(sheet) == OKTE or (not self._is_plain and self._version is None)
        self._collector = Collector(to, sheet, stamping, is_strict=is_strict)
        self._at_spring_jump: dict[tuple[str, int], Step] = {}
        self._rows_without_value = 0

    def read(self) -> Collector:
        report, collector = self._sheet.report, self._collector
        quick = QuickBatches(self._times, self._values, collector)
        is_quick = self._length <= 1 and not self._times.are_dates and all(it.sign > 0 for it in self._columns)
        RowReader(self._notes, self._read_row, quick.read if is_quick else None).read_all()
        for step in self._at_spring_jump.values():
            collector.add_stamped(step)
        collector.finish(self._columns if not self._is_ours else (), spreads_occasionally=self._is_plain)
        report.note(self._times.describe())
        if self._rows_without_value:
            report.note(f"{counted(self._rows_without_value, report.row_noun)} without a value, not taken as 0")
        return collector

    def _read_row(self, cells: Cells, row: int) -> None:
        sheet, times, at = self._sheet, self._times, self._notes.point_column
        try:
            span = times.span(cells, self._notes.points.key(sheet.cell_as(clean, cells, at)))
        except SkippedHour:
            if any(amount and amount.kilo for amount in self._values.amounts(cells, self._columns, row)):
                raise
            return
        point, found = self._values.point(cells), self._values.amounts(cells, self._columns, row)
        amounts = {column.channel: amount for column, amount in zip(self._columns, found, strict=True) if amount}
        if not amounts:
            self._rows_without_value += 1
            self._collector.gaps[point].add(span.first)
            return
        marks = sheet.cell_as(band_of, cells, self._band), sheet.cell_as(version_of, cells, self._version)
        step = Step(point, span.first, span.length or 1, amounts, *marks, row)
        if times.marks_ends and times.timeline.is_spring_jump((step.first + step.length) * QUARTER_S):
            self._hold_at_spring_jump(step)
        elif span.length:
            self._collector.add(step, span.day)
        else:
            self._collector.add_stamped(step, span.day)

    def _hold_at_spring_jump(self, step: Step) -> None:
        """02:00 and 03:00 are then the same end. A padded file has both, and only one may hold a value."""
        held = self._at_spring_jump.setdefault((step.point, step.first), step)
        if not any(amount.kilo for amount in held.amounts.values()):
            self._at_spring_jump[step.point, step.first] = step
        elif held.amounts != step.amounts and any(amount.kilo for amount in step.amounts.values()):
            raise Unreadable("02:00 and 03:00 both hold a value on the night that clocks skipped the hour between")

"""Tables with a row for each reading of a meter's registers."""

from gridbill.importers.cells.statuses import band_of
from gridbill.importers.cells.words import clean
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.clock_changes import SkippedHour
from gridbill.importers.meters.layout import OTHER, ValueColumn, one_column
from gridbill.importers.meters.registers import Registers, State
from gridbill.importers.meters.rows import RowReader, amounts_in
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.times import Times
from gridbill.importers.meters.values import Constants, Values
from gridbill.importers.options import Options
from gridbill.importers.report import Report, Unreadable
from gridbill.metering.cells import NT, VT


def read_states(sheet: Sheet, columns: list[ValueColumn], options: Options, report: Report, into: Registers) -> None:
    times = Times(sheet, OTHER, options, report, are_instants=True)
    values = Values(sheet, OTHER, [column.index for column in columns], options, report)
    constants = Constants(sheet, "unit", "channel")
    meter_column, band_column = one_column(sheet, "meter"), one_column(sheet, "band")
    last_meters: dict[str, str] = {}

    def read_row(cells: Cells, row: int) -> None:
        written = [sheet.cell_as(clean, cells, column) for column in (values.point_column, band_column)]
        try:
            unix_s = times.instant(cells, tuple(written))
        except SkippedHour:
            if any(amount.kilo for amount in amounts_in(cells, columns, values, report, row).values()):
                raise
            return
        point = values.point(cells)
        constants.check(cells)
        meter = last_meters[point] = sheet.cell_as(clean, cells, meter_column) or last_meters.get(point, "")
        band = {VT: "_vt", NT: "_nt"}.get(sheet.cell_as(band_of, cells, band_column), "")
        amounts = amounts_in(cells, columns, values, report, row)
        for column in columns:
            if amount := amounts.get(column.channel):
                if band and column.channel != "import":
                    raise Unreadable("only the import's register may be split into rows by band", column.name)
                to_kilo = column.unit.to_kilo * values.multiplier(cells)
                state = State(
                    unix_s, amount.kilo / to_kilo, to_kilo, amount.is_estimated, meter, report, row, column.name
                )
                into.add(point, column.channel + band, state)

    RowReader(sheet, report, read_row).read_all()
    report.note(times.describe())
    into.reports.append(report)

"""Goes through a sheet's rows, telling data that is wrong from rows that are not data."""

from collections.abc import Callable, Iterable

from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.layout import ValueColumn
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.times import NoTime
from gridbill.importers.meters.values import Amount, Values
from gridbill.importers.report import Report, Unreadable, Unsettled


class RowReader:
    def __init__(self, sheet: Sheet, report: Report, read_row: Callable[[Cells, int], None]) -> None:
        self._sheet, self._report, self._read_row = sheet, report, read_row
        self._timeless: tuple[int, str] | None = None  # as the last row it holds totals; anywhere else it is a fault
        self._width = len(sheet.names) if sheet.table.separator and not sheet.day_columns else 0
        self._short_row = 0

    def read_all(self) -> None:
        for number, batch in self._sheet.batches(512):
            self.read(batch, number)
        self.finish()

    def read(self, batch: Iterable[Cells], first_number: int) -> None:
        for number, cells in enumerate(batch, first_number):
            if not any(map(str.strip, cells)):
                continue
            self.data_follows()
            try:
                self._read_row(self._sheet.padded(cells), number)
                self._short_row = number if len(cells) < self._width else 0
            except Unsettled as error:
                error.row = number
                raise
            except Unreadable as error:
                if self._sheet.excuse(cells, number, self._report):
                    continue
                if isinstance(error, NoTime) and self._may_be_totals(cells):
                    self._timeless = number, error.column
                else:
                    self._report.error(str(error), number, error.column)

    def data_follows(self) -> None:
        self._short_row = 0
        if self._timeless:
            self._report.error("is empty", *self._timeless)
            self._timeless = None

    def finish(self) -> None:
        if self._short_row:
            self._report.warn(
                "is the last, and has fewer cells than the header; was the file cut short?", self._short_row
            )
        if self._timeless:
            self._report.warn("has no time, and is skipped as a row of totals", self._timeless[0])

    def _may_be_totals(self, cells: Cells) -> bool:
        return not self._sheet.table.of_records and not any(char.isalpha() for cell in cells for char in cell)


def amounts_in(cells: Cells, columns: list[ValueColumn], values: Values, report: Report, row: int) -> dict[str, Amount]:
    """By channel. A bad cell is reported without hiding the next."""
    amounts = {}
    for column in columns:
        try:
            if amount := values.amount(cells, column):
                amounts[column.channel] = amount
        except Unreadable as error:
            report.error(str(error), row, error.column)
    return amounts

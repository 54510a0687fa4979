"""Goes through a sheet's rows, telling data that is wrong from rows that are not data."""

from collections.abc import Callable
from itertools import islice
from typing import Any

from gridbill.importers.files.tables import Cells, as_texts, filled
from gridbill.importers.meters.notes import Notes
from gridbill.importers.meters.times import NoTime
from gridbill.importers.report import Unreadable
from gridbill.metering.wall_clock import SkippedHour

_BATCH_ROWS, _FEWEST_FOR_THE_QUICK_WAY = 512, 4
_Quick = Callable[[list[list[Any]], int], bool]


class RowReader:
    def __init__(self, notes: Notes, read_row: Callable[[Cells, int], None], read_quickly: _Quick | None = None):
        """`read_quickly` takes a whole batch, or says that some row of it needs a closer look."""
        self._sheet, self._notes, self._read_row, self._read_quickly = notes.sheet, notes, read_row, read_quickly
        self._timeless: tuple[int, str] | None = None  # as the last row it holds totals; anywhere else it is a fault
        self._short_row = 0

    def read_all(self) -> None:
        table, report, header = self._sheet.table, self._sheet.report, self._sheet.last_header_index
        self._notes.check_title()
        rows, number = islice(table.stored(), header + 1, None), header + (1 if table.of_records else 2)
        while batch := list(islice(rows, _BATCH_ROWS)):
            self._read(batch, number)
            number += len(batch)
        self._notes.check_remarks(data_follows=False)
        if self._short_row:
            report.warn("is the last, and has fewer cells than the header; was the file cut short?", self._short_row)
        if self._timeless:
            report.warn("has no time, and is skipped as a row of totals", self._timeless[0])

    def _read(self, batch: list[list[Any]], number: int) -> None:
        if not self._read_quickly or len(batch) < _FEWEST_FOR_THE_QUICK_WAY:
            for row, cells in enumerate(map(as_texts, batch), number):
                with self._sheet.report.catching(row):
                    self._read_closely(cells, row)
        elif self._read_quickly(batch, number):
            self._data_follows()
        else:
            self._read(batch[: len(batch) // 2], number)
            self._read(batch[len(batch) // 2 :], number + len(batch) // 2)

    def _read_closely(self, cells: Cells, row: int) -> None:
        sheet, width = self._sheet, len(self._sheet.names)
        if not filled(cells):
            return
        try:
            if sheet.table.separator == "," and filled(cells[width:]):
                raise Unreadable("has more cells than the header; a number with a decimal comma needs quotes here")
            self._read_row(cells + [""] * (width - len(cells)), row)
        except SkippedHour as error:
            advice = "if the meter keeps another time, or no summer time, name it as in --time-zone +01:00"
            raise Unreadable(f"{error}; {advice}", option="time_zone") from None
        except Unreadable as error:
            if self._notes.excuses(cells, row):
                return
            self._data_follows()
            if not isinstance(error, NoTime) or sheet.table.of_records or any(map(str.isalpha, "".join(cells))):
                raise
            self._timeless = row, error.column
            return
        self._data_follows()
        for column in [*self._notes.unread, *range(width, len(cells))]:
            self._notes.check_cells(column, cells[column : column + 1], row)
        self._short_row = row if len(cells) < width and sheet.table.separator and not sheet.day_columns else 0

    def _data_follows(self) -> None:
        self._notes.check_remarks(data_follows=True)
        if self._timeless:
            self._sheet.report.error(
                "is empty; if the row holds totals, write `Total` there or delete it", *self._timeless
            )
        self._timeless, self._short_row = None, 0

"""The figures of a row: value cells with their units, statuses and multiplier."""

from decimal import Decimal
from functools import lru_cache, partial
from typing import NamedTuple

from gridbill.importers.cells.headers import UNITS, Unit
from gridbill.importers.cells.numbers import Numbers, split_unit, usual_marks
from gridbill.importers.cells.points import NO_POINT, Points
from gridbill.importers.cells.statuses import status_of
from gridbill.importers.cells.words import is_nothing, key_of, quoted
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.layout import CEZ, SSD, ZSD, ValueColumn, multiplier_of, one_column
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.options import Options, ratio_of
from gridbill.importers.report import Report, Unreadable


class Amount(NamedTuple):
    kilo: Decimal  # kWh or kVArh; as power, kW or kVAr
    is_power: bool = False
    is_estimated: bool = False


class Values:
    def __init__(self, sheet: Sheet, layout: str, indexes: list[int], options: Options, report: Report) -> None:
        self._sheet = sheet
        marks = ".," if layout in (ZSD, SSD, CEZ) else usual_marks(sheet.table.separator)
        self.numbers = Numbers(lambda: sheet.cells_in(indexes), usual_marks=marks, told_mark=options.decimal_mark)
        self.status = lru_cache(maxsize=256)(partial(status_of, told=options.statuses))

        self._multiplier_column = one_column(sheet, "multiplier")
        self._multiplier = multiplier_of(sheet, options)
        self.are_scaled = self._multiplier_column is not None or self._multiplier != 1
        if self._multiplier_column is not None:
            report.note(f"multiplied by {quoted(sheet.names[self._multiplier_column])}")
        elif self.are_scaled:
            report.note(f"multiplied by {self._multiplier:f}")

        self.point_column = one_column(sheet, "point")
        titled = sheet.title_says("point")
        if self.point_column is None and not (titled or options.point):
            raise Unreadable(NO_POINT)
        self.points = Points(report, titled or options.point)

    def point(self, cells: Cells) -> str:
        return self._sheet.cell_as(self.points.__getitem__, cells, self.point_column)

    def multiplier(self, cells: Cells) -> Decimal:
        if self._multiplier_column is None:
            return self._multiplier
        return self._sheet.cell_as(ratio_of, cells, self._multiplier_column)

    def amount(self, cells: Cells, column: ValueColumn) -> Amount | None:
        """None for a gap."""
        if is_nothing(cells[column.index]):
            return None
        status = self._sheet.cell_as(self.status, cells, column.status)
        if status == "missing":
            return None
        kilo = self._sheet.cell_as(lambda cell: in_kilo(cell, column.unit, self.numbers), cells, column.index)
        return Amount(kilo * self.multiplier(cells), column.unit.is_power, status == "estimated")


def in_kilo(cell: str, unit: Unit, numbers: Numbers) -> Decimal:
    text, written_unit = split_unit(cell)
    if written_unit and UNITS.get(written_unit) != unit:
        raise Unreadable(f"{quoted(cell)} is not a number of {unit.name}")
    number = numbers.read(text)
    if number < 0:
        raise Unreadable(f"{quoted(cell)} is negative; import and export each have a column of their own")
    if number >= 10**15:
        raise Unreadable(f"{quoted(cell)} is too large for a meter's value")
    return number * unit.to_kilo


class Constants:
    """Columns such as `Jednotka` that are read once, and so must not change further down."""

    def __init__(self, sheet: Sheet, *roles: str) -> None:
        self._names = sheet.names
        self._first = {
            index: cell for role in roles for index in sheet.columns(role) for cell in sheet.sample(index)[:1]
        }

    def __bool__(self) -> bool:
        return bool(self._first)

    def check(self, cells: Cells) -> None:
        for index, first in self._first.items():
            if key_of(cells[index]) not in (key_of(first), "") or cells[index].count("-") > first.count("-"):
                raise Unreadable(
                    f"changes from {quoted(first)} to {quoted(cells[index])}; give each its own column or file",
                    self._names[index],
                )

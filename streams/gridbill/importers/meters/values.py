"""The figures of a row: value cells with their units, statuses and multiplier."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from gridbill.importers.cells.headers import UNITS
from gridbill.importers.cells.numbers import Numbers, split_unit
from gridbill.importers.cells.statuses import status_of
from gridbill.importers.cells.words import is_nothing, key_of, quoted
from gridbill.importers.files.tables import Cells
from gridbill.importers.meters.layout import OTHER, PLAIN, ValueColumn, layout_name
from gridbill.importers.meters.notes import Notes
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.steps import Amount
from gridbill.importers.options import ratio_of
from gridbill.importers.report import Unreadable
from gridbill.metering.bulk_micros import micros_of


class Values:
    def __init__(self, sheet: Sheet, notes: Notes, columns: Sequence[ValueColumn]) -> None:
        self.sheet, self.notes, self.columns, options = sheet, notes, columns, sheet.options
        indexes = sheet.day_columns or [column.at for column in columns]
        separator = "," if sheet.table.of_records else sheet.table.separator
        separator = separator if layout_name(sheet) in (PLAIN, OTHER) else ";"
        self._numbers = Numbers(lambda: sheet.cells_in(indexes), separator, options.decimal_mark)
        self.status = lru_cache(maxsize=256)(partial(status_of, told=options.statuses))
        self.spread_column, self.multiplier_column = sheet.column("spread"), sheet.column("multiplier")
        self._multiplier = options.multiplier or Decimal(1)
        if self.multiplier_column is not None:
            name = sheet.names[self.multiplier_column]
            if options.multiplier:
                cause = f"and --multiplier both give a multiplier; leave out one, or give --column ignore={name!r}"
                raise Unreadable(cause, name, "columns", [f"ignore={name}"])
            notes.settled.add("multiplier")
            sheet.report.note(f"multiplied by {quoted(name)}")
        elif self._multiplier != 1:
            sheet.report.note(f"multiplied by {self._multiplier:f}")
        notes.in_force["multiplier"].add(f"{self._multiplier:f}")

    def point(self, cells: Cells) -> str:
        return self.sheet.cell_as(self.notes.points.named, cells, self.notes.point_column)

    def multiplier(self, cells: Cells) -> Decimal:
        at = self.multiplier_column
        return self._multiplier if at is None else self.sheet.cell_as(ratio_of, cells, at)

    def quality(self, status: str, spread: str) -> str:
        """measured, estimated, spread or missing."""
        return "spread" if key_of(spread) in ("true", "1", "pravda") else self.status(status)

    def amounts(self, cells: Cells, columns: Sequence[ValueColumn], row: int) -> list[Amount | None]:
        """None for a gap. A bad cell is reported without hiding the next."""
        amounts: list[Amount | None] = [None] * len(columns)
        for place, column in enumerate(columns):
            if not is_nothing(cells[column.at]):
                with self.sheet.report.catching(row, column.name):
                    amounts[place] = self._amount(cells, column)
        return amounts

    def _amount(self, cells: Cells, column: ValueColumn) -> Amount | None:
        spread, cell = self.sheet.cell_as(str, cells, self.spread_column), cells[column.at]
        if (quality := self.sheet.cell_as(lambda it: self.quality(it, spread), cells, column.status)) == "missing":
            return None
        text, written_unit = split_unit(cell)
        if written_unit and UNITS.get(written_unit) != column.unit:
            raise Unreadable(f"{quoted(cell)} is not a number of {column.unit.name}")
        number = self._numbers.read(text) * column.sign * self.multiplier(cells)
        if number < 0 and not column.is_signed:
            advice = "if negative numbers stand for a direction, give --negative import or --negative export"
            raise Unreadable(
                f"is {'negative' if '-' in text else 'not negative like the rest'}; {advice}", option="negative"
            )
        if abs(number) >= 10**15:
            raise Unreadable(f"{quoted(cell)} is too large for a meter's value")
        return Amount(max(Decimal(0), number) * column.unit.to_kilo, column.unit.is_power, quality)

    def micros(self, cells: Sequence[Any], column: ValueColumn, multiplier: Decimal) -> list[int | None]:
        """The same for many quarter-hours at once, as energy."""
        factor = column.unit.to_kilo * multiplier * column.sign / (4 if column.unit.is_power else 1)
        return micros_of(cells, factor, self._numbers.is_decimal)

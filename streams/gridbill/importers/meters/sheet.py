"""Finds the header of a meter table, and what the title rows above it say."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeVar

from gridbill.importers.cells.headers import UNITS, Heading, heading_of, unit_in
from gridbill.importers.cells.words import clean, key_of
from gridbill.importers.files.tables import Cells, Table, filled, is_decoration, is_remark
from gridbill.importers.options import Options
from gridbill.importers.report import Report, Unreadable, Unsettled

T = TypeVar("T")
TIME_ROLES = ("date", "time", "start", "end", "start_date", "end_date")
MIN_DAY_COLUMNS = 23
_DAY_COLUMN = re.compile(r"\d\d?:\d\d.{0,16}|(?:q|h|p|qh)? ?\d{1,3}\.?", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    """A table whose header has been found."""

    table: Table
    header_index: int
    names: Cells
    headings: list[Heading | None]
    last_header_index: int  # a row of units may follow the names

    @property
    def title_cells(self) -> Cells:
        return [cell for cells in self.table.top[: max(self.header_index, 0)] for cell in cells if cell]

    @property
    def day_columns(self) -> list[int]:
        """In a table with a row for each day, the columns of its intervals."""
        found = [index for index, name in enumerate(self.names) if _DAY_COLUMN.fullmatch(name)]
        return found if len(found) >= MIN_DAY_COLUMNS else []

    @property
    def has_time(self) -> bool:
        return any(heading and heading.role in TIME_ROLES for heading in self.headings)

    @property
    def has_values(self) -> bool:
        return bool(self.day_columns or self.columns("value"))

    def columns(self, role: str) -> list[int]:
        return [index for index, heading in enumerate(self.headings) if heading and heading.role == role]

    def sample(self, column: int) -> Cells:
        """The column's first cells that are not empty."""
        below = self.table.top[self.last_header_index + 1 :]
        return [cells[column] for cells in below if column < len(cells) and cells[column] and not is_decoration(cells)]

    def title_says(self, role: str) -> str | None:
        """What stands beside a label such as `EIC:` above the table."""
        found = {}
        for cells in map(filled, self.table.top[: max(self.header_index, 0)]):
            for cell, following in zip(cells, [*cells[1:], ""], strict=False):
                label, _, rest = cell.partition(":")
                if heading_of(label) == Heading(role) and (value := rest.strip() or following):
                    found[label] = value
        # "Odberné miesto" may be an address; beside an EIC it is.
        return min(found.items(), key=lambda said: "eic" not in key_of(said[0]), default=(None, None))[1]

    def cells_in(self, columns: list[int]) -> Iterator[str]:
        return self.table.cells_in(columns, self.last_header_index)

    def batches(self, size: int) -> Iterator[tuple[int, list[Cells]]]:
        """The rows below the header, each batch with the number of its first row."""
        rows, number = self.table.below(self.last_header_index), self.table.number_of(self.last_header_index + 1)
        while batch := list(islice(rows, size)):
            yield number, batch
            number += len(batch)

    def padded(self, cells: Cells) -> Cells:
        width = len(self.names)
        if len(cells) > width and self.table.separator == "," and filled(cells[width:]):
            raise Unreadable("has more cells than the header; a number with a decimal comma needs quotes here")
        return cells + [""] * (width - len(cells))

    def cell_as(self, read: Callable[[str], T], cells: Cells, column: int | None) -> T:
        """What a cell says, or what an empty one would where the table has no such column."""
        try:
            return read("" if column is None else cells[column])
        except (Unreadable, Unsettled) as error:
            error.column = "" if column is None else self.names[column]
            raise

    def excuse(self, cells: Cells, number: int, report: Report) -> bool:
        """Whether a row that cannot be read was never meant as data."""
        if is_decoration(cells) or filled(cells) == filled(self.table.top[self.header_index]):
            return True
        if is_remark(cells) and not self.table.of_records:
            report.warn("skipped as a remark", number)
            return True
        return False


def known_cells(cells: Cells, options: Options) -> int:
    """How much a row looks like a header."""
    return sum(map(bool, _headings(cells, options, by_number=False))) + sum(
        bool(_DAY_COLUMN.fullmatch(cell)) for cell in cells if len(cells) > MIN_DAY_COLUMNS
    )


def sheet_of(table: Table, options: Options) -> Sheet:
    """The table under its likeliest header. Check `has_time` and `has_values`: there may be none."""
    tops = table.top[:1] if table.of_records else table.top
    sheets = [_under(table, index, options, by_number=False) for index in range(len(tops))]
    if not sheets:
        next(table.rows(), None)  # Raises whatever kept the first row from being read.
        raise Unreadable("is empty")
    best = next((sheet for sheet in sheets if sheet.has_time and sheet.has_values), None) or max(
        sheets, key=lambda sheet: (sum(map(bool, sheet.headings)), len(filled(sheet.names)))
    )
    has_names = table.of_records or any(heading and heading.role in ("point", *TIME_ROLES) for heading in best.headings)
    if not has_names and options.columns and all(theirs.isdigit() for theirs in options.columns.values()):
        return _under_numbers(table, options)
    return _under(table, best.header_index, options, by_number=True)


def _under(table: Table, index: int, options: Options, *, by_number: bool) -> Sheet:
    names, last = list(table.top[index]), index
    while names and not names[-1]:
        names.pop()
    below = table.top[index + 1] if index + 1 < len(table.top) and not table.of_records else []
    headings = _headings(names, options, by_number=by_number)
    if any(key_of(cell) in UNITS for cell in below) and not any(char.isdigit() for cell in below for char in cell):
        last += 1
        for column, (heading, cell) in enumerate(zip(headings, below, strict=False)):
            if heading and heading.role == "value" and not heading.unit and unit_in(cell):
                headings[column] = replace(heading, unit=unit_in(cell))
    return Sheet(table, index, names, headings, last)


def _under_numbers(table: Table, options: Options) -> Sheet:
    """With columns given by number the table needs no header: it starts at its first row of figures."""
    columns = [int(theirs) - 1 for theirs in options.columns.values()]
    for index, cells in enumerate(table.top):
        if max(columns) < len(cells) > 1 and sum(clean(cell)[:1].isdigit() for cell in cells) >= 2:
            named = [
                sheet
                for above in range(max(index - 2, 0), index)
                if len((sheet := _under(table, above, options, by_number=True)).names) > max(columns)
            ]
            if named:
                return max(reversed(named), key=lambda sheet: sum(map(bool, sheet.headings)))
            names = [f"#{number}" for number in range(1, len(cells) + 1)]
            return Sheet(table, index - 1, names, _headings(names, options, by_number=True), index - 1)
    raise Unreadable(f"has no row of figures with {max(columns) + 1} columns, as --column expects")


def _headings(names: Cells, options: Options, *, by_number: bool) -> list[Heading | None]:
    headings = [heading_of(name) if name else None for name in names]
    told: dict[int, Heading] = {}
    for ours, theirs in options.columns.items():
        for column, name in enumerate(names):
            is_meant = by_number and int(theirs) == column + 1 if theirs.isdigit() else key_of(name) == key_of(theirs)
            if is_meant and (heading := heading_of(ours)):
                unit = heading.unit or (unit_in(name) if heading.role == "value" else None)
                told[column] = replace(heading, unit=unit)
    # A column that the user names takes the place of one that only looks the part.
    taken = {(heading.role, heading.channel) for heading in told.values()}
    return [
        told.get(column) or (Heading("ignore") if heading and (heading.role, heading.channel) in taken else heading)
        for column, heading in enumerate(headings)
    ]

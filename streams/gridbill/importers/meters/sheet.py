"""Finds the header of a meter table."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from gridbill.importers.cells.headers import UNITS, Heading, heading_of
from gridbill.importers.cells.stamps import STAMP
from gridbill.importers.cells.words import is_nothing, key_of, quoted
from gridbill.importers.files.tables import TOP_ROWS, Cells, Table, filled, is_decoration
from gridbill.importers.options import Options
from gridbill.importers.report import Fault, Report, Unreadable

T = TypeVar("T")
TIME_ROLES = ("date", "time", "start", "end", "start_date", "end_date")
MIN_DAY_COLUMNS = 23
_DAY_COLUMN = re.compile(r"\d\d?:\d\d.{0,16}|(?:q|h|p|qh)? ?\d{1,3}\.?", re.IGNORECASE)


@dataclass
class Sheet:
    """A table under its header, with what the user said of it and what is said back."""

    table: Table
    options: Options
    report: Report
    header_index: int
    names: Cells
    units: Cells  # the row of units under the names, if there is one
    headings: list[Heading | None]

    @property
    def last_header_index(self) -> int:
        return self.header_index + bool(self.units)

    @cached_property
    def day_columns(self) -> list[int]:
        """In a table with a row for each day, the columns of its intervals."""
        return _day_columns(self.names)

    @property
    def lacks(self) -> list[str]:
        """Our names for the columns without which this is no meter table."""
        has = {"time": self.columns(*TIME_ROLES), "import": self.day_columns or self.columns("value")}
        return [name for name, columns in has.items() if not columns]

    def check_header(self) -> None:
        if lacks := self.lacks:
            what = " or of ".join({"time": "the time", "import": "energy or power"}[name] for name in lacks)
            offered = ["time"] if "time" in lacks else ["import", "export"]
            limit = f" (a header must be within the first {TOP_ROWS} rows)" * (len(self.table.top) == TOP_ROWS)
            raise Unreadable(
                f"no column of {what} is recognised among {', '.join(map(quoted, filled(self.names)[:12]))}{limit}; "
                f"name yours as in {' '.join(f'--column {name}=NAME' for name in lacks)}"
                + " (or export=NAME)"
                * ("import" in lacks),
                option="columns",
                choices=[f"{ours}={name}" for ours in offered for name in filled(self.names)[:12]],
            )

    def columns(self, *roles: str) -> list[int]:
        return [index for index, heading in enumerate(self.headings) if heading and heading.role in roles]

    def column(self, role: str) -> int | None:
        found = self.columns(role)
        found = [index for index in found if key_of(self.names[index]) == key_of(role)] or found
        for other in found[1:]:
            if self.sample(other) != self.sample(found[0]):
                raise self.rivalry(found[0], other, role)
        return found[0] if found else None

    def rivalry(self, first: int, second: int, role: str) -> Unreadable:
        both = " and ".join(f"{index + 1} ({quoted(self.names[index])})" for index in (first, second))
        cause = f"columns {both} both look like {role}; choose one as in --column {role}={first + 1}"
        return Unreadable(cause, "", "columns", [f"{role}={index + 1}" for index in (first, second)])

    @cached_property
    def _first_rows(self) -> list[Cells]:
        return [cells for cells in self.table.top[self.last_header_index + 1 :] if not is_decoration(cells)]

    def sample(self, column: int) -> Cells:
        """The column's first cells that are not empty."""
        return [cells[column] for cells in self._first_rows if column < len(cells) and cells[column]]

    def cells_in(self, columns: list[int]) -> Iterator[str]:
        return (cells[at] for cells in self.table.below(self.last_header_index) for at in columns if at < len(cells))

    def cell_as(self, read: Callable[[str], T], cells: Cells, column: int | None) -> T:
        """What a cell says, or what an empty one would where the table has no such column."""
        try:
            return read("" if column is None else cells[column])
        except Fault as fault:
            fault.column = "" if column is None else self.names[column]
            raise


def _day_columns(names: Cells) -> list[int]:
    found = [index for index, name in enumerate(names) if _DAY_COLUMN.fullmatch(name)]
    return found if len(found) >= MIN_DAY_COLUMNS else []


def known_cells(cells: Cells, options: Options) -> int:
    """How much a row looks like a header."""
    return sum(map(bool, _headings(cells, options, by_number=False))) + len(_day_columns(cells))


def sheet_of(table: Table, options: Options, report: Report) -> Sheet:
    """The table under its likeliest header. See `lacks`: there may be none."""

    def under(index: int, *, by_number: bool = True) -> Sheet:
        names, below = list(table.top[index]), [*table.top[index + 1 : index + 2], []][0]
        while names and not names[-1]:
            names.pop()
        are_units = any(key_of(cell) in UNITS for cell in below) and not re.search(r"\d", "".join(below))
        units = below if are_units and not table.of_records else []
        return Sheet(table, options, report, index, names, units, _headings(names, options, by_number=by_number))

    if not table.top:
        next(table.stored(), None)  # Raises whatever kept the first row from being read.
        raise Unreadable("is empty")
    if table.of_records:
        return under(0)
    # A row with a date in it is a title or data.
    indexes = [at for at, cells in enumerate(table.top) if _day_columns(cells) or not any(map(STAMP.match, cells))]
    if (whole := next((at for at in indexes if not under(at, by_number=False).lacks), None)) is not None:
        return under(whole)
    if (first := _first_figures(table, options)) is None:
        merit = {at: (known_cells(table.top[at], options), len(filled(table.top[at]))) for at in indexes or [0]}
        return under(max(merit, key=merit.__getitem__))
    # With columns given by number the table needs no header.
    width, above = len(filled(table.top[first])), [under(at) for at in indexes if first - 3 <= at < first]
    named = [it for it in above if len(it.names) >= width and not re.search(r":;|^[\d;]*$", ";".join(it.names))]
    if named:
        return next((it for it in named if it.units), named[-1])
    names = [f"#{number}" for number in range(1, len(table.top[first]) + 1)]
    return Sheet(table, options, report, first - 1, names, [], _headings(names, options, by_number=True))


def _first_figures(table: Table, options: Options) -> int | None:
    """The first row that has a time, and what the numbered columns should hold. A title may too, but not for long."""
    told = {int(at) - 1: heading_of(ours) for ours, theirs in options.columns.items() for at in theirs if at.isdigit()}
    if not told:
        return None

    def fits(cells: Cells) -> bool:
        values = [cells[at] for at, it in told.items() if it and it.role == "value" and at < len(cells)]
        are_numbers = all(is_nothing(it) or (re.match(r"[-+.,]?\d", it) and not STAMP.match(it)) for it in values)
        return len(cells) > max(told) and are_numbers and sum(cell[:1].isdigit() for cell in cells) >= 2

    fitting = [at for at, cells in enumerate(table.top) if fits(cells)]
    if not fitting:
        cause = (
            f"has no row of figures in {max(told) + 1} columns, as --column expects, within the first {TOP_ROWS} rows"
        )
        raise Unreadable(cause, option="columns")
    return next((at for at in fitting if at + 1 in fitting), fitting[-1])


def _headings(names: Cells, options: Options, *, by_number: bool) -> list[Heading | None]:
    headings = [heading_of(name) if name else None for name in names]
    told = {
        column: heading
        for ours, listed in options.columns.items()
        for theirs in listed
        for column, name in enumerate(names)
        if (by_number and int(theirs) == column + 1 if theirs.isdigit() else key_of(name) == key_of(theirs))
        and (heading := heading_of(ours))
    }
    # A column that the user names takes the place of one that only looks the part.
    taken = {(heading.role, heading.channel) for heading in told.values()}
    for column, heading in enumerate(headings):
        if heading and heading.role == "site":  # Its number is seldom the id that the contracts use.
            headings[column] = None if options.point or ("point", None) in taken else Heading("point")
        elif (heading[:2] in taken) if heading else options.ignores(names[column]):
            headings[column] = Heading("ignore")
        if (own := told.get(column)) and own.role == "value" and heading and heading.is_register and not own.unit:
            own = own._replace(is_register=True)
        headings[column] = own or headings[column]
    return headings

"""What there is to say about the files: how each was understood, what is doubtful and what is wrong."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from gridbill.errors import UserError

MAX_ERRORS = 30
MAX_WARNINGS = 10
CHOICES = {
    "unit": ("kWh", "kW", "MWh", "MW", "Wh", "W"),
    "channel": ("import", "export", "inductive", "capacitive"),
    "stamp": ("start", "end"),
    "values": ("intervals", "registers"),
    "negative": ("import", "export"),
    "zero_state": ("start", "placeholder"),
    "date_order": ("dmy", "mdy"),
    "decimal_mark": ("comma", "point"),
    "type_c": ("true",),
}


class Fault(Exception):
    """Whoever knows the place adds it."""

    def __init__(self, cause: str, column: str = "", option: str = "", choices: Iterable[str] = (), row: int = 0):
        super().__init__(cause)
        self.row, self.column, self.option, self.choices = row, column, option, tuple(choices)


class Unreadable(Fault, ValueError):
    """A cell, a row or a whole file cannot be read."""


class Unsettled(Fault):
    """Only the user can say how to read this file, so there is no use in going on to its next row."""


class Problem(NamedTuple):
    place: str
    cause: str
    option: str  # the field of Options that settles it, if any does
    choices: tuple[str, ...]  # that option's whole values, where there are few


class Refusal(UserError):
    def __init__(self, problems: list[Problem]) -> None:
        heading = f"{len(problems)} errors{', and reading stopped' if len(problems) >= MAX_ERRORS else ''}:\n  "
        super().__init__(heading * (len(problems) > 1) + "\n  ".join(f"{it.place}: {it.cause}" for it in problems))
        self.problems = problems


class _Enough(Exception):
    """The limit of errors is reached."""


class Errors:
    """The errors of all files. One cause in one column counts once, however many rows share it."""

    def __init__(self) -> None:
        self._first: dict[object, Problem] = {}
        self._counts: Counter[object] = Counter()

    def __len__(self) -> int:
        return self._counts.total()

    def add(self, file: str, place: str, fault: Fault) -> None:
        key, choices = (file, fault.column, str(fault)), fault.choices or CHOICES.get(fault.option, ())
        self._first.setdefault(key, Problem(place, str(fault), fault.option, choices))
        self._counts[key] += 1
        if len(self._counts) >= MAX_ERRORS:
            raise _Enough

    @contextmanager
    def raised_together(self) -> Iterator[None]:
        with suppress(_Enough):
            yield
        more = {key: f" (and {count - 1} more like it)" * (count > 1) for key, count in self._counts.items()}
        if more:
            raise Refusal([first._replace(cause=first.cause + more[key]) for key, first in self._first.items()])


@dataclass(eq=False)
class Report:
    """One file's, or one sheet's."""

    name: str
    errors: Errors
    row_noun: str = "row"
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, fact: str) -> None:
        if fact not in self.facts:
            self.facts.append(fact)

    def warn(self, cause: str, row: int = 0, column: str = "") -> None:
        self.warnings.append(f"{self.place(row, column)}: {cause}")

    def error(self, cause: str, row: int = 0, column: str = "", option: str = "", choices: Iterable[str] = ()) -> None:
        self.errors.add(self.name, self.place(row, column), Fault(cause, column, option, choices))

    def refuse_column(self, name: str, cause: str, *likely: str) -> None:
        advice = f"give --column {likely[0]}={name!r} or the like, or --column ignore={name!r} if it is not to be read"
        self.error(f"{cause} {advice}", 0, name, "columns", [f"{ours}={name}" for ours in (*likely, "ignore")])

    def place(self, row: int = 0, column: str = "") -> str:
        kind = "column" if self.row_noun == "row" else "field"
        return self.name + (f", {self.row_noun} {row}" if row else "") + (f", {kind} {column!r}" if column else "")

    @contextmanager
    def catching(self, row: int = 0, column: str = "") -> Iterator[None]:
        """Record what is unreadable in the block, and go on after it. What is unsettled ends the whole file."""
        try:
            yield
        except Fault as fault:
            fault.row, fault.column = fault.row or row, fault.column or column
            if row and isinstance(fault, Unsettled):
                raise
            self.errors.add(self.name, self.place(fault.row, fault.column), fault)

    def lines(self) -> list[str]:
        lines = [f"{self.name}: " + "\n  ".join(self.facts)] if self.facts else []
        lines += [f"warning: {warning}" for warning in self.warnings[:MAX_WARNINGS]]
        if len(self.warnings) > MAX_WARNINGS:
            lines.append(f"warning: {self.name}: {len(self.warnings) - MAX_WARNINGS} more warnings")
        return lines

"""What there is to say about the files: how each was understood, what is doubtful and what is wrong."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from gridbill.errors import UserError

MAX_ERRORS = 30
MAX_WARNINGS = 10


class Unreadable(ValueError):
    """A cell, a row or a whole file cannot be read. Whoever knows the place adds it."""

    def __init__(self, cause: str, column: str = "") -> None:
        super().__init__(cause)
        self.column = column


class Unsettled(Exception):
    """Only the user can say how to read this file, so there is no use in going on to its next row."""

    row = 0
    column = ""


class _Enough(Exception):
    """The limit of errors is reached."""


class Errors:
    """The errors of all files. One cause in one column counts once, however many rows share it."""

    def __init__(self) -> None:
        self._first_place: dict[tuple[str, str, str], str] = {}
        self._counts: Counter[tuple[str, str, str]] = Counter()

    def __len__(self) -> int:
        return self._counts.total()

    def add(self, file: str, place: str, column: str, cause: str) -> None:
        self._first_place.setdefault((file, column, cause), place)
        self._counts[file, column, cause] += 1
        if len(self._counts) >= MAX_ERRORS:
            raise _Enough

    @contextmanager
    def raised_together(self) -> Iterator[None]:
        with suppress(_Enough):
            yield
        lines = [
            f"{self._first_place[key]}: {key[2]}" + (f" (and {count - 1} more like it)" if count > 1 else "")
            for key, count in self._counts.items()
        ]
        if len(lines) > 1:
            lines.insert(
                0, f"{len(lines)} errors" + (", and reading stopped" if len(lines) >= MAX_ERRORS else "") + ":"
            )
        if lines:
            raise UserError("\n  ".join(lines))


@dataclass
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

    def error(self, cause: str, row: int = 0, column: str = "") -> None:
        self.errors.add(self.name, self.place(row, column), column, cause)

    def place(self, row: int = 0, column: str = "") -> str:
        kind = "column" if self.row_noun == "row" else "field"
        return self.name + (f", {self.row_noun} {row}" if row else "") + (f", {kind} {column!r}" if column else "")

    @contextmanager
    def catching(self, row: int = 0) -> Iterator[None]:
        """Record what is unreadable in the block, and go on after it."""
        try:
            yield
        except Unreadable as error:
            self.error(str(error), row, error.column)
        except Unsettled as error:
            if row:
                error.row = row
                raise
            self.error(str(error), error.row, error.column)

    def lines(self) -> list[str]:
        lines = [f"{self.name}: " + "\n  ".join(self.facts)] if self.facts else []
        lines += [f"warning: {warning}" for warning in self.warnings[:MAX_WARNINGS]]
        if len(self.warnings) > MAX_WARNINGS:
            lines.append(f"warning: {self.name}: {len(self.warnings) - MAX_WARNINGS} more warnings")
        return lines

"""Rows of text cells, whatever file they came from."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property, partial
from itertools import islice
from typing import Any, TypeAlias

from gridbill.importers.cells.words import Typed, clean, words_of
from gridbill.importers.files.decoding import Text
from gridbill.importers.report import Unreadable
from gridbill.vocabulary.columns import TOTAL

Cells: TypeAlias = list[str]
TOP_ROWS = 100  # a header is looked for among these
_SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars"}
_COMMENT = re.compile(r"```|#(?![A-Z/0]+[!?]|N/A|#)")  # #REF! and ##### are cells that a spreadsheet has spoilt.


@dataclass(frozen=True)
class Table:
    """`stored` starts from the top each time it is called, so a question can be settled by looking ahead."""

    stored: Callable[[], Iterator[list[Any]]]  # a workbook's numbers and dates are not text yet
    form: str
    separator: str = ""
    sheet: str = ""
    of_records: bool = False  # the first row is made up, from the names of the records' fields

    @cached_property
    def top(self) -> list[Cells]:
        found: list[Cells] = []
        with suppress(Unreadable):  # Reading the rows in earnest meets it again.
            found.extend([clean(cell) for cell in cells] for cells in islice(self.below(-1), TOP_ROWS))
        return found

    def below(self, index: int) -> Iterator[Cells]:
        return map(as_texts, islice(self.stored(), index + 1, None))


def as_texts(cells: list[Any]) -> Cells:
    return [cell if isinstance(cell, str) else as_text(cell) for cell in cells]


def as_text(cell: object) -> str:
    match cell:
        case None | bool():
            return "" if cell is None else str(cell).lower()
        case int() | float():
            return Typed(format(cell, ".15g"))  # All that Excel shows; further digits are binary noise.
        case date() if cell.year < 1905:  # A time of day that reached 24:00.
            return "24:00"
        case datetime():
            return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case time():
            return as_text(datetime.combine(date.min, cell) - datetime.min)  # noqa: DTZ901
        case timedelta():
            minutes, seconds = divmod(round(cell.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell) if isinstance(cell, str | date) else f"<{type(cell).__name__}>"


def delimited(text: Text, known_cells: Callable[[Cells], int]) -> Table:
    """The text split at the separator that brings out the most column names."""
    tables = [
        Table(partial(_split, text, separator), f"{text.encoding_name} with {name}", separator)
        for separator, name in _SEPARATORS.items()
    ]

    def merit(table: Table) -> tuple[int, int]:
        return max(map(known_cells, table.top), default=0), sum(len(cells) > 1 for cells in table.top)

    return max(tables, key=merit)


def _split(text: Text, separator: str) -> Iterator[Cells]:
    with text.open() as file:
        # Strict, or a quote left open would swallow the rest of the file without a word.
        reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            yield from reader
        except csv.Error as error:
            raise Unreadable(
                f"a quote is misplaced or left open at or before line {reader.line_num}: {error}"
            ) from None


def filled(cells: Cells) -> Cells:
    return [text for cell in cells if (text := clean(cell))]


def is_decoration(cells: Cells) -> bool:
    """Whether a row that did not read as data is empty, a rule, a comment or a row of totals."""
    texts = filled(cells)
    if not any(map(words_of, texts)) or _COMMENT.match(texts[0]):
        return True
    return any(TOTAL.match(words_of(text)) for text in texts) and not re.search(r"\d:\d\d", " ".join(texts))


def is_remark(cells: Cells) -> bool:
    """Whether a row is one piece of prose, such as a footer."""
    texts = filled(cells)
    return (
        len(texts) == 1
        and bool(re.match(r"[-*=(\[ ]*[^\W\d].*[ :]", texts[0]))
        and not re.search(r"[;\t]\S|,[^\s\d]|\D,\d", texts[0])
    )

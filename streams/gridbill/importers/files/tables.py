"""Rows of text cells, whatever file they came from."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import TypeAlias

from gridbill.importers.cells.words import clean, words_of
from gridbill.importers.files.decoding import Text
from gridbill.importers.report import Unreadable

Cells: TypeAlias = list[str]
TOP_ROWS = 100  # a header is looked for among these
_SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars"}
_TOTAL = re.compile(
    r"(grand )?total( \D*)?$|(spolu|celk[oe]m|sucet|soucet)\b|(totals|suma?|priemer|average|m(ax|in)(imum)?)( \D*)?$"
)
_COMMENT = re.compile(r"```|#(?![A-Z/0]+[!?]|N/A|#)")  # #REF! and ##### are cells that a spreadsheet has spoilt.


@dataclass(frozen=True)
class Table:
    """`rows` starts from the top each time it is called, so a question can be settled by looking ahead."""

    rows: Callable[[], Iterator[Cells]]
    form: str
    separator: str = ""
    sheet: str = ""
    of_records: bool = False  # the first row is made up, from the names of the records' fields

    @cached_property
    def top(self) -> list[Cells]:
        found: list[Cells] = []
        with suppress(Unreadable):  # Reading the rows in earnest meets it again.
            found.extend([clean(cell) for cell in cells] for cells in islice(self.rows(), TOP_ROWS))
        return found

    def below(self, index: int) -> Iterator[Cells]:
        return islice(self.rows(), index + 1, None)

    def number_of(self, index: int) -> int:
        """A row's number as the user counts."""
        return index if self.of_records else index + 1

    def cells_in(self, columns: list[int], below: int) -> Iterator[str]:
        return (cells[column] for cells in self.below(below) for column in columns if column < len(cells))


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
    labels = [text for text in texts if any(char.isalpha() for char in text)]
    return bool(labels and _TOTAL.match(words_of(labels[0]))) and not re.search(r"\d:\d\d", " ".join(texts))


def is_remark(cells: Cells) -> bool:
    """Whether a row is one piece of prose, such as a footer."""
    texts = filled(cells)
    return len(texts) == 1 and " " in texts[0] and texts[0][0].isalpha() and not re.search(r"[;,\t]\S", texts[0])

"""Numbers with a decimal comma or point, and with or without thousands marks."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import islice

from gridbill.importers.cells.words import Typed, clean, quoted
from gridbill.importers.report import Unreadable, Unsettled

_CELLS_SEARCHED = 20_000
_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
_SHAPES = {
    mark: re.compile(
        rf"[+-]?(?=[.,]?[0-9])(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[ '{other}][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]{{1,3}})?"
    )
    for mark, other in _OTHER.items()
}
_WITH_UNIT = re.compile(r"(.*[0-9.,]) ?([a-zA-Z%]+)")


def split_unit(cell: str) -> tuple[str, str]:
    """`12,5 kWh` as `12,5` and `kwh`."""
    if isinstance(cell, Typed):
        return cell, ""
    text = unicodedata.normalize("NFKC", clean(cell)).replace("−", "-")
    found = _WITH_UNIT.fullmatch(text)
    return (found[1], found[2].lower()) if found else (text, "")


def _fitting_marks(text: str) -> list[str]:
    """The decimal marks under which the text is a number."""
    return [mark for mark, shape in _SHAPES.items() if shape.fullmatch(text)]


class Numbers:
    """Reads one file's numbers. `1,234` could be either of two; the file's other numbers say which."""

    def __init__(self, cells: Callable[[], Iterable[str]], *, usual_marks: str, told_mark: str | None) -> None:
        """`usual_marks` are decimal in this kind of file unless its numbers show otherwise."""
        self._cells, self._usual_marks, self._told_mark = cells, usual_marks, told_mark
        self._is_decimal: dict[str, bool | None] = {}

    def read(self, text: str) -> Decimal:
        """The value of a cell that has been through `split_unit`."""
        marks = _fitting_marks(text)
        if not marks:
            raise Unreadable(f"{quoted(text)} is not a number")
        mark = marks[0]
        if len(marks) > 1 and not isinstance(text, Typed) and (used := next((m for m in marks if m in text), None)):
            is_decimal = self.is_decimal(used)
            if is_decimal is None:
                raise Unsettled(
                    f"the {_NAMES[used]} in {quoted(text)} may mark decimals or thousands; "
                    "settle it with --decimal-mark comma or --decimal-mark point"
                )
            mark = used if is_decimal else _OTHER[used]
        elif len(marks) == 1 and (
            (mark in text and self._is_decimal.get(mark) is False)
            or (_OTHER[mark] in text and self._is_decimal.get(_OTHER[mark]))
        ):
            raise Unreadable(f"{quoted(text)} marks decimals and thousands unlike the file's other numbers")
        return Decimal(re.sub(f"[ '{_OTHER[mark]}]", "", text).replace(",", "."))

    def is_decimal(self, mark: str) -> bool | None:
        if mark not in self._is_decimal:
            self._is_decimal[mark] = self._judge(mark)
        return self._is_decimal[mark]

    def _judge(self, mark: str) -> bool | None:
        other_is_decimal = False
        for cell in islice(self._cells(), _CELLS_SEARCHED):
            text, _ = split_unit(cell)
            if not isinstance(text, Typed) and len(marks := _fitting_marks(text)) == 1:
                if mark in text:
                    return marks[0] == mark
                other_is_decimal |= marks[0] != mark and marks[0] in text
        # A lone 1.234 among decimal commas is as likely a slip of the hand as a thousand.
        if mark in self._usual_marks and not other_is_decimal:
            return True
        return None if self._told_mark is None else _NAMES[mark] == self._told_mark


def usual_marks(separator: str) -> str:
    """Spreadsheets separate with semicolons just where the comma is decimal; Slovak marks thousands with a space."""
    return ".," if separator == ";" else "."

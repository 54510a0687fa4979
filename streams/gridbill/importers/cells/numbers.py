"""Numbers with a decimal comma or point, and with or without thousands marks."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import filterfalse, islice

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
_TELLS_NOTHING = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}|[0-9]{0,2}")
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

    def __init__(self, cells: Callable[[], Iterable[str]], separator: str, told_mark: str | None) -> None:
        self._cells, self._separator, self._told_mark = cells, separator, told_mark
        self._is_decimal: dict[str, bool | None] = {}
        if told_mark:
            self._is_decimal = {mark: name == told_mark for mark, name in _NAMES.items()}
            if told_mark == "comma" and separator == ",":  # It may be meant for another file: here 1.234 is no 1234.
                self._is_decimal["."] = None

    def read(self, text: str) -> Decimal:
        """The value of a cell that has been through `split_unit`."""
        marks = _fitting_marks(text)
        if not marks:
            raise Unreadable(f"{quoted(text)} is not a number")
        mark, used = marks[0], next((mark for mark in marks if mark in text), None)
        if isinstance(text, Typed):
            return Decimal(text)
        if len(marks) > 1 and used:
            if (is_decimal := self.is_decimal(used)) is None:
                advice = "settle it with --decimal-mark comma or --decimal-mark point"
                advice = "read this file without --decimal-mark" if self._told_mark else advice
                cause = f"the {_NAMES[used]} in {quoted(text)} may mark decimals or thousands; {advice}"
                raise Unsettled(cause, option="decimal_mark")
            mark = used if is_decimal else _OTHER[used]
        elif len(marks) == 1 and self._told_mark not in (None, _NAMES[mark]):
            raise Unsettled(f"{quoted(text)} does not fit --decimal-mark {self._told_mark}", option="decimal_mark")
        elif len(marks) == 1 and (
            (used and self._is_decimal.get(mark) is False)
            or (_OTHER[mark] in text and self._is_decimal.get(_OTHER[mark]))
        ):
            raise Unreadable(f"{quoted(text)} marks decimals and thousands unlike the file's other numbers")
        return Decimal(re.sub(f"[ '{_OTHER[mark]}]", "", text).replace(",", "."))

    def is_decimal(self, mark: str) -> bool | None:
        if mark not in self._is_decimal:
            self._is_decimal[mark] = self._judge(mark)
        return self._is_decimal[mark]

    def _judge(self, mark: str) -> bool | None:
        is_in_doubt = False
        for cell in filterfalse(_TELLS_NOTHING.fullmatch, islice(self._cells(), _CELLS_SEARCHED)):
            text, _ = split_unit(cell)
            if not isinstance(text, Typed) and len(marks := _fitting_marks(text)) == 1:
                if mark in text:
                    return marks[0] == mark
                is_in_doubt |= marks[0] != mark and marks[0] in text  # 1.234 among decimal commas may be a slip.
            is_in_doubt |= self._separator != "," and len(text) == 3 and text.isdigit()  # 980 beside 1.020 or 1,020
        # Spreadsheets separate with semicolons just where the comma is decimal; Slovak marks thousands with a space.
        return True if (mark == "." or self._separator == ";") and not is_in_doubt else None

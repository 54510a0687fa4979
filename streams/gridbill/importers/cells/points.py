"""Points' ids as files give them."""

import re
from functools import cache, partial

from gridbill.importers.cells.words import clean, quoted
from gridbill.importers.report import Report, Unreadable
from gridbill.messages.base import MAX_ID_LENGTH

_EIC_SHAPE = re.compile(r"[0-9]{2}[A-Z][A-Z0-9-]{13}")
NO_POINT = "does not say which point it is for; name it with --point"


def id_in(cell: str) -> str:
    text = clean(cell)
    if re.fullmatch(r"[0-9][.,][0-9]+[eE]\+[0-9]+", text):
        raise Unreadable(f"{quoted(text)} is an id that a spreadsheet has rounded; format the column as text")
    if len(text) > MAX_ID_LENGTH or not text.isprintable():
        raise Unreadable(f"{quoted(text)} is not an id: at most {MAX_ID_LENGTH} printable characters")
    return text


def point_in(cell: str, report: Report, row: int = 0) -> str:
    """The id, with a warning if it looks like an EIC and is not one."""
    point = id_in(cell)
    if _EIC_SHAPE.fullmatch(point.upper()):
        from stdnum.eu import eic

        if eic.is_valid(point.upper()):
            return point.upper()
        report.warn(f"the EIC {point} has a wrong check character; is it mistyped?", row)
    return point


class Points:
    """The point that a cell names, checked once. An empty cell means the `default`: the title's point or the user's."""

    def __init__(self, report: Report, default: str | None) -> None:
        self.default, self._checked = default, cache(partial(point_in, report=report))

    def named(self, cell: str) -> str:
        if named := clean(cell) or self.default:
            return self._checked(named)
        raise Unreadable(NO_POINT, option="point")

    def key(self, cell: str) -> str:
        """Tells points apart in a row that may not be data."""
        return (cell or self.default or "").upper()

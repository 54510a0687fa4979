"""Holds all the text around a table's figures against the way that they are being read."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from gridbill.importers.cells.claims import Claim, claims_in, gist_of, may_be_a_name
from gridbill.importers.cells.points import NO_POINT, Points
from gridbill.importers.cells.words import clean, key_of, quoted, words_of
from gridbill.importers.files.tables import Cells, Table, filled, is_decoration, is_remark
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.report import Unreadable, Unsettled
from gridbill.vocabulary.topics import MADE

_TOPICS = {
    "unit": "a unit; say which the values are in with --unit",
    "multiplier": "a ratio; give it with --multiplier, or --multiplier 1 if the values already include it",
    "channel": "a direction; say what the values measure with --channel",
    "time_zone": "a time zone; name it with --time-zone, such as Europe/Bratislava or +01:00",
    "values": "a register; give --values registers or --values intervals",
    "point": "a point; put each in a file of its own, or name them in a column `point`",
}
_NEVER_IN_DATA = ("multiplier", "time_zone")
_FIGURE = re.compile(r"(^|[;,|\t])\W?\d|\d:\d\d")
_MOST_TEXTS = 1000  # A column with more different texts holds ids, not remarks.


class Notes:
    """The title tells what the columns leave out. Then every claim must be borne out by what is `in_force`."""

    def __init__(self, sheet: Sheet, other_sheets: Sequence[Table] = ()) -> None:
        self.sheet, self._options = sheet, sheet.options
        self.title = list(map(filled, sheet.table.top[: max(sheet.header_index, 0)]))
        self.in_force: defaultdict[str, set[str]] = defaultdict(set)
        self.settled = set(self._options.model_fields_set)  # topics on which a mere doubt does not count
        self._above = [(row, claim) for row, cells in enumerate(self.title, 1) for claim in self._claims(cells)]
        elsewhere = [claim for table in other_sheets for cells in table.top for claim in self._claims(cells)]
        elsewhere = [it for it in elsewhere if it.label or it.option in _NEVER_IN_DATA]
        for claim in [*self._claims([sheet.table.sheet]), *elsewhere]:
            self._above += [(0, claim._replace(is_firm=False, label=""))] * (claim.option != "point")
        self._between: list[tuple[int, Claim]] = []  # since the last row of data
        self._remarks: list[tuple[int, str]] = []
        self._has_switched = False
        self.constants: dict[int, str] = {}  # columns that are read once, and so must not change further down
        self._heard: defaultdict[int, set[Any]] = defaultdict(set)
        self.unread: list[int] = []

        self.point_column = sheet.column("point")
        named = [claim for claim in self.of("point") if claim.values]
        told = [claim for claim in named if claim.rest == self._options.point]
        self._point = min(told or named, key=lambda claim: "eic" not in key_of(claim.label), default=None)
        if self._point and not (self._point.is_firm or told) and self._options.point:
            self._point = None
        self.points = Points(sheet.report, self._point.rest if self._point else self._options.point)
        if self.point_column is None and not self.points.default:
            raise Unreadable(NO_POINT, option="point")

    def of(self, option: str) -> list[Claim]:
        return [claim for _, claim in self._above if claim.option == option]

    def says(self, option: str) -> Claim | None:
        """The title's plain statement, if it makes only one."""
        firm = {claim.values: claim for claim in self.of(option) if claim.is_firm}
        return firm.popitem()[1] if len(firm) == 1 else None

    def add_names(self, columns: Iterable[int], *options: str) -> None:
        for claim in (claim for index in columns for claim in self._claims([self.sheet.names[index]])):
            self._above += [(self.sheet.header_index + 1, claim)] * (claim.option in options)

    def check_title(self) -> None:
        for row, claim in self._above:
            if claim.option != "point":
                self._check(claim, row, "")
            elif self._point and claim.label == self._point.label and claim.rest != self._point.rest:
                self._check(claim, row, "", can_be_settled=False)

    def check_cells(self, column: int, cells: Iterable[Any], row: int) -> None:
        """Those of a column that is not read, or read only once."""
        if len(heard := self._heard[column]) > _MOST_TEXTS:
            return
        name = [*self.sheet.names[column : column + 1], ""][0]
        for cell in set(cells) - heard:
            if (first := self.constants.get(column)) and clean(str(cell)).lower() not in (first.lower(), ""):
                advice = "give each its own column or file, or say what the column holds with --column"
                cause = f"changes from {quoted(first)} to {quoted(str(cell))}; {advice}"
                raise Unsettled(cause, name, "columns", [f"{role}={name}" for role in ("point", "multiplier")], row)
            if isinstance(cell, str) and (words_of(cell).islower() or "/" in cell):
                for claim in self._claims([clean(cell)]):
                    if claim.option != "point":
                        self._check(claim, row, name)
            heard.add(cell)

    def excuses(self, cells: Cells, row: int) -> bool:
        """Whether a row that cannot be read was never meant as data. What it says is kept until data follows."""
        texts, sheet = filled(cells), self.sheet
        if texts in (filled(sheet.names), filled(sheet.units)):
            self._between += [(at, Claim("point", text)) for at, text in self._remarks]  # a new block
            return True
        like = [line for line in self.title if words_of(" ".join(line)).split()[:1] == words_of(texts[0]).split()[:1]]
        claims, is_ignored = self._claims(texts), self._options.ignores(" ".join(texts))
        is_prose = is_remark(cells) or is_decoration(cells) or like or texts[0].endswith(":") or is_ignored
        is_prose = is_prose or any(it.label or len(texts) == 1 or it.option in _NEVER_IN_DATA for it in claims)
        has_no_figure = not any(map(_FIGURE.search, texts)) and " " in "".join(texts)
        is_about_the_file = self.point_column is None and MADE.match(words_of(texts[0]))
        if sheet.table.of_records or not (is_prose or has_no_figure or is_about_the_file):
            return False
        for claim in claims:
            if self._point and claim.option == "point" and key_of(claim.label) == key_of(self._point.label):
                self.points.default, self._has_switched = claim.rest, True
            elif texts not in self.title:
                self._between.append((row, claim))
        if not (claims or is_ignored) and gist_of(texts) not in ["", *map(gist_of, like)] and not is_decoration(cells):
            sheet.report.warn("skipped as a remark", row)
            self._remarks.append((row, " ".join(texts)))
            self._between += [(row, Claim("point", " ".join(texts)))] * (bool(like) or may_be_a_name(" ".join(texts)))
        return True

    def check_remarks(self, *, data_follows: bool) -> None:
        """An option settles a footer as it does a title. It cannot settle a change in mid-table."""
        between, has_switched = self._between, self._has_switched
        self._between, self._remarks, self._has_switched = [], [], False
        for row, claim in between:
            if claim.option == "point":
                is_harmless = has_switched or claim.rest == self.points.default
                if is_harmless or not (data_follows or (claim.is_firm and self.point_column is None)):
                    continue
            is_hint = claim.option == "channel" and not (claim.is_firm or claim.label)
            self._check(claim, row, "", can_be_settled=claim.option != "point" and (is_hint or not data_follows))

    def _claims(self, cells: Cells) -> list[Claim]:
        return [claim for claim in claims_in(cells) if not self._options.ignores(claim.text)]

    def _check(self, claim: Claim, row: int, column: str, *, can_be_settled: bool = True) -> None:
        option, is_settled = claim.option, claim.option in self.settled
        if claim.values & self.in_force[option] or (can_be_settled and is_settled and not claim.is_firm):
            return
        text, flag = quoted(claim.text), "--" + option.replace("_", "-")
        ignoring = f"if it does not bear on the values, give --ignore {text}"
        if can_be_settled and not (claim.is_firm and (is_settled or option == "unit")):
            raise Unsettled(f"{text} speaks of {_TOPICS[option]}; {ignoring}", column, option, row=row)
        advice = _TOPICS[option] if option == "point" else _TOPICS[option].partition(";")[0]
        advice += "" if option == "point" else f" that {flag}, the header or the rows above do not bear out"
        raise Unsettled(f"{text} speaks of {advice}; {ignoring}", column, "ignore", [claim.text], row)

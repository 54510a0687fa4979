"""What a title, a remark or a column's name says that could change the figures.

The words that raise a topic are many and the forms that are understood are few. What lies between stops the run.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from gridbill.importers.cells.headers import UNITS, directions_in, heading_of, units_in
from gridbill.importers.cells.stamps import STAMP, zone_named
from gridbill.importers.cells.words import key_of, words_of
from gridbill.metering.calendar import ZONE
from gridbill.vocabulary import topics
from gridbill.vocabulary.columns import TOTAL

_LABELS = {"point": "point", "site": "point", "meter": "point", "unit": "unit", "channel": "channel"}
_QUANTITY = re.compile(r"\d ?[kM]?(?:W|VAr?)[hp]?\b|(?-i:\bKW) ?\d", re.IGNORECASE)  # KW 23 is a German week.


class Claim(NamedTuple):
    option: str  # the one that speaks of the same
    text: str
    values: frozenset[str] = frozenset()  # any of these would bear it out; none if it is not understood
    is_firm: bool = False  # plain enough to read by, and to contradict an option
    label: str = ""  # `EIC` of `EIC: 24Z...`
    rest: str = ""


def claims_in(cells: Sequence[str]) -> list[Claim]:
    """A cell that follows a label, or holds only a figure, a unit or a zone, belongs to the cell before it."""
    phrases: list[str] = []
    for cell in filter(None, cells):
        if phrases and ":" not in phrases[-1][:-1] and (phrases[-1][-1] in ":=" or _option_of(phrases[-1])):
            phrases[-1] = f"{phrases[-1].rstrip(':= ')}: {cell}"
        elif phrases and (cell[0].isdigit() or key_of(cell) in UNITS or topics.ZONE_NAME.fullmatch(cell)):
            phrases[-1] += f": {cell}" if cell.isdigit() else f" {cell}"
        else:
            phrases.append(cell)
    return [claim for phrase in phrases for claim in _claims(phrase[:500].lstrip("#/ "))]


def gist_of(cells: Sequence[str]) -> str:
    """A line's words without its dates. None are left of a line about the file's making or its pages."""
    words = words_of(STAMP.sub("", " ".join(cells)[:500]))
    return "" if topics.MADE.search(words) else words


def may_be_a_name(text: str) -> bool:
    """Whether a line that speaks of nothing known may still head another point's rows, as `Store B` does."""
    is_known = topics.ASIDE.search(words_of(text)) or topics.NO_NAME.search(words_of(text))
    return bool(topics.NAMING.search(STAMP.sub(" x", text))) and not is_known


def _option_of(label: str) -> str | None:
    return _LABELS.get(heading.role) if (heading := heading_of(label)) else None


@lru_cache(maxsize=4096)
def _claims(text: str) -> list[Claim]:
    claims = {claim.option: claim for claim in _spoken_of(text)}
    labelled = re.fullmatch(r"([^:=]+?) ?[:=] ?(.+)", text)
    label, rest = labelled.groups() if labelled else text.rpartition(" ")[::2]
    option = _option_of(label)
    if option == "point" and (labelled or re.search(r"\d", rest)):
        # "Odberné miesto" may be an address, and another country's number is not our id.
        is_id = bool(labelled) and heading_of(label) == heading_of("point") and " " not in rest
        claims = ({} if is_id else claims) | {option: Claim(option, text, frozenset({rest}), is_id, label, rest)}
    elif option and (labelled or directions_in(rest)):
        claims[option] = claims.get(option, Claim(option, text))._replace(label=label, rest=rest)
    return list(claims.values())


def _spoken_of(text: str) -> Iterator[Claim]:
    bare = STAMP.sub(" ", text)
    words, unquantified = words_of(bare), _QUANTITY.sub("", bare)
    is_aside = bool(topics.ASIDE.search(words) or topics.SUM.search(words) or unquantified != bare)
    is_known = is_aside or topics.COUNTED.search(words) or topics.POINT.search(words) or not gist_of([text])
    is_bare_figure = topics.ROUND_NUMBER.fullmatch(text) and not is_known
    is_bare_figure = is_bare_figure and not TOTAL.match(words_of(text.partition(":")[0]))
    has_the_shape = topics.RATIO_SHAPE.search(bare.lower()) and not topics.ADDRESS.search(words)
    if topics.RATIO.search(words) or has_the_shape or is_bare_figure:
        are_ones = set(re.findall(r"\d+", re.sub(r"[.,]0+\b", "", bare))) == {"1"} and not re.search(r"1[.,]1", bare)
        yield Claim("multiplier", text, frozenset({"1"} if are_ones else ()))
    if topics.ZONE.search(words_of(text) if gist_of([text]) else words) or topics.ZONE_NAME.search(bare):
        yield _zone_claim(text)
    units = frozenset(unit.scale for unit in units_in(unquantified))
    if (units or topics.ODD_UNIT.search(words_of(unquantified))) and not (is_aside and re.search(r"[\d/]", bare)):
        is_plain = _option_of(text.partition(":")[0]) == "unit" or heading_of(text) is not None
        yield Claim("unit", text, units, is_plain and len(units) == 1)
    if directions := directions_in(bare if bare == text else re.sub(r"(?i)\bexport(ed)?\b", "", bare)):
        yield Claim("channel", text, frozenset(directions), not is_aside and any(directions.values()))
    if topics.REGISTER.search(words) and not is_aside:
        yield Claim("values", text, frozenset({"registers"}))
    if topics.POINT.search(words) and not is_aside:
        yield Claim("point", text)


def _zone_claim(text: str) -> Claim:
    """Understood if it names one zone, in a clause of plain words. `CET` alone may or may not keep summer time."""
    names, clauses = list(topics.ZONE_NAME.finditer(text)), re.split(r"[,;()\[\]]| [-–] |\. ", text)
    around = " ".join(topics.ZONE_NAME.sub("", it) for it in clauses if topics.ZONE.search(words_of(it)) or ":" in it)
    is_windows_name = re.search(r"\d\) ?\w", text)  # `(UTC+01:00) Bratislava` has summer time.
    zones = {ZONE if name["local"] else zone_named(name[0]) for name in names}
    if len(zones) != 1 or None in zones or is_windows_name or not topics.AROUND_A_ZONE.fullmatch(words_of(around)):
        return Claim("time_zone", text)
    return Claim("time_zone", text, frozenset(map(str, zones)), not names[0]["local"], rest=str(zones.pop()))

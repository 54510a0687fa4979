"""What a column's name says it holds, in English, Slovak, Czech or German."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from gridbill.importers.cells.words import by_alias, key_of, words_of
from gridbill.vocabulary.columns import DIRECTION_PHRASES, ROLES, VALUE_WORDS
from gridbill.vocabulary.topics import NO_DIRECTION, PERHAPS_NOT_IMPORT

REACTIVE = ("inductive", "capacitive")


class Unit(NamedTuple):
    name: str
    to_kilo: Decimal
    is_power: bool
    is_reactive: bool

    @property
    def scale(self) -> str:
        """The same for kW and kVAr, since one title or option speaks for both."""
        return self.name.replace("VAr", "W")


UNITS = {
    (prefix + base).lower(): Unit(prefix + base, Decimal(scale), not base.endswith("h"), base.startswith("VAr"))
    for base in ("Wh", "W", "VArh", "VAr")
    for prefix, scale in (("k", "1"), ("M", "1000"), ("", "0.001"))
}


class Heading(NamedTuple):
    role: str  # "value", or a key of ROLES
    channel: str | None = None  # of a value or of its status; also import_vt and import_nt
    unit: Unit | None = None
    is_register: bool = False
    is_reactive: bool = False


_ROLE_BY_KEY = by_alias(ROLES)
_MEANING = re.compile("|".join(f"(?P<{meaning}>{words})" for meaning, words in VALUE_WORDS.items()))
_UNIT = re.compile(r"\b(?:[km] ?)?(?:w|v ?a ?r)(?: ?h)?\b")
_OBIS = re.compile(r"(?P<medium>1-\d\d?:)?(?<![\d.vV])(\d\d?)\.(\d\d?)(?:\.(\d+))?(?![\d.])")
_OBIS_CHANNELS = dict(zip("123458", ("import", "export", *REACTIVE, *REACTIVE), strict=True))
_PHRASES = {
    channel: re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])".replace(" ", "[ _]"), re.IGNORECASE)
    for channel, pattern in DIRECTION_PHRASES.items()
}
_STRAY_MINUS = re.compile(r"\(-\)|^[-−]|[-−] ?($|[(\[\])])")


def units_in(text: str) -> list[Unit]:
    return [UNITS[found.replace(" ", "")] for found in _UNIT.findall(words_of(text))]


def unit_in(text: str) -> Unit | None:
    return next(iter(units_in(text)), None)


def directions_in(text: str) -> dict[str, bool]:
    """The kinds of energy that prose speaks of, each with whether that is certain: "export" may be the file."""
    words = NO_DIRECTION.sub("", words_of(text))
    found = {"export": False} if PERHAPS_NOT_IMPORT.search(words) else {}
    for word in filter(None, map(_MEANING.fullmatch, words.split())):
        if word.lastgroup in ("import", "export", "reactive", *REACTIVE):
            is_certain = "port" not in word[0] or bool(unit_in(text)) or "energ" in words
            found[word.lastgroup] = is_certain and word.lastgroup in ("import", "export")
    found |= {_OBIS_CHANNELS[code[2]]: bool(code[1] or code[4]) for code in _OBIS.finditer(text) if _is_known(code)}
    return found | {channel: True for channel, phrase in _PHRASES.items() if phrase.search(text)}


def _is_known(code: re.Match[str]) -> bool:
    return code[2] in _OBIS_CHANNELS and code[3] in ("5", "8", "9", "29")


@lru_cache(maxsize=4096)
def heading_of(name: str) -> Heading | None:
    if len(name) > 200 or not re.search(r"[^\W\d]|^[\d:-]*\d\.\d\d?\.\d$|^1-\d:", name):
        return None
    role = _ROLE_BY_KEY.get(re.sub(r"(utc|gmt|local|cet|sec|mez)\d*$", "", key_of(name)))
    return Heading(role) if role else _value_heading(unicodedata.normalize("NFKC", name))


def _value_heading(name: str) -> Heading | None:
    for direction, phrase in _PHRASES.items():
        name = phrase.sub(f" {direction} ", name)
    units, code = units_in(name), _OBIS.search(name)
    unit = units[0] if units else None
    # Alone, "total" is as often a sum of columns.
    words = re.sub(r"\b(import|export|inductive|capacitive|vt|nt) total\b", r"\1 register", words_of(name))
    found = [_MEANING.fullmatch(word) for word in re.sub(r"\b15 ?min\b", "", _UNIT.sub("", words)).split()]
    meanings = {word.lastgroup if word else None for word in found} - {"filler"}
    band = next((band for band in ("vt", "nt") if band in meanings), None)
    if code:
        if not _is_known(code) or (code[4] not in ("0", None) and not band):
            return None
        meanings -= {"register", None} if code["medium"] or code[4] else {"register"}
        meanings |= {_OBIS_CHANNELS[code[2]], "register" if code[3] == "8" else "value"}
    if None in meanings or not (
        meanings - {"register", "number"} or unit or re.search("elektromer[au]|zahlerstand", words)
    ):
        return None
    if {"import", "export"} <= meanings or {*REACTIVE} <= meanings or len(set(units)) > 1:
        return None
    is_reactive = bool(meanings & {"reactive", *REACTIVE}) or bool(unit and unit.is_reactive)
    channel = next((channel for channel in (*REACTIVE, "import", "export") if channel in meanings), None)
    if is_reactive:
        channel = {"import": "inductive", "export": "capacitive"}.get(channel or "", channel)
    if band and (is_reactive or channel == "export"):
        return None
    channel = f"import_{band}" if band else channel
    if "status" in meanings:
        return Heading("status", channel)
    if channel is None and ("number" in meanings or _STRAY_MINUS.search(name)):  # Either may stand for a direction.
        return None
    return Heading("value", channel, unit, "register" in meanings, is_reactive)

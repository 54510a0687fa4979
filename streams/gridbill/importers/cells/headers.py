"""What a column's name says it holds, in English, Slovak or Czech."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from gridbill.importers.cells.words import by_alias, key_of, words_of

REACTIVE = ("inductive", "capacitive")


@dataclass(frozen=True)
class Unit:
    name: str
    to_kilo: Decimal
    is_power: bool
    is_reactive: bool


UNITS = {
    (prefix + base).lower(): Unit(prefix + base, Decimal(scale), not base.endswith("h"), base.startswith("VAr"))
    for base in ("Wh", "W", "VArh", "VAr")
    for prefix, scale in (("k", "1"), ("M", "1000"), ("", "0.001"))
}


@dataclass(frozen=True)
class Heading:
    role: str  # "value", or a key of _ROLES
    channel: str | None = None  # of a value or of its status; also import_vt and import_nt
    unit: Unit | None = None
    is_register: bool = False
    is_reactive: bool = False


_ROLES = {
    "point": "point id, metering point, eic, eic kód, eic om, om, číslo om, odberné miesto, číslo odberného miesta, "
    "eic odberného miesta, ean, pod",
    "meter": "meter id, meter number, serial, serial number, elektromer, číslo elektromera, výrobné číslo",
    "date": "day, dátum, deň, dátum merania, dátum odpočtu",
    "time": "at, timestamp, date time, čas, dátum a čas, dátum čas, dátum a čas merania, čas merania, čas odpočtu, "
    "časová značka, interval, obdobie",
    "start": "from, begin, start time, interval start, period start, od, čas od, dátum a čas od, začiatok, "
    "začiatok intervalu, začiatok periódy, interval od, obdobie od",
    "end": "to, until, end time, interval end, period end, do, čas do, dátum a čas do, koniec, koniec intervalu, "
    "koniec periódy, interval do, obdobie do",
    "start_date": "date from, dátum od",
    "end_date": "date to, dátum do",
    "period": "perióda",
    "status": "quality, kvalita, príznak, stav hodnoty, status hodnoty",
    "band": "pásmo, tarifa, tarifné pásmo",
    "version": "verzia",
    "multiplier": "násobiteľ, konštanta, konštanta merania",
    "unit": "jednotka, merná jednotka, mj",
    "channel": "kanál, veličina, obis, typ profilu, profil, smer, direction",
    "ignore": "",
}
_ROLE_BY_KEY = by_alias(_ROLES)
POINT_ALIASES = _ROLES["point"]
# A value's name is understood only if every word of it is: "Cena za odber" and "Max. odber" are not energy.
_MEANINGS = {
    "import": r"import(ed)?|odber|odobrat[aey]|spotreba|usage|consumption",
    "export": r"export(ed)?|dodavka|dodan[aey]",
    "inductive": r"ind|inductive|induktivn[aeiy]|indukcn[aeiy]|lagging",
    "capacitive": r"kap|cap|capacitive|kapacitn[aeiy]|leading",
    "reactive": r"reactive|jalov[aey]|jalovina",
    "register": r"register|registra|cumulative|stav|pocitadl[ao]|ciselnika?",
    "status": r"status|quality|kvalita|priznak",
    "vt": r"vt",
    "nt": r"nt",
    "value": r"value|hodnot[ay]|mnozstvo|energy|energi[ae]|praca|power|vykon",
    "filler": r"cinn[aeyi]|active|profilu?|current|stredn[ay]|priemern[ay]|mean|nameran[aey]|elektrin[ay]|elektromera"
    r"|celkom|spolu|celkov[ay]|s|so|stratami|bez|strat|v|in|z|zo|do|siete|min|\d+",
}
_MEANING = re.compile("|".join(f"(?P<{meaning}>{words})" for meaning, words in _MEANINGS.items()))
_UNIT = re.compile(r"\b(?:[km] ?)?(?:w|v ?a ?r)(?: ?h)?\b")
_OBIS = re.compile(r"(?:1-[01]:)?(?<![\d.])(\d)\.(\d\d?)\.(\d)(?![\d.])")
_OBIS_CHANNELS = {
    "1": "import",
    "2": "export",
    "3": "inductive",
    "4": "capacitive",
    "5": "inductive",
    "8": "capacitive",
}
_SIGNED = {
    re.compile(rf"(?<!\w)(?:{pattern})(?![^\W_])", re.IGNORECASE): f" {channel} "
    for pattern, channel in (
        (r"\+A|A\+", "import"),
        (r"-A|A-", "export"),
        (r"\+Ri?|Ri?\+", "inductive"),
        (r"-Rc?|Rc?-", "capacitive"),
    )
}


def unit_in(text: str) -> Unit | None:
    found = _UNIT.search(words_of(text))
    return UNITS[found[0].replace(" ", "")] if found else None


def channel_words_in(text: str) -> set[str]:
    """The kinds of energy that a piece of prose, such as a title, speaks of."""
    words = words_of(text)
    if not (unit_in(text) or re.search("energ|power|grid|vykon", words)):  # "Exported on ..." is about the file.
        words = re.sub(r"\bexport(ed)?\b", "", words)
    meanings = {found.lastgroup for word in words.split() if (found := _MEANING.fullmatch(word))}
    return {meaning for meaning in ("import", "export", "reactive", *REACTIVE) if meaning in meanings}


@lru_cache(maxsize=4096)
def heading_of(name: str) -> Heading | None:
    if len(name) > 200:
        return None
    role = _ROLE_BY_KEY.get(re.sub("(utc|local)$", "", key_of(name)))
    return Heading(role) if role else _value_heading(unicodedata.normalize("NFKC", name))


def _value_heading(name: str) -> Heading | None:
    for pattern, channel_word in _SIGNED.items():
        name = pattern.sub(channel_word, name)
    unit, obis = unit_in(name), _OBIS.search(name)
    # Alone, "total" is as often a sum of columns.
    words = re.sub(r"\b(import|export|inductive|capacitive|vt|nt) total\b", r"\1 register", words_of(name))
    found = [_MEANING.fullmatch(word) for word in _UNIT.sub("", words).split()]
    meanings = {word.lastgroup if word else None for word in found} - {"filler"}
    band = next((band for band in ("vt", "nt") if band in meanings), None)
    if obis:
        if obis[1] not in _OBIS_CHANNELS or obis[2] not in ("5", "8", "9", "29") or (obis[3] != "0" and not band):
            return None
        meanings = meanings & {"status"} | {_OBIS_CHANNELS[obis[1]]} | ({"register"} if obis[2] == "8" else set())
    if None in meanings or not (meanings - {"register"} or unit or "elektromera" in words):
        return None
    if {"import", "export"} <= meanings or {*REACTIVE} <= meanings:
        return None
    is_reactive = bool(meanings & {"reactive", *REACTIVE}) or bool(unit and unit.is_reactive)
    channel = next((channel for channel in (*REACTIVE, "import", "export") if channel in meanings), None)
    if is_reactive:
        channel = {"import": "inductive", "export": "capacitive"}.get(channel or "", channel)
    if band:
        if is_reactive or channel == "export":
            return None
        channel = f"import_{band}"
    if "status" in meanings:
        return Heading("status", channel)
    return Heading("value", channel, unit, "register" in meanings, is_reactive)

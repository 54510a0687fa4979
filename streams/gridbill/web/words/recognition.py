"""Slovak for messages that are stored, or put on topics, as English text: holds, refusals, rejects and warnings.

The English side of a `Wording` serves as the pattern. A message that fits none stays English, and is marked so.
"""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from string import Formatter

from gridbill.web.words import billing, contracts, files, state
from gridbill.wording.locale import NO_BREAK_SPACE, Locale
from gridbill.wording.phrases import Wording

KNOWN = (*state.SAID, *billing.SAID, *contracts.SAID, *files.SAID)
_LONGEST = 500  # bounds the time that matching takes
_SLOVAK = Locale("sk")
_DAY, _NUMBER = r"\d{4}-\d\d-\d\d", r"[-+]?\d[\d,]*(?:\.\d+)?"


def _inner(text: str) -> str | None:
    return in_slovak(text)


def _number(text: str) -> str:
    return _SLOVAK.number(Decimal(text.replace(",", "")))


# By a field's name, less any digit at its end: what it matches, and how Slovak writes that. Others stay as they are.
_FIELDS: dict[str, tuple[str, Callable[[str], str | None]]] = {
    "day": (_DAY, lambda text: _SLOVAK.day(date.fromisoformat(text))),
    "clock": (rf"{_DAY} \d\d:\d\d", lambda text: f"{_SLOVAK.day(date.fromisoformat(text[:10]))}, {text[11:]}"),
    "moment": (rf"{_DAY}T[\d:+]+", lambda text: _SLOVAK.moment(datetime.fromisoformat(text))),
    "month": (r"\d{4}-\d\d", _SLOVAK.month),
    "count": (_NUMBER, _number),
    "eur": (_NUMBER, lambda text: _SLOVAK.number(Decimal(text), least_places=2)),
    "s": ("s?", str),  # an English plural
    "field": (r"[a-z_]+", lambda name: contracts.FIELDS[name].sk if name in contracts.FIELDS else None),
    "channel": (r"[a-z_]+", lambda name: files.CHANNELS[name].sk if name in files.CHANNELS else None),
    "quoted": (r"'[^']*'|\"[^\"]*\"", lambda text: f"„{text[1:-1]}“"),
    "flags": (r".*--[a-z].*", str),
    **dict.fromkeys(("encoding", "zone", "unit", "cadence", "number", "vendor"), (r"[^\s,;]+", str)),
    "reason": (".+?", str),
    "cause": (".+?", _inner),
    "detail": (".+?", lambda text: _inner(text) or text),
}


@lru_cache(maxsize=4096)
def in_slovak(message: str) -> str | None:
    """Of the whole message, or of each of two parts that it is made of."""
    if len(message) > _LONGEST:
        return None
    if whole := next(filter(None, (_fitted(wording, message) for wording in KNOWN)), None):
        return whole
    for joint in re.finditer("[;,] ", message):
        if (first := in_slovak(message[: joint.start()])) and (rest := in_slovak(message[joint.end() :])):
            return f"{first}{joint[0]}{rest}"
    return None


def _fitted(wording: Wording, message: str) -> str | None:
    if (match := _pattern(wording).fullmatch(message)) is None:
        return None
    try:
        values = {name: _field(name)[1](text) for name, text in match.groupdict().items()}
    except (ValueError, IndexError, ArithmeticError):  # A user's text that only looks like a date or a sum.
        return None
    return None if None in values.values() else wording(**values).text("sk").replace(" %", f"{NO_BREAK_SPACE}%")


def _field(name: str) -> tuple[str, Callable[[str], str | None]]:
    return _FIELDS.get(name.rstrip("0123456789"), ("[^;]+?", str))


@cache
def _pattern(wording: Wording) -> re.Pattern[str]:
    parts = Formatter().parse(wording.en)
    return re.compile(
        "".join(re.escape(text) + (f"(?P<{name}>{_field(name)[0]})" if name else "") for text, name, _, _ in parts)
    )

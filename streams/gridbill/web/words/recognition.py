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
from gridbill.wording.locale import Locale
from gridbill.wording.phrases import Wording

KNOWN = (*state.SAID, *billing.SAID, *contracts.SAID, *files.SAID)
_LONGEST = 700  # bounds the time that matching takes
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
    "reason": (".+?", str),
    "cause": (".+?", _inner),
    "detail": (".+?", lambda text: _inner(text) or text),
}


@lru_cache(maxsize=4096)
def in_slovak(message: str) -> str | None:
    if len(message) > _LONGEST:
        return None
    for wording in KNOWN:
        if match := _pattern(wording).fullmatch(message):
            try:
                values = {name: _field(name)[1](text) for name, text in match.groupdict().items()}
            except (ValueError, IndexError, ArithmeticError):  # A user's text that only looks like a date or a sum.
                continue
            if None not in values.values():
                return wording(**values).text("sk")
    return None


def _field(name: str) -> tuple[str, Callable[[str], str | None]]:
    return _FIELDS.get(name.rstrip("0123456789"), ("[^;]+?", str))


@cache
def _pattern(wording: Wording) -> re.Pattern[str]:
    parts = Formatter().parse(wording.en)
    return re.compile(
        "".join(re.escape(text) + (f"(?P<{name}>{_field(name)[0]})" if name else "") for text, name, _, _ in parts)
    )

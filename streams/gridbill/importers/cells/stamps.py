"""Dates and times as they are written: Slovak, ISO, American, with a month's name, or as Excel's serial number."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import cached_property, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from gridbill.importers.cells.words import by_alias, clean, key_of, quoted
from gridbill.importers.report import Unreadable, Unsettled

_MONTHS = by_alias(
    {"1": "jan", "2": "feb", "3": "mar", "4": "apr", "5": "may, maj", "6": "jun"}
    | {"7": "jul", "8": "aug", "9": "sep", "10": "oct, okt", "11": "nov", "12": "dec"}
)
_OFFSET_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "seč": 1, "cest": 2, "selč": 2}
_EXCEL_EPOCH = date(1899, 12, 30)
_EITHER_ORDER = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4}|\d\d)(?!\d)")
_DATES = [
    re.compile(pattern)
    for pattern in (
        r"(?P<y>\d{4})[-/.] ?(?P<m>\d\d?)[-/.] ?(?P<d>\d\d?)",
        r"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?(?P<y>\d{4}|\d\d(?![\d:]))",
        r"(?P<d>\d\d?)\.?[ -]?(?P<m>[^\W\d]{3,})\.?[ -](?P<y>\d{4}|\d\d(?![\d:]))",
        r"(?P<m>[^\W\d]{3,})\.? (?P<d>\d\d?),? (?P<y>\d{4})",
        r"(?P<y>20\d\d)(?P<m>\d\d)(?P<d>\d\d)",
    )
]
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)[:.]?(?P<minute>[0-5]\d)(?::?(?P<second>[0-5]\d)(?:[.,]\d+)?)? ?(?P<half>[ap]m)? ?"
    r"(?P<zone>[a-zč]+)?(?P<offset>[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?"
)
# A date or a time of day within other text, with its zone.
STAMP = re.compile(
    r"(?<![\d.:+-])(?:(?:\d{4}-\d\d-\d\d|\d\d?[./-] ?\d\d?[./-] ?(?:20)?\d\d(?![\d.]))[ T]*|(?=\d\d?:\d\d(?![\d.])))"
    r"(?:\d\d?:\d\d(?::\d\d)?(?: ?\(?(?:Z|UTC|GMT|CES?T|SEL?Č|MES?Z)\b\)?|[+-]\d\d:\d\d)?)?"
)


class Clock(NamedTuple):
    since_midnight: timedelta
    offset: tzinfo | None = None


class Stamp(NamedTuple):
    day: date
    clock: Clock | None  # None for a bare date

    @property
    def moment(self) -> datetime:
        """Naive, unless an offset was written. 24:00 is the next day's 00:00."""
        since_midnight, offset = self.clock or (timedelta(), None)
        return datetime.combine(self.day, time(), offset) + since_midnight


def _normal(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", clean(cell)).lower().split())


def zone_named(name: str) -> tzinfo | None:
    """`Europe/Bratislava`, `UTC`, or an offset such as `+01:00` or `GMT+1`."""
    if found := re.fullmatch(r"(?:UTC|GMT|Z|(?=.))(?:([+-])([01]?\d):?([0-5]\d)?)?", name.upper().replace(" ", "")):
        return timezone(
            timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0)) * (-1 if found[1] == "-" else 1)
        )
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


@lru_cache(maxsize=4096)
def clock_in(cell: str) -> Clock | None:
    """The time of day, if the cell holds one and no date."""
    text = _normal(cell)
    if re.fullmatch(r"0|1|0[.,](\d|\d{3,}|[27]5)", text):  # Excel's fraction of a day
        return Clock(timedelta(seconds=round(float(text.replace(",", ".")) * 86400)))
    return _clock(text) if ":" in text else None


def _clock(text: str) -> Clock | None:
    found = _CLOCK.fullmatch(text)
    if not found or (found["zone"] and found["zone"] not in _OFFSET_HOURS):
        return None
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "pm" else 0)
    since_midnight = timedelta(hours=hour, minutes=int(found["minute"]), seconds=int(found["second"] or 0))
    offset = (
        zone_named(found["offset"] or f"+{_OFFSET_HOURS[found['zone']]}") if found["offset"] or found["zone"] else None
    )
    return Clock(since_midnight, offset) if since_midnight <= timedelta(days=1) else None


class Stamps:
    """Reads one file's dates. 01/02/2026 could be either of two; the file's other dates say which."""

    def __init__(self, cells: Callable[[], Iterable[str]] = tuple, told_order: str | None = None) -> None:
        self._cells, self._told_order = cells, told_order
        self.read = lru_cache(maxsize=65536)(self._read)
        self.order: str | None = None  # set once it has mattered

    def _read(self, cell: str) -> Stamp:
        text = _normal(cell)
        if re.fullmatch(r"[3-7]\d{4}([.,]\d+)?", text):
            days, seconds = divmod(round(float(text.replace(",", ".")) * 86400), 86400)
            return Stamp(_EXCEL_EPOCH + timedelta(days), Clock(timedelta(seconds=seconds)) if seconds else None)
        try:
            day, rest = self._split(text)
        except ValueError:
            day, rest = None, ""
        clock = _clock(rest.lstrip("t ,_")) if rest else None
        if day is None or (rest and not clock):
            raise Unreadable(f"{quoted(cell)} is not a date or a time such as 31.01.2026 23:45 or 2026-01-31")
        if not 1999 <= day.year <= 9998:
            raise Unreadable(f"{quoted(cell)} is outside the years 2000 to 2098")
        return Stamp(day, clock)

    def _split(self, text: str) -> tuple[date | None, str]:
        if found := _EITHER_ORDER.match(text.replace(".", "/", 2) if self._told_order == "mdy" else text):
            day, month, year = map(int, found.groups())
            if day != month:
                self.order = self._told_order or self._shown_order
                if not self.order or self._shown_order not in (None, self.order):
                    doubt = (
                        f"is not {self.order}, as other dates show" if self.order else "may have the day or month first"
                    )
                    advice = "settle it with --date-order dmy or --date-order mdy"
                    raise Unsettled(f"{quoted(found[0])} {doubt}; {advice}", option="date_order")
                day, month = (day, month) if self.order == "dmy" else (month, day)
        elif found := next(filter(None, (pattern.match(text) for pattern in _DATES)), None):
            day, year = int(found["d"]), int(found["y"])
            month = int(_MONTHS.get(key_of(found["m"])[:3], found["m"]))
        else:
            return None, ""
        return date(year + 2000 if year < 100 else year, month, day), text[found.end() :]

    @cached_property
    def _shown_order(self) -> str | None:
        for cell in self._cells():
            found = _EITHER_ORDER.match(_normal(cell))
            if found and (int(found[1]) > 12) != (int(found[2]) > 12):
                return "dmy" if int(found[1]) > 12 else "mdy"
        return None

"""Sentences in English and Slovak. Each is kept as a `Wording`, beside the code that says it."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gridbill.decimals import plain
from gridbill.messages.invoice import Note
from gridbill.messages.party import Language
from gridbill.metering.calendar import start_of


class Quarter(NamedTuple):
    """Shown as the quarter-hour's local start."""

    number: int


class Cents(NamedTuple):
    """Shown with two decimals."""

    eur: Decimal


class Exactly(NamedTuple):
    """A price or a factor, shown with all its decimals. Other numbers get three, which is a Wh or a W."""

    value: Decimal


class Wording(NamedTuple):
    """Two templates with the same fields."""

    en: str
    sk: str

    def __call__(self, **values: object) -> "Phrase":
        return Phrase(self, values)

    def template(self, language: Language) -> str:
        return self.sk if language == "sk" else self.en


class Phrase(NamedTuple):
    """A wording with its values. It becomes text only when a language is asked for, so rating need not pay for that."""

    wording: Wording
    values: dict[str, object]

    def text(self, language: Language) -> str:
        shown = {name: _shown(value, language) for name, value in self.values.items()}
        return self.wording.template(language).format_map(shown)

    def note(self, code: str) -> Note:
        return Note(code=code, text=self.text("en"), text_sk=self.text("sk"))


_NOTHING_DRAWN = Wording("nothing drawn", "bez odberu")
_SUMMER_TIME, _WINTER_TIME = Wording("CEST", "SELČ"), Wording("CET", "SEČ")


def _shown(value: object, language: Language) -> str:
    """As in a working, with no thousands marks. `Locale` writes figures for reading."""
    if isinstance(value, Phrase):
        return value.text(language)
    if isinstance(value, Quarter):
        if not value.number:
            return _NOTHING_DRAWN.template(language)
        start = start_of(value.number)
        # The zone's name tells apart the two hours that share a clock time in autumn.
        zone = _SUMMER_TIME if start.dst() else _WINTER_TIME
        return f"{_shown(start.date(), language)} {start:%H:%M} {zone.template(language)}"
    if isinstance(value, Decimal | Cents | Exactly):
        return _digits(value).replace(".", ",") if language == "sk" else _digits(value)
    if isinstance(value, date):
        return f"{value.day}. {value.month}. {value.year}" if language == "sk" else value.isoformat()
    if isinstance(value, list | tuple):  # A list is a sum, and a tuple an enumeration.
        return (" + " if isinstance(value, list) else ", ").join(_shown(term, language) for term in value)
    return str(value)


def _digits(number: Decimal | Cents | Exactly) -> str:
    if isinstance(number, Cents):
        return f"{number.eur:.2f}"
    return format(plain(number.value, 12) if isinstance(number, Exactly) else plain(number, 3), "f")

"""A contract row as the fields of a form, and back."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from gridbill.messages import Contract
from gridbill.messages.party import Language
from gridbill.web.html.forms import plain_number
from gridbill.web.words.contracts import FIELDS
from gridbill.wording.phrases import Phrase, Wording

NUMBERS = (
    *("mrk_kw", "rk_kw", "breaker_a", "rk_a", "export_mrk_kw", "upstream_breaker_a", "installed_w"),
    *("transformer_loss_percent", "transformer_kva", "transformer_kv"),
)
FLAGS = ("vulnerable", "trial", "seasonal", "reserved_transformer", "electric_heating", "bill_from_samples")
CHOICES = {"metering": ("A", "B", "C"), "rk_type": ("12", "3", "1"), "phases": ("3", "1"), "language": ("", "sk", "en")}
_LISTS = ("invoice_emails", "alert_emails", "nt_hours")
_NEEDED = Wording("This is needed.", "Tento údaj je povinný.")
_NO_NUMBER = Wording(
    "Give a number above 0, such as 1250 or 62.5, with no thousands mark.",
    "Zadajte číslo nad 0, napríklad 1250 alebo 62,5, bez oddeľovača tisícov.",
)
_NO_EMAIL = Wording("Give e-mail addresses, with commas between them.", "Zadajte e-mailové adresy oddelené čiarkou.")
_NO_DAY = Wording("Give a day from the year 2000 on.", "Zadajte dátum od roku 2000.")
_TOO_LONG = Wording("This is too long.", "Text je príliš dlhý.")
_ADVICE = {
    **dict.fromkeys(NUMBERS, _NO_NUMBER),
    "invoice_emails": _NO_EMAIL,
    "alert_emails": _NO_EMAIL,
    "from": _NO_DAY,
    "to": _NO_DAY,
    "country": Wording("Give two capital letters, such as SK.", "Zadajte dve veľké písmená, napríklad SK."),
    "nt_hours": Wording("Write hours as 22:00-06:00.", "Hodiny zapíšte ako 22:00-06:00."),
}
Mistakes = dict[str, Phrase | str]  # by field; "" for the row as a whole


def fields_of(row: Contract, language: Language) -> dict[str, str]:
    return {name: _as_text(name, value, language) for name, value in _json(row).items() if name in FIELDS}


def row_from(form: Mapping[str, str], base: Contract | None) -> Contract | Mistakes:
    """What the form has no field for, such as waivers, carries over from `base`."""
    values = {name: value for name, value in (_json(base) if base else {}).items() if name not in FIELDS}
    return checked(values | {name: _as_value(name, form[name]) for name in FIELDS if name in form})


def ended(row: Contract, last_day: str) -> Contract | Mistakes:
    return checked(_json(row) | {"to": last_day})


def checked(values: dict[str, Any]) -> Contract | Mistakes:
    try:
        return Contract.model_validate(values)
    except ValidationError as error:
        return dict(map(_mistake, error.errors()))


def differences(old: Contract | None, new: Contract, language: Language) -> list[tuple[str, str, str]]:
    """Each field that differs, with its old and its new text. For a new row, each that is not at its default."""
    before, after = _json(old) if old else {}, _json(new)
    names = [name for name in after if before.get(name) != after[name]] if old else _json(new, exclude_defaults=True)
    ordered = sorted(names, key=lambda name: [*FIELDS, name].index(name))
    return [
        (name, _as_text(name, before.get(name), language), _as_text(name, after[name], language)) for name in ordered
    ]


def _json(row: Contract, *, exclude_defaults: bool = False) -> dict[str, Any]:
    values = row.model_dump(mode="json", exclude_defaults=exclude_defaults)
    return {name: _trimmed(value) if name in NUMBERS and value else value for name, value in values.items()}


def _trimmed(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number


def _as_text(name: str, value: Any, language: Language) -> str:
    if name in NUMBERS and value:
        # A fourth decimal keeps 1.125 from being taken for a number with a thousands mark.
        text = str(value) if plain_number(str(value)) else f"{value}0"
        return text.replace(".", ",") if language == "sk" else text
    if isinstance(value, list):
        return ", ".join(_as_text("", each, language) for each in value)
    if isinstance(value, dict):
        return " ".join(f"{key}: {_as_text('', each, language)}" for key, each in value.items() if each)
    return "✓" if value is True else "" if value in (None, False) else str(value)


def _as_value(name: str, text: str) -> object:
    if name in NUMBERS:
        return _trimmed(plain_number(text) or "?")
    if name in _LISTS:
        return re.sub("[,;]", " ", text).split()
    if name in FLAGS:
        return True
    return int(text) if name in ("rk_type", "phases") and text in CHOICES[name] else text


def _mistake(found: ErrorDetails) -> tuple[str, Phrase | str]:
    name = str(found["loc"][0]) if found["loc"] else ""
    wording = {"missing": _NEEDED, "string_too_long": _TOO_LONG}.get(found["type"], _ADVICE.get(name))
    return name, wording() if wording else found["msg"].removeprefix("Value error, ")

"""A contract's fields as people write them, read by the type that the message gives each."""

import re
from datetime import date, timedelta
from decimal import Decimal
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from gridbill.importers.cells.numbers import Numbers, split_unit
from gridbill.importers.cells.stamps import Stamps
from gridbill.importers.cells.words import by_alias, clean, is_nothing, key_of, quoted
from gridbill.importers.files.records import parse_yaml
from gridbill.importers.report import Unreadable
from gridbill.vocabulary.contracts import CHOICES, TRUTHS

_TRUTHS, _CHOICES = by_alias(TRUTHS), by_alias(CHOICES)
_HOURS = re.compile(r"(\d\d?):(\d\d) ?[-–] ?(\d\d?):(\d\d)")
_DAY = re.compile(r"\d{4}-\d\d-\d\d|\d\d?\. ?\d\d?\. ?\d{4}")
_SPOILT = re.compile(r"#[A-Z/0]+[!?]|#N/A|NaN|nan")
_BREAKER = re.compile(r"([13]) ?f? ?[x×*] ?[bcd]?(.+)", re.IGNORECASE)


def bare(annotation: Any) -> Any:
    """The type without its constraints and without `| None`."""
    while get_origin(annotation) in (Annotated, Union, UnionType):
        annotation = next(part for part in get_args(annotation) if part is not NoneType)
    return annotation


def split_breaker(cell: str) -> tuple[int | None, str]:
    """`3x25` as 3 phases and `25`."""
    found = _BREAKER.fullmatch(clean(cell))
    return (int(found[1]), found[2]) if found else (None, cell)


class FieldReader:
    def __init__(self, numbers: Numbers, stamps: Stamps) -> None:
        self._numbers, self._stamps = numbers, stamps

    def read(self, name: str, annotation: Any, value: Any) -> Any:
        """What the message would take, or None for an empty cell. Anything odd is left for the message to refuse."""
        kind = bare(annotation)
        if isinstance(value, str) and _SPOILT.fullmatch(clean(value)):
            raise Unreadable(f"{quoted(value)} is a formula's error; correct or empty the cell")
        if isinstance(value, str) and kind not in (str, date) and key_of(value) in ("na", "nan"):
            raise Unreadable(f"{quoted(value)} may mean none or not known; give the value, or empty the cell for none")
        if value is None or (isinstance(value, str) and (not clean(value) or (kind is not str and is_nothing(value)))):
            return None
        if name == "levies" or name.startswith("levy_"):
            return self._levies(value) if name == "levies" else self._levy(name, value)
        if get_origin(kind) is tuple:
            return self._list(name, bare(get_args(kind)[0]), value)
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            return self._nested(kind, value)
        if not isinstance(value, str):
            return value
        if get_origin(kind) is Literal:
            return _choice(value, get_args(kind))
        if kind is bool:
            if key_of(value) not in _TRUTHS:
                raise Unreadable(f"{quoted(value)} is neither áno nor nie, true nor false")
            return _TRUTHS[key_of(value)] == "true"
        if kind is date:
            return self._day(value)
        if kind in (Decimal, int, float):
            return self._number(name, value)
        text = re.sub(r"\s*[\t\r\n]\s*", " ", clean(value))
        return None if text in ("-", "–") else _HOURS.sub(_padded_hours, text) if name.endswith("hours") else text

    def _day(self, cell: str) -> date:
        stamp = self._stamps.read(cell)
        if stamp.clock and timedelta() < stamp.clock.since_midnight < timedelta(hours=23, minutes=59):
            raise Unreadable(f"{quoted(cell)} has a time of day; a contract runs by whole days")
        return stamp.day

    def _number(self, name: str, cell: str) -> Decimal:
        text, unit = split_unit(cell)
        if unit and not name.endswith("_" + unit.replace("%", "percent")):
            raise Unreadable(f"{quoted(cell)} is not a number in this column's unit")
        return Decimal(format(self._numbers.read(text).normalize(), "f"))

    def _levies(self, value: Any) -> Any:
        if isinstance(value, str) and (text := clean(value)):
            parts = [
                re.split(r"[=:]|$", part, maxsplit=1) for part in re.split(r"[;\n]|,(?!\d)", text.strip("{}")) if part
            ]
            value = {code.strip(" \"'"): rate.strip(" \"'") for code, rate in parts}
        return {code: self._levy(code, rate) for code, rate in value.items()} if isinstance(value, dict) else value

    def _levy(self, code: str, rate: Any) -> Any:
        if not isinstance(rate, str) or key_of(rate) == "none":
            return rate
        return f"{self._number('_percent', rate):f}%" if "%" in rate else self._number(code, rate)

    def _list(self, name: str, item_kind: Any, value: Any) -> Any:
        if isinstance(value, str):
            text = clean(value)
            if text.startswith(("[", "{")):
                value = next(iter(parse_yaml(text)), None)
            else:  # A waiver's own hours are separated by commas.
                value = re.split(r"[;\n]" if item_kind is not str and not get_args(item_kind) else r"[;,\n]", text)
        items = (self.read(name, item_kind, item) for item in (value if isinstance(value, list) else [value]))
        return [item for item in items if item is not None]

    def _nested(self, model: type[BaseModel], value: Any) -> Any:
        if isinstance(value, str):
            text = clean(value)
            value = next(iter(parse_yaml(text)), None) if text.startswith("{") else _waiver_in(text)
        if not isinstance(value, dict):
            return value
        types = {field.alias or name: field.annotation for name, field in model.model_fields.items()}
        fields = {str(name): self.read(str(name), types.get(name, object), part) for name, part in value.items()}
        return {name: part for name, part in fields.items() if part is not None}


def _padded_hours(found: re.Match[str]) -> str:
    return f"{found[1]:0>2}:{found[2]}-{found[3]:0>2}:{found[4]}"


def _choice(cell: str, choices: tuple[object, ...]) -> object:
    key = key_of(re.sub(r"(?<=\d)[.,]0+\s*$", "", cell))
    for choice in choices:
        if key_of(str(choice)) in (key, _CHOICES.get(key)):
            return choice
    raise Unreadable(f"{quoted(cell)} is not one of {', '.join(map(str, choices))}")


def _waiver_in(text: str) -> dict[str, object]:
    days, hours = _DAY.findall(text), [found[0] for found in _HOURS.finditer(text)]
    words = re.findall(r"\w+", _HOURS.sub("", _DAY.sub("", text)))
    if len(days) not in (1, 2) or len(words) != 1:
        raise Unreadable(f"{quoted(text)} is not written as `emergency 2026-06-01..2026-06-03 08:00-12:00`")
    return {"kind": words[0].lower(), "from": days[0], "to": days[-1], "hours": hours}

"""From one row's cells to a contract."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from gridbill.importers.cells.numbers import split_unit
from gridbill.importers.cells.points import id_in, point_in
from gridbill.importers.cells.words import key_of, quoted
from gridbill.importers.contracts.columns import scale_of, type_of
from gridbill.importers.contracts.values import FieldReader, split_breaker
from gridbill.importers.files.records import Record
from gridbill.importers.report import Report, Unreadable
from gridbill.messages import Contract
from gridbill.tariffs.decision import Decision

_DIGITS = {"ico": 8, "postcode": 5}  # A spreadsheet drops their leading zeros.
_SLOVAKIA = ("slovensko", "slovakia", "slovenskarepublika", "sr")


class ContractRows:
    def __init__(
        self, fields: dict[str, str], reader: FieldReader, decisions: Iterable[Decision], report: Report
    ) -> None:
        """`fields` says which field each column gives."""
        self._fields, self._reader, self._report = fields, reader, report
        self._rates: dict[str, list[str]] = {}
        for decision in decisions:
            self._rates.setdefault(decision.operator, []).extend(decision.rates)

    def contract(self, record: Record, row: int) -> Contract | None:
        """None if the row has errors, which go to the report."""
        values, unreadable = self._values(record, row)
        if isinstance(operator := values.get("operator"), str):
            values["operator"] = _as_spelt_in(self._rates, operator)
            if isinstance(rate := values.get("rate"), str):
                values["rate"] = _as_spelt_in(self._rates.get(values["operator"], ()), rate)
        for field, digits in _DIGITS.items():
            if values.get("country", "SK") == "SK" and re.fullmatch(rf"\d{{{digits - 2},}}", str(values.get(field))):
                values[field] = values[field].zfill(digits)
        try:
            return Contract.model_validate(values)
        except ValidationError as error:
            columns = {field: name for name, field in self._fields.items()}
            for found in error.errors(include_url=False):
                field = str(found["loc"][0]) if found["loc"] else ""
                if field not in unreadable:
                    self._report.error(_cause(found), row, columns.get(field, field))
        return None

    def _values(self, record: Record, row: int) -> tuple[dict[str, Any], set[str]]:
        """The fields that were read, and the names of those that could not be."""
        values: dict[str, Any] = {}
        unreadable, phases = set(), set()
        for name, value in record.items():
            if not (field := self._fields.get(name)):
                continue
            unreadable.add(field)
            with self._report.catching(row, name):
                if field.endswith("_a") and isinstance(value, str):
                    phase_count, value = split_breaker(value)
                    phases.add(phase_count)
                if (read := self._reader.read(field, type_of(field), value)) is not None:
                    if field in values:
                        raise Unreadable(f"gives {field} a second time")
                    if isinstance(read, Decimal) and (scale := scale_of(name, field)) != 1 and not split_unit(value)[1]:
                        read = Decimal(format((read * scale).normalize(), "f"))
                    values[field] = self._tidied(field, read, row) if isinstance(read, str) else read
                unreadable.remove(field)
        phases.discard(None)
        if phases and {values.setdefault("phases", next(iter(phases)))} != phases:
            self._report.error("the breaker and the other columns disagree on the number of phases", row)
        return values, unreadable

    def _tidied(self, field: str, text: str, row: int) -> str:
        if field in ("point", "backup_of", "shares_rk_of"):
            return point_in(text, self._report, row)
        if field == "country":
            return "SK" if key_of(text) in _SLOVAKIA else text.upper()
        return id_in(text) if field == "customer" else text


def _as_spelt_in(names: Iterable[str], text: str) -> str:
    """`x2` as `X2`. A name that no decision has stays, for billing to refuse."""
    alike = {name for name in names if key_of(name) == key_of(text)}
    return alike.pop() if len(alike) == 1 else text


def _cause(found: ErrorDetails) -> str:
    inner = ".".join(part for part in found["loc"][1:] if isinstance(part, str))
    cause = found["msg"].removeprefix("Value error, ")
    if found["type"] == "missing":
        cause = "is required"
    elif found["type"] == "string_pattern_mismatch":
        example = ", such as 22:00-06:00 on whole quarter-hours" if "hours" in str(found["loc"]) else ""
        cause = f"{quoted(found['input'])} is not in the right form{example}"
    return f"{inner}: {cause}" if inner else cause

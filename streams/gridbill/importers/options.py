"""What the user says about the files, on the command line or in a mapping file."""

import re
from collections.abc import Mapping
from datetime import tzinfo
from decimal import Decimal
from fractions import Fraction
from math import prod
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from gridbill.errors import UserError
from gridbill.importers.cells.headers import UNITS, heading_of
from gridbill.importers.cells.stamps import zone_named
from gridbill.importers.cells.words import key_of
from gridbill.importers.files.decoding import text_encoding_named, text_of
from gridbill.importers.files.records import yaml_documents
from gridbill.importers.files.sources import Source
from gridbill.importers.report import Unreadable
from gridbill.messages import Contract
from gridbill.messages.base import Id, explain
from gridbill.metering.calendar import ZONE

_AnyCase = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)
_Texts = Annotated[tuple[str, ...], BeforeValidator(lambda texts: [texts] if isinstance(texts, str) else texts)]


def ratio_of(text: str) -> Decimal:
    """`40`, or instrument transformers' ratios such as `200/5` and `22000/100 x 50/5`."""
    try:
        ratios = [factor.replace(",", ".").split("/") for factor in re.split("[x×*]", text.lower())]
        ratio = prod(Fraction(over) / prod(map(Fraction, under)) for over, *under in ratios)
    except (ValueError, ZeroDivisionError):
        ratio = Fraction(0)
    if not ratio or not -(10**9) < ratio < 10**9:
        raise Unreadable("must be a number other than 0, or a ratio such as 200/5")
    return Decimal(ratio.numerator) / ratio.denominator


def _zone(name: object) -> tzinfo:
    if zone := zone_named(str(name)):
        return zone
    raise ValueError("must be a zone such as Europe/Bratislava or UTC, or an offset such as +01:00")


class Options(BaseModel):
    """An option holds for every file of a run. A file that says otherwise is refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, arbitrary_types_allowed=True)

    point: Id | None = None
    columns: dict[str, _Texts] = {}  # our name for a column: the file's
    ignore: _Texts = ()
    unit: Annotated[str, _AnyCase] | None = None
    channel: Annotated[Literal["import", "export", "inductive", "capacitive"], _AnyCase] | None = None
    stamp: Annotated[Literal["start", "end"], _AnyCase] | None = None
    values: Annotated[Literal["intervals", "registers"], _AnyCase] | None = None
    negative: Annotated[Literal["import", "export"], _AnyCase] | None = None
    zero_state: Annotated[Literal["start", "placeholder"], _AnyCase] | None = None
    interval_minutes: int | None = Field(None, ge=15, le=720, multiple_of=15)
    time_zone: Annotated[tzinfo, BeforeValidator(_zone)] = ZONE
    multiplier: Annotated[Decimal, BeforeValidator(lambda text: ratio_of(str(text)))] | None = None
    date_order: Annotated[Literal["dmy", "mdy"], _AnyCase] | None = None
    decimal_mark: Annotated[Literal["comma", "point"], _AnyCase] | None = None
    encoding: Annotated[str, AfterValidator(text_encoding_named)] | None = None
    sheets: _Texts = ()
    statuses: dict[str, Annotated[Literal["measured", "estimated", "missing"], _AnyCase]] = {}
    type_c: bool = False

    def ignores(self, text: str) -> bool:
        return any(key_of(part) and key_of(part) in key_of(text) for part in self.ignore)

    @field_validator("columns")
    @classmethod
    def _known_names(cls, columns: dict[str, _Texts]) -> dict[str, _Texts]:
        for name in columns:
            if heading_of(name) is None and name not in Contract.model_fields:
                raise ValueError(
                    f"{name!r} is not a name such as point, date, time, start, end, status, import_kwh, export_kw, "
                    "inductive_kvarh, capacitive_kvar, import_total_kwh or a contract's rk_kw"
                )
        return columns

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, unit: str | None) -> str | None:
        if unit is not None and unit not in UNITS:
            raise ValueError(f"must be one of {', '.join(known.name for known in UNITS.values())}")
        return unit

    @field_validator("statuses")
    @classmethod
    def _by_key(cls, statuses: dict[str, str]) -> dict[str, str]:
        return {key_of(word) or word: meaning for word, meaning in statuses.items()}


def options_from(mapping_file: Path | None, given: Mapping[str, object]) -> Options:
    """The command line's options over the mapping file's. `columns` and `statuses` may be lists of `A=B`."""
    fields = _read_mapping(mapping_file) if mapping_file else {}
    for name, value in given.items():
        if name in ("columns", "statuses") and isinstance(value, list):
            if bad := [pair for pair in value if "=" not in pair]:
                raise UserError(f"option {name}: {bad[0]}: write two names with = between them")
            pairs = [[part.strip() for part in pair.split("=", 1)] for pair in value]
            value = {ours: [b for a, b in pairs if a == ours] if name == "columns" else last for ours, last in pairs}
        below = fields.get(name)
        fields[name] = below | value if isinstance(below, dict) and isinstance(value, dict) else value
    try:
        return Options.model_validate(fields)
    except ValidationError as error:
        from_file = any(found["loc"][0] not in given for found in error.errors())
        cause = explain(error).replace("Extra inputs are not permitted", "no such option")
        raise UserError(f"{mapping_file}: {cause}" if from_file else f"option {cause}") from None


def _read_mapping(path: Path) -> dict[str, object]:
    try:
        documents = yaml_documents(text_of(Source(str(path), path), None))
    except OSError as error:
        raise UserError(f"{path}: cannot be read: {error.strerror}") from None
    except Unreadable as error:
        raise UserError(f"{path}: {error}") from None
    if len(documents) != 1 or not isinstance(documents[0], dict):
        raise UserError(f"{path}: a mapping file is written as `name: value` lines")
    return {str(name).replace("-", "_"): value for name, value in documents[0].items()}

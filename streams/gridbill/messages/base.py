"""Field types and behaviour that all messages share."""

import difflib
import uuid
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationError,
    model_validator,
)
from pydantic_core import PydanticCustomError

MAX_ID_LENGTH = 64
_ID_NAMESPACE = uuid.UUID("6f1d3c0e-52a7-4b0b-9a55-0c6a1f0f7a11")


def _number_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def _printable(text: str) -> str:
    if not text.isprintable() or text != text.strip():
        raise ValueError("must be printable text with no space at either end")
    return text


def _in_digits(value: Decimal) -> str:
    """Never in exponent form, which accounting imports do not read; nor 0E-999999 as a million zeros."""
    return format(value if abs(int(value.as_tuple().exponent)) < 40 else value.normalize(), "f")


Text = Annotated[str, Field(max_length=200), BeforeValidator(_number_as_text)]
Id = Annotated[
    str, Field(min_length=1, max_length=MAX_ID_LENGTH), BeforeValidator(_number_as_text), AfterValidator(_printable)
]
MonthName = Annotated[str, Field(pattern=r"^20[0-9]{2}-(0[1-9]|1[0-2])$", examples=["2026-05"])]
Exact = Annotated[Decimal, PlainSerializer(_in_digits, return_type=str, when_used="json")]


def stable_id(*parts: object) -> str:
    """The same id for the same parts, on any worker and in any replay."""
    return str(uuid.uuid5(_ID_NAMESPACE, "\x1f".join(map(str, parts))))


class Message(BaseModel):
    """Immutable, and tolerant of fields that a later release adds."""

    model_config = ConfigDict(frozen=True, validate_by_name=True, serialize_by_alias=True, defer_build=True)

    def to_json(self) -> bytes:
        return self.__pydantic_serializer__.to_json(self)


class Input(Message):
    """A message from outside. Foreign fields are ignored, but a misspelt one would cost money and is refused."""

    @model_validator(mode="before")
    @classmethod
    def _no_misspelt_field(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = _field_names(cls)
            for name in data:
                if name not in known and (meant := _nearest(str(name)[:MAX_ID_LENGTH], known)):
                    raise PydanticCustomError(
                        "misspelt_field", "{name}: unknown field; did you mean {meant}?", {"name": name, "meant": meant}
                    )
        return data

    @classmethod
    def ignores(cls, name: str) -> bool:
        """Whether a field of this name is foreign: neither known nor misspelt."""
        return name not in _field_names(cls) and not _nearest(name[:MAX_ID_LENGTH], _field_names(cls))


@lru_cache
def _field_names(model: type[BaseModel]) -> frozenset[str]:
    return frozenset(model.model_fields) | {field.alias for field in model.model_fields.values() if field.alias}


@lru_cache(maxsize=1024)
def _nearest(name: str, known: frozenset[str]) -> str | None:
    return next(iter(difflib.get_close_matches(name.strip().lower(), known, n=1, cutoff=0.85)), None)


def explain(error: ValidationError) -> str:
    """One line that names each wrong field and its cause."""
    causes = []
    for found in error.errors(include_url=False)[:10]:
        field = ".".join(map(str, found["loc"]))
        cause = found["msg"].removeprefix("Value error, ")
        causes.append(f"{field}: {cause}" if field else cause)
    return "; ".join(causes)

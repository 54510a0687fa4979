"""Turns an input record's raw bytes into messages and rejects. Nothing that it is given makes it raise."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, TypeVar

import msgspec
from pydantic import TypeAdapter, ValidationError

from gridbill.intake.rejects import Place, reject_for
from gridbill.messages import Reject
from gridbill.messages.base import Id, Input, explain
from gridbill.messages.reject import RejectReason

MAX_RECORD_BYTES = 1_000_000
MAX_ARRAY_ITEMS = 10_000
MAX_NESTING = 8
BOM = b"\xef\xbb\xbf"
# All that msgspec and pydantic raise over bad input.
UNREADABLE = (msgspec.DecodeError, ValueError, ArithmeticError, RecursionError)
_REASONS: dict[str, RejectReason] = {
    "no_offset": "no_offset",
    "off_quarter_hour": "off_quarter_hour",
    "future": "future",
    "string_too_long": "too_large",
    "too_long": "too_large",
}
_decode = msgspec.json.Decoder(float_hook=Decimal).decode
_encode = msgspec.json.Encoder(decimal_format="number").encode
_point_id: TypeAdapter[str] = TypeAdapter(Id)
_M = TypeVar("_M", bound=Input)


def exact_json(value: bytes) -> Any:
    """With numbers as decimals."""
    return _decode(value.removeprefix(BOM))


def validate(model: type[_M], place: Place, value: bytes | None) -> Iterator[tuple[int, _M | Reject]]:
    """Each element with its index. In an array only the bad elements are rejected."""
    value = value or b""
    if len(value) > MAX_RECORD_BYTES:
        yield 0, reject_for(place, "", "too_large", f"the record is over {MAX_RECORD_BYTES} bytes", value)
        return
    try:
        content = exact_json(value)
    except RecursionError:
        content = _TOO_DEEP
    except UNREADABLE as error:
        yield 0, reject_for(place, "", "not_json", f"the record is not JSON in UTF-8: {error}", value)
        return
    if content is _TOO_DEEP or _nests_deeper(content, MAX_NESTING):
        yield 0, reject_for(place, "", "too_large", f"the record nests more than {MAX_NESTING} deep", value)
    elif not isinstance(content, list):
        yield 0, _validate_one(model, place, None, content)
    elif len(content) > MAX_ARRAY_ITEMS:
        yield 0, reject_for(place, "", "too_large", f"the array has more than {MAX_ARRAY_ITEMS} elements", value)
    else:
        for index, item in enumerate(content):
            yield index, _validate_one(model, place, index, item)


_TOO_DEEP = object()


def _nests_deeper(content: object, depth: int) -> bool:
    if not isinstance(content, dict | list):
        return False
    inner = content.values() if isinstance(content, dict) else content
    return depth == 0 or any(_nests_deeper(each, depth - 1) for each in inner if isinstance(each, dict | list))


def _validate_one(model: type[_M], place: Place, index: int | None, item: object) -> _M | Reject:
    reason: RejectReason
    if not isinstance(item, dict):
        what = "the record" if index is None else f"element {index}"
        return reject_for(place, index, "schema", f"{what} is not a JSON object", _encode(item))
    try:
        return model.model_validate(item)
    except ValidationError as error:
        first = error.errors()[0]
        below_zero = (
            first["type"] == "greater_than_equal"
            and first["loc"]
            and str(first["loc"][0]).endswith(("_kwh", "_kvarh", "_kw"))
        )
        reason, message = "negative" if below_zero else _REASONS.get(first["type"], "schema"), explain(error)
    except (ArithmeticError, TypeError) as error:
        reason, message = "schema", f"a value is out of range: {type(error).__name__}"
    where = "" if index is None else f"element {index}: "
    return reject_for(place, index, reason, where + message, _encode(item), _point_in(item))


def _point_in(item: dict[str, object]) -> str | None:
    try:
        return _point_id.validate_python(item.get("point"))
    except ValidationError:
        return None

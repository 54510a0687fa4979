"""A file that names only what an amending decision changes."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from gridbill.messages.base import Id
from gridbill.tariffs.decision import Decision
from gridbill.tariffs.parts import Label

# Its rows only mean something together.
_WHOLE_TABLES = frozenset({"from_tg"})
_IDENTITY = {"format", "operator", "name", "number", "amends", "first_day", "last_day"}


class Amendment(BaseModel):
    """As much as it takes to find what is amended."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    amends: Label
    operator: Id | None = None
    first_day: date = Field(alias="from")


def amended(base: Decision, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The content of a whole decision. `base` may itself be an amendment."""
    content = base.model_dump(by_alias=True, exclude_unset=True)
    return {**_merged(content, changes), "amends": base.original_number}


def _merged(old: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(old)
    for name, new in changes.items():
        was, merged[name] = old.get(name), new
        if not (isinstance(was, dict) and isinstance(new, dict)) or name in _WHOLE_TABLES:
            continue
        if new.get("method") in (None, was.get("method")):  # Another method of the power factor has other fields.
            merged[name] = _merged(was, new)
    return merged


def differences(old: Decision, new: Decision) -> list[str]:
    """Each price or rule that differs, as `path: old -> new`."""
    return list(_differences(old.model_dump(exclude=_IDENTITY), new.model_dump(exclude=_IDENTITY), ""))


def _differences(old: Any, new: Any, path: str) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict) and path.rpartition(".")[2] not in _WHOLE_TABLES:
        for name in {**old, **new}:
            yield from _differences(old.get(name), new.get(name), f"{path}.{name}" if path else name)
    elif old != new:
        if any(isinstance(value, dict | tuple | frozenset) for value in (old, new)):
            yield f"{path}: {'added' if old is None else 'absent' if new is None else 'changed'}"
        else:
            yield f"{path}: {'absent' if old is None else old} -> {'absent' if new is None else new}"

"""Decodes many records of readings in C, learning as it goes which fields of their own the producers add."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any, Literal

import msgspec

from gridbill.intake.validation import BOM, MAX_ARRAY_ITEMS, MAX_RECORD_BYTES, UNREADABLE, exact_json
from gridbill.messages import Reading
from gridbill.messages.reading import MAX_VERSION

_MAX_FOREIGN_FIELDS = 100
_FOREIGN_NESTING = 4  # Less than a record may have; the model judges what is deeper.
_FIT_FOR_MSGSPEC = re.compile(r'[^"\\\x00-\x1f]{1,200}').fullmatch
_Short = Annotated[str, msgspec.Meta(max_length=64)]
Energy = float | str | None


class Decoded(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    """The fields of `Reading`, of the right kinds but not yet judged."""

    point: _Short | int
    start: _Short
    import_kwh: Energy = None
    export_kwh: Energy = None
    inductive_kvarh: Energy = None
    capacitive_kvarh: Energy = None
    band: Literal["VT", "NT"] | None = None
    quality: Literal["measured", "estimated"] = "measured"
    version: Annotated[int, msgspec.Meta(ge=0, le=MAX_VERSION)] = 0
    end: _Short | None = None
    spread: bool = False
    import_nt_kwh: None = None
    spread_between: None = None


Content = Decoded | list[Decoded] | None  # None for a record that only the model can judge


class Decoder:
    def __init__(self) -> None:
        self._expect([])

    def decode(self, values: Sequence[bytes]) -> list[Content]:
        contents = self._attempt(values)
        failed = [index for index, content in enumerate(contents) if content is None]
        if failed:
            again = [values[index].removeprefix(BOM) for index in failed]
            self._learn(again)
            for index, content in zip(failed, self._attempt(again), strict=True):
                contents[index] = content
        if max(map(len, values)) > MAX_RECORD_BYTES:
            return [
                None if len(value) > MAX_RECORD_BYTES else each for value, each in zip(values, contents, strict=True)
            ]
        return contents

    def _attempt(self, values: Sequence[bytes]) -> list[Content]:
        # One by one: joined into an array, two broken records could pass for sound ones.
        contents: list[Content] = []
        remaining = map(self._decode, values)
        while len(contents) < len(values):
            try:
                contents.extend(remaining)
            except UNREADABLE:
                contents.append(None)
        return contents

    def _learn(self, values: Sequence[bytes]) -> None:
        """Only names that the model ignores. A misspelt one stays unknown, so its record goes to the model."""
        seen: Counter[str] = Counter()
        for value in values[:: len(values) // 20 + 1]:
            with suppress(*UNREADABLE):
                content = exact_json(value)
                for item in content if isinstance(content, list) else [content]:
                    seen.update(item.keys() if isinstance(item, dict) else ())
        common = (name for name, _ in seen.most_common(_MAX_FOREIGN_FIELDS) if name not in self._foreign)
        if new := [name for name in common if _FIT_FOR_MSGSPEC(name) and Reading.ignores(name)]:
            self._expect([*self._foreign, *new][-_MAX_FOREIGN_FIELDS:])

    def _expect(self, foreign: list[str]) -> None:
        fields = [
            (f"foreign_{index}", _FOREIGN, msgspec.field(default=None, name=n)) for index, n in enumerate(foreign)
        ]
        one: Any = msgspec.defstruct("Decoded", fields, bases=(Decoded,))
        many: Any = Annotated[list[one], msgspec.Meta(max_length=MAX_ARRAY_ITEMS)]
        self._foreign, self._decode = foreign, msgspec.json.Decoder(one | many).decode


def _any_json(depth: int) -> Any:
    scalar = str | float | bool | None
    inner: Any = _any_json(depth - 1) if depth else None
    return scalar | list[inner] | dict[str, inner] if depth else scalar


_FOREIGN = _any_json(_FOREIGN_NESTING)

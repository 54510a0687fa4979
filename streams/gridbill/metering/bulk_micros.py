"""Many plain numbers at once, as integer millionths. Exactly what `to_micro` would give for each."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Annotated, Any

import msgspec

from gridbill.metering.cells import MICRO, to_micro

_LARGEST_MICRO = 10**11  # Below this a float is exact to a ten-thousandth of a millionth.
_PLAIN = re.compile(r"[0-9.;]*")
_decode = msgspec.json.Decoder(list[Annotated[int, msgspec.Meta(ge=0)]], strict=False).decode


def micros_of(cells: Sequence[Any], factor: Decimal, is_decimal: Callable[[str], bool | None]) -> list[int | None]:
    """None for an empty cell. Raises ValueError or TypeError unless all others are numbers from 0, in plain digits."""
    is_text = isinstance(cells[0], str)
    text = ";".join(cells) if is_text else msgspec.json.encode(cells).decode()[1:-1].replace(",", ";")
    if is_text and any(mark in text and not is_decimal(mark) for mark in ".,"):
        raise ValueError("marks thousands")
    if not _PLAIN.fullmatch(text := text.replace(",", ".")) or text.count(";") >= len(cells) or factor < 0:
        raise ValueError("not plain decimals")
    micros: list[int | None] = [] if text.strip(";") else [None] * len(cells)
    scale = (factor * MICRO).normalize()
    power, rough = int(scale.as_tuple().exponent), float(scale)
    with suppress(msgspec.DecodeError):  # `12.5e4` is parsed to a whole number in C, unless it has more decimals.
        whole: list[Any] = micros or _decode(f"[{text};".replace(";", f"e{power},")[:-1] + "]")
        digits = int(scale.scaleb(-power))
        micros = whole if micros or digits == 1 else [digits * micro for micro in whole]
    micros = micros or [_rounded(cell, rough, factor) if cell else None for cell in text.split(";")]
    if max(filter(None, micros), default=0) >= _LARGEST_MICRO:
        raise ValueError("too large for a float")
    return micros


def _rounded(cell: str, scale: float, factor: Decimal) -> int:
    near = float(cell) * scale + 0.5001
    return int(near) if near % 1 > 0.0002 else to_micro(Decimal(format(float(cell), ".15g")) * factor)  # a near tie

"""A column of energies in millionths: by floats, and by the model where a float leaves doubt."""

import re
from functools import lru_cache
from math import copysign, floor
from types import NoneType

from pydantic import TypeAdapter

from gridbill.intake.decoding import Energy
from gridbill.intake.validation import UNREADABLE, exact_json
from gridbill.messages import reading as model
from gridbill.metering.cells import to_micro
from gridbill.stored.journal import POSITION_BITS

_DOUBT = -1
_PLAIN_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?").fullmatch
_energy = TypeAdapter(model.Energy)


def micros_of(energies: list[Energy]) -> list[int | None]:
    """Rounded half up to millionths.

    Under 10⁶ kWh a float is within 0.0003 millionths of the digits that were sent, so it rounds as they do unless it
    lies within 0.001 of a half.
    """
    kinds = set(map(type, energies))
    if kinds == {NoneType}:
        return [None] * len(energies)
    if str in kinds:
        energies = [float(each) if type(each) is str and _PLAIN_NUMBER(each) else each for each in energies]
    return [
        whole
        if type(energy) is float
        and 0.0 < energy < 1e6
        and (raised := energy * 1e6 + 0.501) - (whole := floor(raised)) > 0.002
        else None
        if energy is None
        else 0
        if energy == 0.0 and copysign(1.0, energy) > 0.0
        else _DOUBT
        for energy in energies
    ]


def settle_doubts(
    channels: list[list[int | None]], positions: list[int], offsets: list[int], values: list[bytes]
) -> list[int]:
    """The model gets each doubtful number in the digits that were sent. Returns the readings that it refuses."""
    doubts = [
        (index, name, micros)
        for name, micros in zip(model.CHANNELS, channels, strict=True)
        if any(micros) and _DOUBT in micros
        for index, micro in enumerate(micros)
        if micro == _DOUBT
    ]
    refused, by_offset = [], dict(zip(offsets, values, strict=True)) if doubts else {}
    content_at = lru_cache(maxsize=None)(lambda offset: exact_json(by_offset[offset]))
    for index, name, micros in doubts:
        offset, element = divmod(positions[index], 1 << POSITION_BITS)
        try:
            content = content_at(offset)
            item = content[element] if isinstance(content, list) else content
            micros[index] = to_micro(_energy.validate_python(item[name]))
        except UNREADABLE:
            refused.append(index)
    return refused

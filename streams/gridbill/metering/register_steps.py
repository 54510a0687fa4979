"""The two readings of a register between which energy was spread, so that an invoice can print them."""

from collections.abc import Sequence
from typing import NamedTuple

from gridbill.messages import Reading
from gridbill.metering.calendar import quarter_of, start_of
from gridbill.metering.cells import from_micro, to_micro

MAX_STEPS_PER_POINT = 600
_SHORTEST_DAY_QUARTERS = 92


class RegisterStep(NamedTuple):
    """From the start of `first_quarter` to the start of `end_quarter`. Part of the stored format."""

    first_quarter: int
    end_quarter: int
    # The import register in millionths of a kWh, all bands together; None if only the difference was given.
    start_micro: int | None = None
    end_micro: int | None = None


def with_step(steps: Sequence[RegisterStep], new: RegisterStep) -> list[RegisterStep]:
    """In order of time. The new step replaces those that it overlaps."""
    kept = [old for old in steps if old.end_quarter <= new.first_quarter or old.first_quarter >= new.end_quarter]
    return sorted([*kept, new], key=lambda step: step.first_quarter)[-MAX_STEPS_PER_POINT:]


def step_of(reading: Reading) -> RegisterStep | None:
    """A span of a day or more is a step too, though its states are not known."""
    first = quarter_of(reading.start)
    if given := reading.spread_between:
        states = (None if kwh is None else to_micro(kwh) for kwh in (given.start_kwh, given.end_kwh))
        return RegisterStep(first, quarter_of(given.end), *states)
    if reading.end and quarter_of(reading.end) - first >= _SHORTEST_DAY_QUARTERS:
        return RegisterStep(first, quarter_of(reading.end))
    return None


def spread_between(step: RegisterStep) -> dict[str, str]:
    """The step as that field of its first quarter-hour's reading."""
    states = {"start_kwh": step.start_micro, "end_kwh": step.end_micro}
    known = {name: format(from_micro(micro), "f") for name, micro in states.items() if micro is not None}
    return {"end": start_of(step.end_quarter).isoformat(), **known}

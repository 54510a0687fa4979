"""The two readings of a register between which energy was spread, so that an invoice can print them."""

from collections.abc import Sequence
from typing import NamedTuple

MAX_STEPS_PER_POINT = 600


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

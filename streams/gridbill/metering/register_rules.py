"""How a clerk judges the states of a cumulative register.

Each rule takes a few numbers and keeps nothing, so that a file and a live feed can share it. A *dial* is the register's
state in kWh or kVArh, and a *rate* is its rise per second.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice, pairwise
from operator import lt
from typing import Literal

_WRAP_TIMES_THE_PEAK = 3
_NEW_METER_TIMES_THE_PEAK, _PLACEHOLDER_TIMES_THE_PEAK = 5, 20
_ABOVE, _FAR_ABOVE = 1.5, 3
_LIKE_A_DIAL, _SURELY_A_DIAL = 20, 100  # times its largest step


def zero_before(
    dial: float, elapsed_s: float, *, last_dial: float, peak_rate: float
) -> Literal["start", "placeholder", "doubtful"]:
    """What a state of 0 was, once the register shows `dial`: a count's start, or a stand-in for "not read".

    `elapsed_s` runs from the last 0. `last_dial` is the state before the zeros and `peak_rate` the highest rate
    between states above 0; each is 0 if there is none.
    """
    if 0 < last_dial <= dial:
        return "placeholder"
    if peak_rate <= 0:
        return "doubtful"
    if dial <= _NEW_METER_TIMES_THE_PEAK * peak_rate * elapsed_s:
        return "start"
    return "placeholder" if dial >= _PLACEHOLDER_TIMES_THE_PEAK * peak_rate * elapsed_s else "doubtful"


def wrapped_at(old: float, new: float, elapsed_s: float, *, peak_rate: float) -> int | None:
    """The power of ten at which a dial that fell ran through 0, if it was near that top and the rise is a usual one."""
    top: int = 10 ** len(str(int(old)))
    rise = top - old + new
    is_usual = peak_rate <= 0 or rise <= max(_WRAP_TIMES_THE_PEAK * peak_rate * elapsed_s, top / 10_000)
    return top if elapsed_s > 0 and top >= 1000 and rise <= top / 10 and is_usual else None


def is_new_meter(old: float, new: float, *, before_old: float, after_new: float) -> bool:
    """Whether a fall is another meter's start, and not a slip from which the register comes back.

    `before_old` is the state before `old`, or 0. `after_new` is the next state that differs from `new`, or `new`.
    """
    old_was_a_spike = 0 < before_old <= new
    return new < old / 2 and not old_was_a_spike and after_new < old


def is_catch_up(rise: float, step_s: float, *, frozen_s: float, neighbour_rate: float) -> bool:
    """Whether a rise after a standstill holds the energy of the standstill too, so that it is no measured peak.

    `neighbour_rate` is the higher of the rates just before the standstill and just after the rise. A load that starts
    and stays is no catch-up, since the step after it is as high.
    """
    if frozen_s <= 0 or rise <= _ABOVE * neighbour_rate * step_s:
        return False
    fills_the_standstill = rise >= neighbour_rate * (frozen_s + step_s) / 2
    return fills_the_standstill or rise > _FAR_ABOVE * neighbour_rate * step_s


def catch_ups(rises: Sequence[float], lengths: Sequence[int]) -> Iterator[range]:
    """Among steps that follow each other, the places of each standstill together with the step that catches it up."""
    end = 0
    for moves, run in groupby(rises, bool):
        first, end = end, end + len(list(run))
        if not moves and end < len(rises):
            rates = [rises[beside] / lengths[beside] for beside in (first - 1, end + 1) if 0 <= beside < len(rises)]
            frozen = sum(lengths[first:end])
            if is_catch_up(rises[end], lengths[end], frozen_s=frozen, neighbour_rate=max(rates, default=0)):
                yield range(first, end + 1)


def only_rises(values: Sequence[float], *, beyond_doubt: bool = False) -> bool:
    """Whether values in order of time are a register's states, though they are given as each interval's energy.

    Zeros may be placeholders, and a rare fall an exchange. A few rising values may also be a load that grows, so
    `beyond_doubt` asks for more of them, or for a dial that stands far higher above its steps.
    """
    states = list(filter(None, values))
    falls = sum(islice(filter(None, map(lt, islice(states, 1, None), states)), len(states) // 20 + 1))
    if falls > len(states) // 20:
        return False
    moves = [later - earlier for earlier, later in pairwise(states) if later > earlier]
    if len(moves) < max(2, 19 * falls):
        return False
    is_uneven = max(moves) > 1.01 * min(moves)  # An even ramp is a test signal.
    height = _SURELY_A_DIAL if beyond_doubt and not (is_uneven and len(moves) >= 6) else _LIKE_A_DIAL
    stands_high = states[0] > height * max(moves) and (2 * len(moves) >= len(states) - 1 or len(moves) >= 8)
    return (stands_high and (is_uneven or not falls)) or (len(moves) >= 12 and is_uneven)

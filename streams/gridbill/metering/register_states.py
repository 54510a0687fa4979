"""The states of one register: in order of time, and without the zeros that only stand for "not read"."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple, Protocol

from gridbill.metering.calendar import QUARTER_S
from gridbill.metering.register_rules import wrapped_at, zero_before

_HOUR_S, _SHORTEST_DAY_S = 3600, 23 * 3600


class Place(Protocol):
    """Where a state was written."""

    def warn(self, cause: str) -> None: ...
    def error(self, cause: str, option: str = "") -> None: ...


class State(NamedTuple):
    unix_s: int
    dial: Decimal  # as the meter shows it
    to_kilo: Decimal
    quality: str
    meter: str
    place: Place
    day_end_s: int = 0  # set where a date with no time of day stands for that day's end

    @property
    def quarter(self) -> int:
        """The one that starts nearest."""
        return (self.unix_s + QUARTER_S // 2) // QUARTER_S

    @property
    def off_s(self) -> int:
        return abs(self.unix_s - self.quarter * QUARTER_S)


def in_order(states: list[State]) -> list[State]:
    """By time; at an exchange the old meter comes first."""
    states = states[::-1] if states[0].unix_s > states[-1].unix_s else states
    states = [state._replace(unix_s=state.day_end_s) if _closes_its_day(state, states) else state for state in states]
    lives: dict[str, tuple[int, int]] = {}
    for state in states:
        first, last = lives.get(state.meter, (state.unix_s, state.unix_s))
        lives[state.meter] = min(first, state.unix_s), max(last, state.unix_s)
    return sorted(states, key=lambda state: (state.unix_s, lives[state.meter]))


def _closes_its_day(state: State, states: list[State]) -> bool:
    """Not where the day has other states: a workbook cannot tell a bare date from that day's midnight."""
    return bool(state.day_end_s) and not any(
        state.unix_s - _HOUR_S <= other.unix_s <= state.day_end_s
        and other.unix_s != state.unix_s
        and not (other.unix_s == state.day_end_s and (other.dial == state.dial or other.meter != state.meter))
        for other in states
    )


def peak_rate_of(states: list[State]) -> float:
    rates = (
        float(later.dial - earlier.dial) / (later.unix_s - earlier.unix_s)
        for earlier, later in pairwise(state for state in states if state.dial)
        if earlier.meter == later.meter and later.unix_s > earlier.unix_s
    )
    return max([0, *rates])


def without_placeholders(states: list[State], peak_rate: float, told: str | None) -> Iterator[State]:
    for _, of_one_meter in groupby(states, lambda state: state.meter):
        runs = [list(run) for _, run in groupby(of_one_meter, lambda state: state.dial > 0)]
        for before, run, after in zip([[], *runs], runs, [*runs[1:], []], strict=False):
            verdict = "start"
            if not run[0].dial and (before or after):
                verdict = told or _zeros_are(before, run, after, peak_rate)
            if verdict == "doubtful":
                run[-1].place.error(
                    f"the register's 0 before {after[0].dial:f} may be a new meter's start or stand for a state that "
                    "was not read; give --zero-state start or --zero-state placeholder",
                    "zero_state",
                )
            elif verdict == "placeholder":
                run[0].place.warn("the register's 0 is taken as a state that was not read, and left out")
            else:
                yield from run


def _zeros_are(before: list[State], zeros: list[State], after: list[State], peak_rate: float) -> str:
    last_dial = float(before[-1].dial) if before else 0
    if not after:
        has_wrapped = peak_rate and wrapped_at(last_dial, 0, zeros[0].unix_s - before[-1].unix_s, peak_rate=peak_rate)
        return "start" if has_wrapped else "placeholder"
    elapsed_s = after[0].unix_s - zeros[-1].unix_s
    verdict = zero_before(float(after[0].dial), elapsed_s, last_dial=last_dial, peak_rate=peak_rate)
    if verdict == "doubtful" and not peak_rate and elapsed_s >= _SHORTEST_DAY_S:  # A new point's first two readings
        zeros[-1].place.warn("the register's 0 is taken as a new meter's start; if not, give --zero-state placeholder")
        return "start"
    return verdict

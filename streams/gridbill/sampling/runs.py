"""Places a sample in time: a repeat, the next of a run, an older stretch sent late, or the work of a wrong clock."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import NamedTuple

from gridbill.metering.calendar import QUARTER_MS
from gridbill.sampling.counting import Ended, kw_of, new_run
from gridbill.stored.feed import Run, State

MAX_RUNS = 4
_SILENCE_MS = 120_000
_SILENCE_STEPS = 3


class Connection(NamedTuple):
    """What a point can carry."""

    rated_kw: float
    ceiling_kw: float  # no more is believed

    @property
    def surge_kw(self) -> float:
        """More is believed only if it lasts."""
        return min(2 * self.rated_kw, self.ceiling_kw)


@dataclass(slots=True)
class Taken:
    """What became of one register's state."""

    run: Run | None = None  # None if it was of no use
    ended: list[Ended] = field(default_factory=list)
    fault: str | None = None


def run_for(runs: list[Run], state: State, meter: str | None) -> Run | None:
    """The run that the state follows or starts. None if its time has been covered already."""
    run = next((each for each in reversed(runs) if each.first_ms <= state.at_ms), None)
    if run is None:
        runs.insert(0, run := new_run(state, meter))
    elif state.at_ms <= run.at_ms or (run.held and state.at_ms == run.held.at_ms):
        return None
    run.turn = max(each.turn for each in runs) + 1
    _forget_surplus(runs)
    return run


def is_silence(run: Run, at_ms: int) -> bool:
    return at_ms - run.at_ms > max(_SILENCE_MS, _SILENCE_STEPS * run.step_ms if run.step_ms else QUARTER_MS)


def step_to(runs: list[Run], run: Run, at_ms: int) -> None:
    """At a silence, leave the run so far behind: its samples may yet come, or the clock may turn out to be ahead."""
    if is_silence(run, at_ms):
        earlier = deepcopy(run)
        earlier.held, earlier.turn, run.first_ms = None, run.turn - 1, at_ms
        runs.insert(runs.index(run), earlier)
        _forget_surplus(runs)
    run.step_ms = at_ms - run.at_ms


def clock_is_behind(runs: list[Run], state: State, meter: str | None, connection: Connection) -> bool:
    """Whether time has gone back while the register went on. If only the last silence was false, that is undone."""
    if not runs or state.at_ms > (newest := runs[-1]).at_ms or meter not in (None, newest.meter):
        return False
    if not goes_on_from(newest.untimed_dial or newest.dial, state, connection):
        return False
    if len(runs) > 1 and runs[-2].at_ms < state.at_ms < newest.first_ms:
        runs.pop()
        runs[-1].revises_until_ms = newest.at_ms
        return False
    newest.untimed_dial = state.micro
    return True


def goes_on_from(dial: int, state: State, connection: Connection) -> bool:
    """Whether the state could be the register's next, whatever the clock says."""
    return 0 < kw_of(state.micro - dial, QUARTER_MS) <= connection.surge_kw


def _forget_surplus(runs: list[Run]) -> None:
    """The next run inherits the time of one that is forgotten, so that its samples are still known as repeats."""
    if len(runs) > MAX_RUNS:
        index = min(range(len(runs) - 1), key=lambda each: runs[each].turn)
        runs[index + 1].first_ms = runs[index].first_ms
        del runs[index]

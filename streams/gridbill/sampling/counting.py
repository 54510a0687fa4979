"""Counts a register's rises into quarter-hours, and into a trail of the last minutes."""

from typing import NamedTuple

from gridbill.metering.calendar import QUARTER_MS
from gridbill.stored.feed import Run, State, Tally

CLOSE_MS = 60_000  # to a boundary, for a quarter-hour to be measured
TRAIL_MS = 330_000
_TRAIL_STEP_MS = 28_000
_MOST_UNSEEN_MS = 300_000  # With more, the quarter-hour is left as a gap.


class Ended(NamedTuple):
    quarter: int
    micro: int
    measured: bool
    revises: bool
    is_fair: bool  # measured, or as nearly as a meter that is read every five minutes allows


def kw_of(micro: float, span_ms: float) -> float:
    return micro * 3.6 / span_ms


def new_run(state: State, meter: str | None) -> Run:
    unseen_ms = state.at_ms % QUARTER_MS
    tally = Tally(unseen_ms=unseen_ms, estimated=unseen_ms > CLOSE_MS, vague=unseen_ms > CLOSE_MS)
    return Run(state.at_ms, state.at_ms, state.micro, meter, tally, [State(state.at_ms, 0)], state.at_ms)


def count(run: Run, at_ms: int, rise: int | None, *, mistimed: bool = False) -> list[Ended]:
    """Move on to `at_ms`, with the rise spread evenly on the way. None is a rise that nobody saw."""
    start_ms, span_ms, ended = run.at_ms, at_ms - run.at_ms, []
    from_ms, given = start_ms, 0
    while True:
        tally, boundary_ms = run.tally, (from_ms // QUARTER_MS + 1) * QUARTER_MS
        to_ms = min(at_ms, boundary_ms)
        share = (rise or 0) * (to_ms - start_ms) // span_ms - given
        tally.micro += share
        if rise is None:
            tally.unseen_ms += to_ms - from_ms
        elif from_ms > start_ms and tally.estimated:
            tally.shared_ms, tally.shared_micro = to_ms - from_ms, share
        if to_ms > from_ms and (rise is None or mistimed):
            tally.estimated, tally.vague, tally.mistimed = True, True, tally.mistimed or mistimed
        if at_ms < boundary_ms:
            break
        is_close = min(boundary_ms - start_ms, at_ms - boundary_ms) <= CLOSE_MS
        is_vague = not is_close and span_ms > TRAIL_MS
        if tally.unseen_ms <= _MOST_UNSEEN_MS:
            revises = from_ms < run.revises_until_ms
            measured, is_fair = is_close and not tally.estimated, not (is_vague or tally.vague)
            ended.append(Ended(from_ms // QUARTER_MS, tally.micro, measured, revises, is_fair))
        run.tally, from_ms, given = Tally(estimated=not is_close, vague=is_vague), boundary_ms, given + share
    run.at_ms = at_ms
    _extend_trail(run, None if mistimed or span_ms > TRAIL_MS else rise)
    return ended


def rewind(run: Run) -> None:
    """Back to where the register last rose, so that a late rise is spread over its standstill."""
    if run.tally_at_rise is not None:
        run.revises_until_ms = max(run.revises_until_ms, run.at_ms - run.at_ms % QUARTER_MS)
        earlier = [state for state in run.trail if state.at_ms < run.rose_ms]
        run.trail = [*earlier, State(run.rose_ms, run.trail[-1].micro)]
        run.at_ms, run.tally, run.tally_at_rise = run.rose_ms, run.tally_at_rise, None


def _extend_trail(run: Run, rise: int | None) -> None:
    trail = run.trail
    if rise is None:
        run.trail = [State(run.at_ms, 0)]
        return
    latest = State(run.at_ms, trail[-1].micro + rise)
    if len(trail) > 1 and trail[-1].at_ms - trail[-2].at_ms < _TRAIL_STEP_MS:
        trail.pop()
    trail.append(latest)
    while trail[1].at_ms <= run.at_ms - TRAIL_MS:
        del trail[0]


def mean_kw(run: Run, span_ms: int, *, ago_ms: int = 0) -> float | None:
    """Over as much of the span as the trail holds; None if that is nothing."""
    end_ms = run.at_ms - ago_ms
    start_ms = max(end_ms - span_ms, run.trail[0].at_ms)
    if start_ms >= end_ms:
        return None
    return kw_of(_counted_at(run.trail, end_ms) - _counted_at(run.trail, start_ms), end_ms - start_ms)


def _counted_at(trail: list[State], at_ms: int) -> float:
    later_ms, later = trail[-1]
    for earlier_ms, earlier in reversed(trail):
        if earlier_ms == at_ms:
            return earlier
        if earlier_ms < at_ms:
            return earlier + (later - earlier) * (at_ms - earlier_ms) / (later_ms - earlier_ms)
        later_ms, later = earlier_ms, earlier
    return later

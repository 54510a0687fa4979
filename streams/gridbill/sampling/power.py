"""Follows a power, for a device that reports no register."""

from gridbill.metering.cells import MICRO
from gridbill.sampling.counting import TRAIL_MS, count
from gridbill.sampling.runs import Connection, Taken, run_for, step_to
from gridbill.stored.feed import Run, State

_HOUR_MS = 3_600_000


def take_power(runs: list[Run], state: State, connection: Connection) -> Taken:
    if state.micro > connection.ceiling_kw * MICRO:
        return Taken(fault="is more than the connection can carry; check the unit and multiplier")
    run = run_for(runs, state, None)
    if run is None or run.at_ms == state.at_ms:
        return Taken(run)
    span_ms, (low, high) = state.at_ms - run.at_ms, sorted((run.dial, state.micro))
    # A motor's start, caught by one sample, must not pass for the whole step's load.
    mean = low if high > max(connection.surge_kw * MICRO, 2 * low) else (low + high) // 2
    step_to(runs, run, state.at_ms)
    ended = count(run, state.at_ms, mean * span_ms // _HOUR_MS if span_ms <= TRAIL_MS else None)
    run.dial, run.rose_ms = state.micro, state.at_ms
    return Taken(run, ended)

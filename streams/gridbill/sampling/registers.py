"""Follows a cumulative register through a real feed's faults.

An ordinary state counts at once. A surprising one is held until the next shows what it was. Where doubt remains,
energy is left out or marked as estimated, so that a fault can raise neither a warning nor a peak.
"""

from copy import copy
from dataclasses import dataclass

from gridbill.metering.calendar import DAY_MS
from gridbill.metering.cells import MICRO, from_micro
from gridbill.metering.register_rules import is_catch_up, is_new_meter, wrapped_at, zero_before
from gridbill.sampling.counting import count, kw_of, mean_kw, rewind
from gridbill.sampling.runs import Connection, Taken, clock_is_behind, goes_on_from, is_silence, run_for, step_to
from gridbill.stored.feed import Run, State

BRIEF_MS = 120_000  # So short a standstill is a register that moves in steps, or is read faster than it is updated.
_LONGEST_SPREAD_MS = 35 * DAY_MS
_SLIP_MS = 300_000  # A register that stays a little lower for longer has lost some of its count.
_ABOVE, _JUMP, _FAR_ABOVE = 1.5, 2, 3
_SMALL_SHARE = 0.25  # of the connection: a step under it changes no forecast


def take_state(runs: list[Run], state: State, meter: str | None, connection: Connection) -> Taken:
    if clock_is_behind(runs, state, meter, connection):
        return Taken(fault="rises while `at` does not; check the device's clock")
    taken = Taken(run_for(runs, state, meter))
    if taken.run and taken.run.at_ms < state.at_ms:
        _Follower(runs, taken.run, connection, taken).take(state, meter)
    return taken


def _kw_between(earlier: State, later: State) -> float:
    return kw_of(later.micro - earlier.micro, later.at_ms - earlier.at_ms)


def _per_s(kw: float) -> float:
    return kw / 3600


@dataclass(slots=True)
class _Follower:
    runs: list[Run]
    run: Run
    connection: Connection
    taken: Taken

    def take(self, state: State, meter: str | None) -> None:
        run = self.run
        was_meter, run.meter = run.meter, meter or run.meter
        untimed_dial, run.untimed_dial = run.untimed_dial, None
        if was_meter not in (None, run.meter) or state.at_ms - run.at_ms > _LONGEST_SPREAD_MS:
            run.held = None
            self._count(state, None)
        elif untimed_dial and self._ends_wrong_time(state, untimed_dial):
            run.held = None
            self._count(state, state.micro - run.dial, mistimed=True)
        elif run.held and self._stays_in_doubt(run.held, state):
            run.held = state
        elif self._is_surprising(state):
            run.held, run.held_since_ms = state, state.at_ms
        else:
            run.held = None
            self._count(state, state.micro - run.dial, since_last_rise=state.at_ms - run.rose_ms <= BRIEF_MS)

    def _ends_wrong_time(self, state: State, untimed_dial: int) -> bool:
        follows = state.micro == untimed_dial or goes_on_from(untimed_dial, state, self.connection)
        return follows and self._kw_to(state) > _ABOVE * self.run.kw

    def _kw_to(self, state: State) -> float:
        run = self.run
        since_ms = run.rose_ms if state.at_ms - run.rose_ms <= BRIEF_MS else run.at_ms
        return _kw_between(State(since_ms, run.dial), state)

    def _is_surprising(self, state: State) -> bool:
        run, connection, kw = self.run, self.connection, self._kw_to(state)
        if kw < 0 or kw > connection.ceiling_kw or (kw and not run.dial):
            return True
        if is_silence(run, state.at_ms) and kw < run.kw / _JUMP:
            return True  # Its clock may be ahead, or it may have waited in a queue.
        if kw <= _SMALL_SHARE * connection.rated_kw:
            return False
        stood_still = run.tally_at_rise is not None and state.at_ms - run.rose_ms > BRIEF_MS
        can_wait = state.at_ms - run.at_ms <= BRIEF_MS or kw > connection.surge_kw
        return stood_still or (can_wait and kw > _JUMP * run.kw)

    def _stays_in_doubt(self, held: State, state: State) -> bool:
        """Count the held state or drop it. True if `state` is to be held in its place."""
        if state.at_ms < held.at_ms:
            if state.micro > held.micro >= self.run.dial:
                self.taken.fault = "was reported with a time that lay ahead; check the device's clock"
            return False
        if held.micro < self.run.dial:
            return self._settle_fall(held, state)
        if state.micro < held.micro:
            self._complain("jumped", held, "and fell back")
            return False
        return self._settle_rise(held, state)

    def _settle_fall(self, held: State, state: State) -> bool:
        run = self.run
        if state.micro >= run.dial:
            self._complain("fell", held, "and came back")
            return False
        after_kw, most_kw = _kw_between(held, state), max(self.connection.surge_kw, _ABOVE * run.kw)
        if 0 < after_kw <= most_kw:
            old, new, span_ms = run.dial / MICRO, held.micro / MICRO, held.at_ms - run.at_ms
            top = wrapped_at(old, new, span_ms / 1000, peak_rate=_per_s(max(run.kw, after_kw)))
            if top and kw_of(rise := top * MICRO - run.dial + held.micro, span_ms) <= most_kw:
                self._count(held, rise)
                return False
            has_lasted = state.at_ms - run.held_since_ms > _SLIP_MS
            if has_lasted or is_new_meter(old, new, before_old=0, after_new=state.micro / MICRO):
                self._count(held, None)
                return False
        self._complain("fell", held, "and is not counted")
        return True

    def _settle_rise(self, held: State, state: State) -> bool:
        run, connection = self.run, self.connection
        kw, after_kw = self._kw_to(held), _kw_between(held, state)
        last_rise, neighbour_kw = State(run.rose_ms, run.dial), max(run.kw, after_kw)
        if after_kw > connection.surge_kw and _kw_between(last_rise, state) <= _ABOVE * run.kw:
            return True  # It is still catching up.
        rise, step_s, frozen_ms = held.micro - run.dial, (held.at_ms - run.at_ms) / 1000, run.at_ms - run.rose_ms
        if not run.dial and kw > connection.rated_kw:
            zero = zero_before(held.micro / MICRO, step_s, last_dial=0, peak_rate=_per_s(after_kw))
            if zero != "start":
                self._count(held, None)
                return False
        if (
            frozen_ms < _LONGEST_SPREAD_MS
            and is_catch_up(rise / MICRO, step_s, frozen_s=frozen_ms / 1000, neighbour_rate=_per_s(neighbour_kw))
            and _kw_between(last_rise, held)
            <= max(connection.rated_kw, _ABOVE * min(neighbour_kw, connection.surge_kw))
        ):
            self._count(held, rise, since_last_rise=True)
        elif kw > connection.ceiling_kw or kw > max(connection.surge_kw, _FAR_ABOVE * neighbour_kw):
            self._complain("jumped", held, "which the connection cannot have carried; check the unit and multiplier")
            if not 0 < after_kw <= connection.ceiling_kw:
                return True
            self._count(held, None)
        else:
            self._count(held, rise, since_last_rise=held.at_ms - run.rose_ms <= BRIEF_MS)
        return False

    def _count(self, state: State, rise: int | None, *, since_last_rise: bool = False, mistimed: bool = False) -> None:
        run = self.run
        step_to(self.runs, run, state.at_ms)
        if rise == 0:
            run.tally_at_rise = run.tally_at_rise or copy(run.tally)
        elif since_last_rise:
            rewind(run)
        step_kw = kw_of(rise or 0, state.at_ms - run.at_ms)
        self.taken.ended += count(run, state.at_ms, rise, mistimed=mistimed)
        run.dial = state.micro
        if rise != 0:
            run.rose_ms, run.tally_at_rise = state.at_ms, None
        if rise and not mistimed:
            run.kw = max(step_kw, mean_kw(run, BRIEF_MS) or 0)

    def _complain(self, moved: str, held: State, outcome: str) -> None:
        self.taken.fault = f"{moved} from {from_micro(self.run.dial):f} to {from_micro(held.micro):f}, {outcome}"

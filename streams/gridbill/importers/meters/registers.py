"""From the states of cumulative registers to the energy between them."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gridbill.importers.meters.steps import Step
from gridbill.importers.meters.values import Amount
from gridbill.importers.report import Report
from gridbill.metering.calendar import QUARTER_S

_JITTER_S = 60
_NEAR_THE_TOP = Decimal("0.1")  # of a register's range
_PLAUSIBLE_TIMES_THE_PEAK = 3


class State(NamedTuple):
    unix_s: int
    dial: Decimal  # as the meter shows it
    to_kilo: Decimal
    is_estimated: bool
    meter: str
    report: Report
    row: int
    column: str

    @property
    def quarter(self) -> int:
        """The one that starts nearest."""
        return (self.unix_s + QUARTER_S // 2) // QUARTER_S

    @property
    def is_exact(self) -> bool:
        return not self.is_estimated and abs(self.unix_s - self.quarter * QUARTER_S) < _JITTER_S

    def error(self, cause: str) -> None:
        self.report.error(cause, self.row, self.column)

    def warn(self, cause: str) -> None:
        self.report.warn(cause, self.row, self.column)


class _Rise(NamedTuple):
    earlier: State
    later: State
    dial: Decimal


class Registers:
    """Gathers states from several files, since a step may begin in one and end in the next."""

    def __init__(self) -> None:
        self._states: defaultdict[str, defaultdict[str, list[State]]] = defaultdict(lambda: defaultdict(list))
        self.reports: list[Report] = []

    def add(self, point: str, channel: str, state: State) -> None:
        self._states[point][channel].append(state)

    def steps(self) -> Iterator[tuple[Step, State]]:
        """Each step with the state that ends it. The states are used up."""
        for point in list(self._states):
            channels = self._states.pop(point)
            if "import" not in channels:
                _keep_where_both_bands_were_read(channels)
            spans: defaultdict[tuple[int, int], dict[str, Amount]] = defaultdict(dict)
            ends: dict[tuple[int, int], State] = {}
            for channel, states in channels.items():
                for span, amount, end in _in_quarters(_rises(_in_order(states))):
                    spans[span][channel], ends[span] = amount, end
            if not spans:
                for states in list(filter(None, channels.values()))[:1]:
                    states[0].warn(f"{point} gives no energy: that takes two states of one meter at different times")
            for (first, last), amounts in sorted(spans.items()):
                if "import" in channels and "import" not in amounts:  # A band alone would pass for the whole.
                    amounts = {name: amount for name, amount in amounts.items() if not name.startswith("import")}
                if amounts:
                    yield Step(point, first, last - first, amounts), ends[first, last]


def _keep_where_both_bands_were_read(channels: dict[str, list[State]]) -> None:
    bands = [band for band in ("import_vt", "import_nt") if band in channels]
    times = [{state.unix_s for state in channels[band]} for band in bands]
    for band in bands:
        channels[band] = [state for state in channels[band] if all(state.unix_s in read for read in times)]


def _in_order(states: list[State]) -> list[State]:
    """By time; at an exchange the old meter comes first. A later file's state replaces an earlier file's."""
    last_file = {(state.unix_s, state.meter): state.report for state in states}
    states = [state for state in states if last_file[state.unix_s, state.meter] is state.report]
    if states and states[0].unix_s > states[-1].unix_s:
        states.reverse()
    lives: dict[str, tuple[int, int]] = {}
    for state in states:
        first, last = lives.get(state.meter, (state.unix_s, state.unix_s))
        lives[state.meter] = min(first, state.unix_s), max(last, state.unix_s)
    return sorted(states, key=lambda state: (state.unix_s, lives[state.meter]))


def _rises(states: list[State]) -> Iterator[_Rise]:
    pairs = list(pairwise(states))
    rates = [
        (later.dial - earlier.dial) / (later.unix_s - earlier.unix_s)
        for earlier, later in pairs
        if earlier.meter == later.meter and later.unix_s > earlier.unix_s
    ]
    peak_rate = max(rates, default=Decimal(0))
    retired: set[str] = set()
    for index, (earlier, later) in enumerate(pairs):
        rise = later.dial - earlier.dial
        if later.meter != earlier.meter:
            retired.add(earlier.meter)
            if later.meter in retired:
                later.error("two meters count at once on one point; give each a point of its own")
                return
            later.report.note(f"meter exchange at {later.report.row_noun} {later.row}")
        elif rise < 0 and (wrapped := _rolled_over(earlier, later, peak_rate)) is not None:
            later.warn(f"the register falls from {earlier.dial:f} to {later.dial:f}: taken as a rollover")
            yield _Rise(earlier, later, wrapped)
        elif rise < 0:
            fall = f"the register falls from {earlier.dial:f} to {later.dial:f}"
            if _starts_afresh(states, index + 1):
                later.warn(f"{fall}: taken as a meter exchange, and not as energy")
            else:
                later.error(f"{fall}; correct it, or name the old and the new meter in a column `meter`")
        elif later.unix_s == earlier.unix_s and rise:
            later.error(f"the register shows both {earlier.dial:f} and {later.dial:f} at one time")
        elif later.unix_s > earlier.unix_s:
            yield _Rise(earlier, later, rise)


def _rolled_over(earlier: State, later: State, peak_rate: Decimal) -> Decimal | None:
    """The rise through zero, if the dial was near its top and the rise is like the others."""
    top = Decimal(10) ** (earlier.dial.adjusted() + 1)
    rise, seconds = top - earlier.dial + later.dial, later.unix_s - earlier.unix_s
    is_usual = peak_rate <= 0 or rise <= max(_PLAUSIBLE_TIMES_THE_PEAK * peak_rate * seconds, top / 10_000)
    return rise if seconds and top >= 1000 and rise <= top * _NEAR_THE_TOP and is_usual else None


def _starts_afresh(states: list[State], index: int) -> bool:
    """Whether the fall to this state is a new meter's start, and not a slip from which the register comes back."""
    old, new = states[index - 1], states[index]
    was_a_spike = index > 1 and states[index - 2].dial <= new.dial and states[index - 2].dial > 0
    next_change = next((state.dial for state in states[index:] if state.dial != new.dial), new.dial)
    return new.dial < old.dial / 2 and not was_a_spike and next_change < old.dial


def _in_quarters(rises: Iterator[_Rise]) -> list[tuple[tuple[int, int], Amount, State]]:
    """Rises between the nearest quarter-hour boundaries. One that is shorter joins its neighbour."""
    steps: list[tuple[tuple[int, int], Amount, State]] = []
    carried = Decimal(0)
    for earlier, later, dial in rises:
        kilo = dial * later.to_kilo
        if later.quarter > earlier.quarter:
            is_estimated = bool(carried) or not (earlier.is_exact and later.is_exact)
            steps.append(((earlier.quarter, later.quarter), Amount(kilo + carried, False, is_estimated), later))
            carried = Decimal(0)
        else:
            carried += kilo
    if carried and steps:
        span, amount, end = steps[-1]
        steps[-1] = span, Amount(amount.kilo + carried, False, True), end
    return steps

"""From all the states of a point's registers to the energy between them, by the rules in `register_rules`."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from gridbill.metering.cells import to_micro
from gridbill.metering.register_rules import catch_ups, is_new_meter, wrapped_at
from gridbill.metering.register_states import State, in_order, peak_rate_of, without_placeholders
from gridbill.metering.register_steps import RegisterStep

_JITTER_S = 60
_LEAP_TIMES_THE_OTHERS = 20


class Rise(NamedTuple):
    earlier: State
    later: State
    kilo: Decimal
    is_moved: bool = False  # holds energy from beyond its two states

    @property
    def quality(self) -> str:
        is_off = any(state.quality != "measured" or state.off_s >= _JITTER_S for state in (self.earlier, self.later))
        return "estimated" if is_off or self.is_moved or self.earlier.meter != self.later.meter else "measured"


def joined(first: Rise | None, second: Rise) -> Rise:
    if first is None:
        return second
    if first.later.quarter == second.earlier.quarter:
        return Rise(first.earlier, second.later, first.kilo + second.kilo, first.is_moved or second.is_moved)
    longer = first if first.later.quarter > first.earlier.quarter else second  # The gap between them stays a gap.
    return longer._replace(kilo=first.kilo + second.kilo, is_moved=True)


def rises_between(registers: dict[str, list[State]], zero_state: str | None) -> list[dict[str, Rise]]:
    """For each stretch between two quarter-hour boundaries, in order of time, the rise of each register."""
    series = {channel: in_order(states) for channel, states in registers.items()}
    peaks = {channel: peak_rate_of(states) for channel, states in series.items()}
    for channel, states in series.items():
        series[channel] = list(without_placeholders(states, peaks[channel] or max(peaks.values()), zero_state))
    bands = {"import_vt", "import_nt"} & series.keys()
    whole = {"import"} if "import" in series else bands
    if bands == whole and bands:
        both_read = reduce(set.intersection, ({state.unix_s for state in series[band]} for band in bands))
        series |= {band: [state for state in series[band] if state.unix_s in both_read] for band in bands}
    stretches: defaultdict[tuple[int, int], dict[str, Rise]] = defaultdict(dict)
    for channel, states in series.items():
        steps = _in_quarters(_rises(states, peaks[channel]))
        _warn_of_a_leap(steps if channel == "import" else [])
        for rise in steps:
            stretches[rise.earlier.quarter, rise.later.quarter][channel] = rise
    for rises in stretches.values():
        for band in () if whole <= rises.keys() else bands:  # A band alone would pass for the whole.
            rises.pop(band, None)
    return _without_catch_ups([rises for _, rises in sorted(stretches.items()) if rises])


def step_between(rises: dict[str, Rise]) -> RegisterStep | None:
    """The import's two states, if its energy is spread between them."""
    drawn = _import_of(rises)
    if not drawn or drawn[0].later.quarter - drawn[0].earlier.quarter < 2:
        return None
    step = RegisterStep(drawn[0].earlier.quarter, drawn[0].later.quarter)
    if any(rise.is_moved or rise.earlier.meter != rise.later.meter for rise in drawn):
        return step
    start = sum(to_micro(rise.earlier.dial * rise.earlier.to_kilo) for rise in drawn)
    end = sum(to_micro(rise.later.dial * rise.later.to_kilo) for rise in drawn)
    return step._replace(start_micro=start, end_micro=end)


def _import_of(rises: dict[str, Rise]) -> list[Rise]:
    return [rises["import"]] if "import" in rises else [it for name, it in rises.items() if name.startswith("import")]


def _without_catch_ups(stretches: list[dict[str, Rise]]) -> list[dict[str, Rise]]:
    """A frozen meter freezes all its registers, so they are judged together."""
    firsts = [next(iter(rises.values())) for rises in stretches]
    lengths = [rise.later.quarter - rise.earlier.quarter for rise in firsts]
    active = [[*_import_of(rises), *filter(None, [rises.get("export")])] for rises in stretches]
    for run in reversed(list(catch_ups([float(sum(rise.kilo for rise in each)) for each in active], lengths))):
        first, last, frozen = firsts[run[0]], firsts[run[-1]], stretches[run[0] : run.stop]
        is_unbroken = last.later.quarter - first.earlier.quarter == sum(lengths[run[0] : run.stop])
        is_alike = all(rises.keys() == frozen[0].keys() for rises in frozen)
        was_in_use = any(rise.earlier.dial for rise in active[run[0]])
        if lengths[run[-1]] == 1 and is_unbroken and is_alike and was_in_use:
            last.later.place.warn(
                "the register stood still and then caught up: the energy is spread over the standstill, "
                "and is no measured peak"
            )
            merged = {name: reduce(joined, (rises[name] for rises in frozen)) for name in frozen[0]}
            stretches[run[0] : run.stop] = [merged]
    return stretches


def _rises(states: list[State], peak_rate: float) -> Iterator[Rise]:
    retired: set[str] = set()
    for index, (earlier, later) in enumerate(pairwise(states)):
        rise, elapsed_s = later.dial - earlier.dial, later.unix_s - earlier.unix_s
        if later.meter != earlier.meter:
            retired.add(earlier.meter)
            if later.meter in retired:
                later.place.error("two meters count at once on one point; give each a point of its own")
                return
        elif rise < 0:
            old, new = float(earlier.dial), float(later.dial)
            fall = f"the register falls from {earlier.dial:f} to {later.dial:f}"
            before_old = float(states[index - 1].dial) if index else 0
            after_new = float(next((it.dial for it in states[index + 1 :] if it.dial != later.dial), later.dial))
            if after_new < old and (top := wrapped_at(old, new, elapsed_s, peak_rate=peak_rate)):
                later.place.warn(f"{fall}: taken as a rollover")
                yield Rise(earlier, later, (top + rise) * later.to_kilo)
            elif is_new_meter(old, new, before_old=before_old, after_new=after_new):
                later.place.warn(f"{fall}: taken as a meter exchange, and not as energy")
            else:
                later.place.error(f"{fall}; correct it, or name the old and the new meter in a column `meter`")
        elif elapsed_s:
            yield Rise(earlier, later, rise * later.to_kilo)
        elif rise:
            later.place.error(f"the register shows both {earlier.dial:f} and {later.dial:f} at one time")


def _warn_of_a_leap(steps: list[Rise]) -> None:
    rates = sorted((rise.kilo / (rise.later.quarter - rise.earlier.quarter), at) for at, rise in enumerate(steps))
    if len(rates) > 2 and rates[-1][0] > _LEAP_TIMES_THE_OTHERS * rates[-2][0] > 0:
        steps[rates[-1][1]].later.place.warn(
            f"the register leaps by over {_LEAP_TIMES_THE_OTHERS} times any other step; if the meter was exchanged, "
            "name the old and the new one in a column `meter`"
        )


def _in_quarters(rises: Iterator[Rise]) -> list[Rise]:
    """Rises between the states that lie nearest to quarter-hour boundaries. A shorter one joins its neighbour."""
    steps: list[Rise] = []
    carried = None
    for rise in rises:
        if rise.later.quarter > rise.earlier.quarter:
            steps.append(joined(carried, rise))
            carried = None
        elif steps and not carried and rise.later.off_s < rise.earlier.off_s:
            steps[-1] = joined(steps[-1], rise)
        else:
            carried = joined(carried, rise)
    if carried and steps:
        steps[-1] = joined(steps[-1], carried)
    return steps

"""What a type C meter's readings say about a bill: which ones it rests on, and where it had none."""

from collections.abc import Sequence

from gridbill.contracts.terms import Terms
from gridbill.messages.invoice import MeterStates
from gridbill.metering.calendar import start_of
from gridbill.metering.cells import from_micro
from gridbill.metering.register_steps import RegisterStep
from gridbill.rating.subperiod import Subperiod, unread_edges


def unread_ends(terms: Terms, steps: Sequence[RegisterStep]) -> frozenset[int]:
    """The start and the end of these days, as quarters, if they lie between two readings."""
    ends = terms.quarters.start, terms.quarters.stop
    return frozenset(end for end in ends if any(_straddles(step, end) for step in steps))


def steps_under(yearly: Sequence[Subperiod], steps: Sequence[RegisterStep]) -> list[RegisterStep]:
    return [step for step in steps if _overlap(step, yearly)]


def apportioned_quarter_hours(yearly: Sequence[Subperiod], steps: Sequence[RegisterStep]) -> int:
    """Those whose energy is a share of a step that other days have a share of too."""
    edges = unread_edges(yearly)
    return sum(_overlap(step, yearly) for step in steps if any(_straddles(step, edge) for edge in edges))


def meter_states(yearly: Sequence[Subperiod], steps: Sequence[RegisterStep]) -> tuple[MeterStates, ...]:
    """The first and last state of each unbroken run of readings. A step that reaches outside the bill stays apart."""
    edges, runs = unread_edges(yearly), list[RegisterStep]()
    for step in steps:
        last = runs[-1] if runs else None
        goes_on = last and (last.end_quarter, last.end_micro) == (step.first_quarter, step.start_micro)
        if last and goes_on and not any(_straddles(each, edge) for each in (last, step) for edge in edges):
            runs[-1] = last._replace(end_quarter=step.end_quarter, end_micro=step.end_micro)
        else:
            runs.append(step)
    return tuple(
        MeterStates(start=start_of(first), end=start_of(end), start_kwh=from_micro(before), end_kwh=from_micro(after))
        for first, end, before, after in runs
        if before is not None and after is not None
    )


def _straddles(step: RegisterStep, quarter: int) -> bool:
    return step.first_quarter < quarter < step.end_quarter


def _overlap(step: RegisterStep, subperiods: Sequence[Subperiod]) -> int:
    spans = (subperiod.terms.quarters for subperiod in subperiods)
    return sum(len(range(max(span.start, step.first_quarter), min(span.stop, step.end_quarter))) for span in spans)

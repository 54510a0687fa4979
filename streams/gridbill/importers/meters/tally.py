"""Looks over what a file gave: points, span, gaps, totals, and values that are not what they seem."""

from collections.abc import Sequence
from itertools import pairwise
from operator import itemgetter

from gridbill.importers.meters.layout import ValueColumn
from gridbill.importers.meters.steps import SHORT_CHANNELS
from gridbill.importers.report import Report
from gridbill.messages.reading import CHANNELS
from gridbill.metering.calendar import start_of
from gridbill.metering.cells import from_micro, is_estimated
from gridbill.metering.month import ReadingSet
from gridbill.metering.register_rules import catch_ups, only_rises
from gridbill.wording.english import counted


def local(quarter: int) -> str:
    return f"{start_of(quarter):%Y-%m-%d %H:%M}"


def describe(readings: ReadingSet, report: Report) -> None:
    points, edges, first_gap = readings.points(), [], ""
    missing, estimated, micros, absent = 0, 0, [0] * len(CHANNELS), [0] * len(CHANNELS)
    for point in points:
        quarters, cells = readings.filled(point)
        missing += quarters[-1] + 1 - quarters[0] - len(quarters)
        edges += [quarters[0], quarters[-1] + 1]
        if missing and not first_gap:
            first_gap = f"first {local(next(a + 1 for a, b in pairwise(quarters) if b - a > 1))} of {point}"
        for index in range(len(CHANNELS)):
            values = list(map(itemgetter(index), cells))
            micros[index] += sum(filter(None, values))
            absent[index] += values.count(None)
        estimated += sum(map(is_estimated, filter(itemgetter(4), cells)))
    if not points:
        report.note("no readings")
        return
    report.note(
        f"{f'point {points[0]}' if len(points) == 1 else counted(len(points), 'point')}: "
        f"{counted(readings.count, 'quarter-hour')} from {local(min(edges))} to {local(max(edges))}, "
        + (f"{missing:,} missing in gaps ({first_gap})" if missing else "no gaps")
        + (f", {estimated:,} estimated" if estimated else "")
    )
    channels = [found for found in zip(CHANNELS, micros, absent, strict=True) if found[2] < readings.count]
    report.note("totals: " + ", ".join(f"{name} {from_micro(micro):f}" for name, micro, _ in channels))
    for name, _, count in channels:
        if count:
            report.warn(f"{name} has no value in {count:,} of {readings.count:,} quarter-hours")


def check_as_a_clerk(
    readings: ReadingSet, columns: Sequence[ValueColumn], report: Report, *, is_plain: bool = False
) -> None:
    """Interval values that only rise are a register's states, and one that makes up for zeros before it is no peak."""
    for point in readings.points():
        quarters, cells = readings.filled(point)
        for channel, column in {it.channel.partition("_")[0]: it for it in columns}.items():
            values = [cell or 0 for cell in map(itemgetter(SHORT_CHANNELS.index(channel)), cells)]
            if not column.unit.is_power and only_rises(values):
                advice = "give --values registers if it holds a register's states, or --values intervals if not"
                if only_rises(values, beyond_doubt=True) and not (is_plain and _is_ramp(values)):
                    report.error(f"only ever rises; {advice}", 0, column.name, "values")
                else:
                    report.warn(f"only ever rises; {advice}", column=column.name)
            for run in catch_ups(values, [1] * len(values)) if channel == "import" and 0 in values else ():
                beside = min(values[run[0] - 1], values[(run[-1] + 1) % len(values)])
                if run[0] and 0.5 * beside * len(run) <= values[run[-1]] <= 1.5 * beside * len(run):
                    cause = "seems to hold the energy of the zeros before it too; if so, it is no measured peak"
                    report.warn(f"{point} at {local(quarters[run[-1]])} {cause}", column=column.name)
                    break


def _is_ramp(values: list[int]) -> bool:
    return len({later - earlier for earlier, later in pairwise(values)}) == 1

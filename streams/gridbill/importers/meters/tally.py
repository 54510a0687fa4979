"""Looks over what a file gave: points, span, gaps, totals, and values that are not what they seem."""

from collections.abc import Sequence
from itertools import pairwise
from operator import itemgetter

from gridbill.importers.meters.layout import ValueColumn
from gridbill.importers.meters.steps import SHORT_CHANNELS
from gridbill.importers.report import Report
from gridbill.messages.reading import CHANNELS
from gridbill.metering.calendar import start_of
from gridbill.metering.cells import MICRO, Cell, from_micro, is_estimated
from gridbill.metering.register_rules import catch_ups, only_rises
from gridbill.wording.english import counted


def local(quarter: int) -> str:
    return f"{start_of(quarter):%Y-%m-%d %H:%M}"


class Tally:
    def __init__(self, report: Report, columns: Sequence[ValueColumn]) -> None:
        """The columns are those to be checked as interval values."""
        self._report, self._columns, self._first_gap = report, columns, ""
        self._edges: dict[str, tuple[int, int]] = {}
        self._count, self._estimated, self._micros, self._absent = 0, 0, [0] * len(CHANNELS), [0] * len(CHANNELS)

    def add(self, point: str, quarters: list[int], cells: list[Cell], long_steps: list[dict[str, int]]) -> None:
        self._edges[point] = quarters[0], quarters[-1] + 1
        self._count += len(quarters)
        self._estimated += sum(map(is_estimated, filter(itemgetter(4), cells)))
        if quarters[-1] - quarters[0] >= len(quarters) and not self._first_gap:
            self._first_gap = f"first {local(next(a + 1 for a, b in pairwise(quarters) if b - a > 1))} of {point}"
        for index, channel in enumerate(SHORT_CHANNELS):
            values = list(map(itemgetter(index), cells))
            self._micros[index] += sum(filter(None, values))
            self._absent[index] += (absent := values.count(None))
            if column := next((it for it in self._columns if it.channel.startswith(channel)), None):
                own = [micros.get(channel) for micros in long_steps] or values
                self._check(point, quarters, [it or 0 for it in own] if absent or long_steps else values, column)

    def _check(self, point: str, quarters: list[int], values: list[int], column: ValueColumn) -> None:
        """Interval values that only rise are a register's states, and one that makes up for zeros is no peak."""
        if not column.unit.is_power and only_rises(values):
            cause = "only ever rises; give --values registers if it holds a register's states, or --values intervals"
            is_test_signal = column.name in CHANNELS and len({b - a for a, b in pairwise(values)}) == 1
            if only_rises(values, beyond_doubt=True) and not is_test_signal:
                self._report.error(cause, 0, column.name, "values")
            else:
                self._report.warn(cause, column=column.name)
        for run in (
            catch_ups(values, [1] * len(values))
            if column.channel == "import" and len(values) == len(quarters) and 0 in values
            else ()
        ):
            beside = min(values[run[0] - 1], values[(run[-1] + 1) % len(values)])
            if run[0] and max(MICRO, 0.5 * beside * len(run)) <= values[run[-1]] <= 1.5 * beside * len(run):
                cause = "seems to hold the energy of the zeros before it too; if so, it is no measured peak"
                self._report.warn(f"{point} at {local(quarters[run[-1]])} {cause}", column=column.name)
                break

    def describe(self) -> None:
        if not self._edges:
            self._report.note("no readings")
            return
        firsts, ends = zip(*self._edges.values(), strict=True)
        count, missing = self._count, sum(ends) - sum(firsts) - self._count
        self._report.note(
            f"{f'point {next(iter(self._edges))}' if len(ends) == 1 else counted(len(ends), 'point')}: "
            f"{counted(count, 'quarter-hour')} from {local(min(firsts))} to {local(max(ends))}, "
            + (f"{missing:,} missing in gaps ({self._first_gap})" if missing else "no gaps")
            + (f", {self._estimated:,} estimated" if self._estimated else "")
        )
        channels = [found for found in zip(CHANNELS, self._micros, self._absent, strict=True) if found[2] < count]
        self._report.note("totals: " + ", ".join(f"{name} {from_micro(micro):f}" for name, micro, _ in channels))
        for name, _, absent in filter(itemgetter(2), channels):
            self._report.warn(f"{name} has no value in {absent:,} of {count:,} quarter-hours")

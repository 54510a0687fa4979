"""Counts what a file gave: points, span, gaps and totals."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from gridbill.importers.report import Report
from gridbill.messages.reading import CHANNELS
from gridbill.metering.calendar import start_of
from gridbill.metering.cells import Row, from_micro, is_estimated
from gridbill.wording.english import counted


def local(quarter: int) -> str:
    return f"{start_of(quarter):%Y-%m-%d %H:%M}"


class Tally:
    def __init__(self) -> None:
        self._quarters: defaultdict[str, array[int]] = defaultdict(partial(array, "i"))
        self._micros, self._filled = [0] * len(CHANNELS), [0] * len(CHANNELS)
        self._estimated = 0
        self.rows = 0

    @property
    def points(self) -> list[str]:
        return list(self._quarters)

    def rows_of(self, point: str) -> int:
        return len(self._quarters.get(point, ()))

    def add(self, rows: Sequence[Row]) -> None:
        by_point = self._quarters
        for point, quarter, _ in rows:
            by_point[point].append(quarter)
        cells = [row[2] for row in rows]
        *channels, marks = zip(*cells, strict=True)
        for index, micros in enumerate(channels):
            self._micros[index] += sum(filter(None, micros))
            self._filled[index] += len(micros) - micros.count(None)
        if any(marks):
            self._estimated += sum(map(is_estimated, cells))
        self.rows += len(rows)

    def series(self) -> Iterator[tuple[str, list[int]]]:
        """Each point's quarters, sorted and distinct."""
        return ((point, sorted(dict.fromkeys(quarters))) for point, quarters in self._quarters.items())

    def describe(self, report: Report) -> None:
        if not self.rows:
            report.note("no readings")
            return
        distinct = missing = 0
        first_gap, edges = "", []
        for point, quarters in self.series():
            distinct += len(quarters)
            missing += quarters[-1] + 1 - quarters[0] - len(quarters)
            edges += [quarters[0], quarters[-1] + 1]
            if missing and not first_gap:
                gap = next(earlier + 1 for earlier, later in pairwise(quarters) if later - earlier > 1)
                first_gap = f"first {local(gap)} of {point}"
        points = f"point {self.points[0]}" if len(self._quarters) == 1 else counted(len(self._quarters), "point")
        report.note(
            f"{points}: {counted(distinct, 'quarter-hour')} from {local(min(edges))} to {local(max(edges))}, "
            + (f"{missing:,} missing in gaps ({first_gap})" if missing else "no gaps")
            + (f", {self._estimated:,} estimated" if self._estimated else "")
        )
        if distinct < self.rows:
            repeats = counted(self.rows - distinct, "row")
            report.note(f"{repeats} for a quarter-hour already given: version, then quality, then order decides")
        else:
            self._describe_channels(report)

    def _describe_channels(self, report: Report) -> None:
        channels = [found for found in zip(CHANNELS, self._micros, self._filled, strict=True) if found[2]]
        report.note("totals: " + ", ".join(f"{name} {from_micro(micro):f}" for name, micro, _ in channels))
        for name, _, filled in channels:
            if filled < self.rows:
                report.warn(f"{name} has no value in {self.rows - filled:,} of {self.rows:,} quarter-hours")

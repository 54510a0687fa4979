"""Takes one file's steps into the readings, and refuses what is too coarse to show a peak."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from gridbill.importers.meters.cadence import Cadence, cadence_of, every, first_hourly_run
from gridbill.importers.meters.steps import Step, rows_in
from gridbill.importers.meters.tally import Tally, local
from gridbill.importers.report import Report
from gridbill.metering.cells import Row
from gridbill.metering.month import ReadingSet
from gridbill.wording.english import counted

BATCH_ROWS = 512
_OCCASIONAL_LONG_STEPS = 2


@dataclass(frozen=True)
class Destination:
    readings: ReadingSet
    is_type_c: Callable[[str], bool]
    on_progress: Callable[[str, int], None]  # the file, and its rows so far


@dataclass(frozen=True)
class Stamping:
    """How to take steps that come with one stamp and no length."""

    marks_ends: bool = False
    are_dates: bool = False
    is_plain: bool = False


class Collector:
    def __init__(self, destination: Destination, report: Report, stamping: Stamping | None = None) -> None:
        """Without `stamping`, every step's length is known."""
        self._destination, self._report, self._stamping = destination, report, stamping
        self.tally = Tally()
        self._batch: list[Row] = []
        self._long_steps: defaultdict[str, Counter[int]] = defaultdict(Counter)
        # A type C point's steps wait until their spacing shows how long each is.
        self._waiting: defaultdict[str, list[tuple[Step, int]]] = defaultdict(list)
        self._quarter_hourly: set[str] = set()
        self._gaps: defaultdict[str, set[int]] = defaultdict(set)

    def add(self, step: Step) -> None:
        if step.length > 1:
            self._long_steps[step.point][step.length] += 1
        self._batch += rows_in(step)
        if len(self._batch) >= BATCH_ROWS:
            self._flush()

    def add_stamped(self, step: Step, row: int) -> None:
        """Add a step that is one quarter-hour long unless its neighbours show otherwise."""
        if not self.would_hold(step.point):
            self.add(step)
            return
        waiting = self._waiting[step.point]
        waiting.append((step, row))
        if len(waiting) > 1 and abs(waiting[-2][0].first - step.first) == 1:
            self._quarter_hourly.add(step.point)
            self._release(step.point, None)

    def add_gap(self, point: str, quarter: int) -> None:
        """A row without a value still shows how the rows are spaced."""
        self._gaps[point].add(quarter)

    def would_hold(self, point: str) -> bool:
        return self._stamping is not None and point not in self._quarter_hourly and self._destination.is_type_c(point)

    def add_rows(self, rows: list[Row]) -> None:
        self._batch += rows
        self._flush()

    def finish(self, *, spreads_occasionally: bool) -> None:
        """With `spreads_occasionally`, a long step here and there is a gap that was bridged, not a coarse meter."""
        for point in list(self._waiting):
            self._release(point, self._cadence(point, (step.first for step, _ in self._waiting[point])))
        self._flush()
        for point, lengths in self._long_steps.items():
            if self._destination.is_type_c(point):
                continue
            single_steps = self.tally.rows_of(point) - sum(lengths.elements())
            allowed = max(single_steps, _OCCASIONAL_LONG_STEPS if spreads_occasionally else 0)
            if lengths.total() > allowed:
                self._refuse(point, _name_of(lengths.most_common(1)[0][0]))
            else:
                self._report.warn(
                    f"{point}: {counted(lengths.total(), 'value')} spread over several quarter-hours and marked as "
                    "estimated; a peak inside cannot be seen"
                )
        if self._stamping:
            self._check_spacing(self._stamping)

    def _check_spacing(self, stamping: Stamping) -> None:
        for point, quarters in self.tally.series():
            if point in self._long_steps or (quarters[-1] - quarters[0] < len(quarters) and not stamping.are_dates):
                continue
            if cadence := self._cadence(point, quarters):
                self._refuse(point, cadence.name, "; if they are quarter-hours with gaps, give --interval-minutes 15")
            elif run := first_hourly_run([quarter + stamping.marks_ends for quarter in quarters]):
                self._report.error(
                    f"{point}: the values turn hourly at {local(run)}; put that part in a file of its own, "
                    "or give --interval-minutes 15 if they are quarter-hours with gaps"
                )

    def _cadence(self, point: str, quarters: Iterable[int]) -> Cadence | None:
        stamping = self._stamping or Stamping()
        stamps = [quarter + stamping.marks_ends for quarter in sorted(self._gaps[point].union(quarters))]
        return cadence_of(stamps, are_dates=stamping.are_dates, is_plain=stamping.is_plain)

    def _release(self, point: str, cadence: Cadence | None) -> None:
        marks_end = bool(self._stamping and self._stamping.marks_ends)
        for step, row in self._waiting.pop(point):
            if cadence:
                span = cadence.span(step.first + marks_end, marks_end=marks_end)
                step = step._replace(first=span.start, length=len(span))
            with self._report.catching(row):
                self.add(step)
        if cadence:
            self._report.note(f"{cadence.name} values of type C, spread over their quarter-hours")

    def _refuse(self, point: str, cadence_name: str, advice: str = "") -> None:
        self._report.error(
            f"{point} has {cadence_name} values, too coarse for a quarter-hour peak; export 15-minute values, or, "
            f"if it is metered as type C, say `metering: C` in its contract or give --type-c{advice}"
        )

    def _flush(self) -> None:
        rows, self._batch = iter(self._batch), []
        while batch := list(islice(rows, 4 * BATCH_ROWS)):
            self.tally.add(batch)
            self._destination.readings.extend(batch)
        self._destination.on_progress(self._report.name, self.tally.rows)


def _name_of(length: int) -> str:
    if length < 92:
        return every(length).name
    return "daily" if length <= 100 else f"{round(length / 96)}-day"

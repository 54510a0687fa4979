"""Gathers one table's steps, passes over its totals, and refuses what is too coarse to show a peak."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from gridbill.importers.meters.layout import ValueColumn
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.meters.steps import SHORT_CHANNELS, Step, rows_in
from gridbill.importers.meters.tally import Tally, local
from gridbill.importers.report import Unreadable
from gridbill.messages import Contract
from gridbill.metering.cadence import Cadence, cadence_of, every, first_hourly_run
from gridbill.metering.cells import Cell, Row, from_micro
from gridbill.metering.month import ReadingSet
from gridbill.metering.register_steps import RegisterStep
from gridbill.wording.english import counted

_OCCASIONAL_LONG_STEPS = 2
_SHORTEST_DAY, _FEWEST_ROWS_OF_A_DAY = 92, 23
_ROUNDING = 0.01  # of a total


class Destination(NamedTuple):
    rows_of: Callable[[str], Sequence[Contract]]
    is_type_c: Callable[[str], bool]
    on_progress: Callable[[str, int], None]  # the file, and its readings so far


class Stamping(NamedTuple):
    """How to take steps that come with one stamp and no length."""

    marks_ends: bool = False
    are_dates: bool = False
    is_plain: bool = False


class Collector:
    def __init__(self, to: Destination, sheet: Sheet, stamping: Stamping | None = None, *, is_strict: bool = True):
        """Without `stamping`, every step's length is known. A strict table may not give two values for one time."""
        self._to, self._report, self._stamping, self._is_strict = to, sheet.report, stamping, is_strict
        self.readings, self.tally, self._is_told = ReadingSet(), Tally(sheet.report, ()), bool(sheet.options.values)
        self.gaps: defaultdict[str, set[int]] = defaultdict(set)  # A row without a value still shows the spacing.
        self._long_steps: defaultdict[str, list[Step]] = defaultdict(list)
        # A type C point's steps wait until their spacing shows how long each is.
        self._waiting: defaultdict[str, list[Step]] = defaultdict(list)
        self._quarter_hourly: set[str] = set()
        self._perhaps_totals: list[tuple[Step, range]] = []

    def add(self, step: Step, day: range | None = None) -> None:
        """With `day`, the step is stamped as that day's total would be."""
        if self._is_strict and (day or step.length > 1):
            self._perhaps_totals.append((step, day or range(step.first, step.first + step.length)))
        else:
            self._put(step)

    def add_stamped(self, step: Step, day: range | None = None) -> None:
        """Add a step that is one quarter-hour long unless its neighbours show otherwise."""
        if not self.would_hold(step.point):
            self.add(step, day)
            return
        waiting = self._waiting[step.point]
        waiting.append(step)
        if len(waiting) > 1 and abs(waiting[-2].first - step.first) == 1:
            self._quarter_hourly.add(step.point)
            self._release(step.point, None)

    def add_cells(self, points: list[str], quarters: list[int], cells: list[Cell], row: int, rows_each: int) -> None:
        """Of as many rows from this one on, or of one."""
        if points.count(points[0]) == len(points) and quarters == list(range(quarters[0], quarters[0] + len(cells))):
            self._judge(self.readings.extend_run(points[0], quarters[0], cells), row, rows_each)
        else:
            self._judge(self.readings.extend(zip(points, quarters, cells, strict=True)), row, rows_each)

    def _judge(self, repeats: list[tuple[int, Cell, Row]], first_row: int, rows_each: int) -> None:
        for place, old, (point, _, new) in repeats:
            twice = [(name, a != b) for name, a, b in zip(SHORT_CHANNELS, old, new, strict=False) if None not in (a, b)]
            if self._is_strict and (clash := next((name for name, differs in twice if differs), None)):
                self._report.error(
                    f"gives another {clash} value for a time that {point} already has; if the table holds several "
                    "points, give --column point=NAME; put corrections in a later file, and delete a wrong total",
                    first_row + place * rows_each,
                    option="columns",
                )
            elif twice:
                rule = "count once" if self._is_strict else "are decided by version, then quality, then order"
                self._report.note(f"rows for a quarter-hour already given {rule}")
        self._to.on_progress(self._report.name, self.readings.count)

    def finish(self, columns_to_check: Sequence[ValueColumn], *, spreads_occasionally: bool) -> None:
        """With `spreads_occasionally`, a long step here and there is a gap that was bridged, not a coarse meter."""
        self.tally = Tally(self._report, () if self._is_told else columns_to_check)
        for point in list(self._waiting):
            self._release(point, self._cadence(point, (step.first for step in self._waiting[point])))
        # The parts before their sums
        self._perhaps_totals.sort(key=lambda held: (held[0].length, sum(it.kilo for it in held[0].amounts.values())))
        for step, quarters in self._perhaps_totals:
            with self._report.catching(step.row):
                if self._is_total(step, quarters):
                    self._report.note("totals of other rows agree with them, and are passed over")
                else:
                    self._put(step)
        for point in self.readings.points():
            quarters_filled, cells = self.readings.filled(point)
            long_steps = sorted(self._long_steps[point], key=lambda step: step.first)
            lengths = Counter(step.length for step in long_steps)
            self.tally.add(point, quarters_filled, cells, [step.micros() for step in long_steps])
            single_steps = len(cells) - sum(lengths.elements())
            if not lengths:
                self._check_spacing(point, quarters_filled)
            elif self._to.is_type_c(point):
                continue
            elif lengths.total() > max(single_steps, _OCCASIONAL_LONG_STEPS if spreads_occasionally else 0):
                self._refuse(point, _name_of(lengths.most_common(1)[0][0]))
            else:
                spread = f"{counted(lengths.total(), 'value')} spread over several quarter-hours"
                self._report.warn(f"{point}: {spread} and marked as estimated; a peak inside cannot be seen")

    def _put(self, step: Step) -> None:
        self._judge(self.readings.extend(rows_in(step)), step.row, 0)
        if step.length > 1:
            self._long_steps[step.point].append(step)
        if step.length >= _SHORTEST_DAY:
            self.readings.add_step(step.point, RegisterStep(step.first, step.first + step.length))

    def _is_total(self, step: Step, quarters: range) -> bool:
        cells, own = self.readings.between(step.point, quarters), step._replace(length=len(quarters)).micros()
        parts = {name: [it[at] for it in cells if it and it[at] is not None] for at, name in enumerate(SHORT_CHANNELS)}
        sums = {name: sum(found) for name, found in parts.items() if found and name in own}  # type: ignore[arg-type]
        # Under mean power a total may be the mean, the sum of the column, or the energy.
        is_power, count = any(it.is_power for it in step.amounts.values()), len(quarters)
        scales = [count, count / 4, 1] if is_power else [1]
        wrong = [it for it in sums if all(abs(own[it] / by - sums[it]) > _ROUNDING * sums[it] for by in scales)]
        if step.length < count:  # It may as well be the reading at midnight.
            before, there = self.readings.between(step.point, range(step.first - 1, step.first + 1))
            is_a_day = max(map(len, parts.values())) >= _FEWEST_ROWS_OF_A_DAY
            is_large = is_a_day and any(own[it] / scales[0] > micro / 5 > 0 for it, micro in sums.items())
            is_stray = (
                is_large and not there and (step.first == quarters.stop or not (before or step.first in quarters))
            )
            if not (there or is_large) or (wrong and not is_stray):
                return False
        if wrong:
            both = f"{wrong[0]} {from_micro(own[wrong[0]]):f} against {from_micro(sums[wrong[0]]):f}"
            raise Unreadable(f"covers rows of shorter intervals, but is not their total ({both}); mend or delete it")
        return bool(sums)

    def would_hold(self, point: str) -> bool:
        return self._stamping is not None and point not in self._quarter_hourly and self._to.is_type_c(point)

    def _check_spacing(self, point: str, quarters: list[int]) -> None:
        if not self._stamping or (quarters[-1] - quarters[0] < len(quarters) and not self._stamping.are_dates):
            return
        advice = "give --interval-minutes 15 if they are quarter-hours with gaps"
        if cadence := self._cadence(point, quarters):
            self._refuse(point, cadence.name, f"; {advice}")
        elif run := first_hourly_run([quarter + self._stamping.marks_ends for quarter in quarters]):
            cause = f"{point}: the values turn hourly at {local(run)}; put that part in a file of its own, or {advice}"
            self._report.error(cause, option="interval_minutes", choices=["15"])

    def _cadence(self, point: str, quarters: Iterable[int]) -> Cadence | None:
        stamping = self._stamping or Stamping()
        stamps = [quarter + stamping.marks_ends for quarter in sorted(self.gaps[point].union(quarters))]
        return cadence_of(stamps, are_dates=stamping.are_dates, is_plain=stamping.is_plain)

    def _release(self, point: str, cadence: Cadence | None) -> None:
        marks_end = bool(self._stamping and self._stamping.marks_ends)
        for step in self._waiting.pop(point):
            if cadence:
                span = cadence.span(step.first + marks_end, marks_end=marks_end)
                step = step._replace(first=span.start, length=len(span))
                self._report.note(f"{cadence.name} values of type C, spread over their quarter-hours")
            with self._report.catching(step.row):
                self.add(step)

    def _refuse(self, point: str, cadence_name: str, advice: str = "") -> None:
        self._report.error(
            f"{point} has {cadence_name} values, too coarse for a quarter-hour peak; export 15-minute values, or, "
            f"if it is metered as type C, say `metering: C` in its contract or give --type-c{advice}",
            option="type_c",
        )


def _name_of(length: int) -> str:
    return every(length).name if length < _SHORTEST_DAY else "daily" if length <= 100 else f"{round(length / 96)}-day"

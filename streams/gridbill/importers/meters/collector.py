"""Gathers one table's steps, passes over its totals, and refuses what is too coarse to show a peak."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from gridbill.importers.meters.cadence import Cadence, cadence_of, every, first_hourly_run
from gridbill.importers.meters.steps import SHORT_CHANNELS, Step, rows_in
from gridbill.importers.meters.tally import local
from gridbill.importers.report import Report, Unreadable
from gridbill.messages import Contract
from gridbill.metering.cells import Row, from_micro
from gridbill.metering.month import ReadingSet
from gridbill.metering.register_steps import RegisterStep
from gridbill.wording.english import counted

_OCCASIONAL_LONG_STEPS = 2
_SHORTEST_DAY, _FEWEST_ROWS_OF_A_DAY = 92, 23
_ROUNDING_OF_A_TOTAL = 0.01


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
    def __init__(self, to: Destination, report: Report, stamping: Stamping | None = None, *, is_strict: bool = True):
        """Without `stamping`, every step's length is known. A strict table may not give two values for one time."""
        self._to, self._report, self._stamping, self._is_strict = to, report, stamping, is_strict
        self.readings = ReadingSet()
        self.gaps: defaultdict[str, set[int]] = defaultdict(set)  # A row without a value still shows the spacing.
        self._long_steps: defaultdict[str, Counter[int]] = defaultdict(Counter)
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
        if not self._would_hold(step.point):
            self.add(step, day)
            return
        waiting = self._waiting[step.point]
        waiting.append(step)
        if len(waiting) > 1 and abs(waiting[-2].first - step.first) == 1:
            self._quarter_hourly.add(step.point)
            self._release(step.point, None)

    def takes_at_once(self, points: Iterable[str]) -> bool:
        return not any(map(self._would_hold, points))

    def add_rows(self, rows: Iterable[Row], first_row: int, rows_each: int = 1) -> None:
        for place, old, (point, _, new) in self.readings.extend(rows):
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

    def finish(self, *, spreads_occasionally: bool) -> None:
        """With `spreads_occasionally`, a long step here and there is a gap that was bridged, not a coarse meter."""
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
        for point, lengths in self._long_steps.items():
            if self._to.is_type_c(point):
                continue
            single_steps = len(self.readings.filled(point)[0]) - sum(lengths.elements())
            if lengths.total() > max(single_steps, _OCCASIONAL_LONG_STEPS if spreads_occasionally else 0):
                self._refuse(point, _name_of(lengths.most_common(1)[0][0]))
            else:
                spread = (
                    f"{counted(lengths.total(), 'value')} spread over several quarter-hours and marked as estimated"
                )
                self._report.warn(f"{point}: {spread}; a peak inside cannot be seen")
        for point in set(self.readings.points()) - self._long_steps.keys():
            self._check_spacing(point)

    def _put(self, step: Step) -> None:
        self.add_rows(rows_in(step), step.row, 0)
        if step.length > 1:
            self._long_steps[step.point][step.length] += 1
        if step.length >= _SHORTEST_DAY:
            self.readings.add_step(step.point, RegisterStep(step.first, step.first + step.length))

    def _is_total(self, step: Step, quarters: range) -> bool:
        cells, own = self.readings.between(step.point, quarters), step._replace(length=len(quarters)).micros()
        parts = {
            name: found
            for index, name in enumerate(SHORT_CHANNELS)
            if name in own and (found := [cell[index] for cell in cells if cell and cell[index] is not None])
        }
        sums = {name: sum(filter(None, found)) for name, found in parts.items()}  # type: ignore[arg-type]
        # Under mean power a total may be the mean, the sum of the column, or the energy.
        scales = (1, len(quarters), len(quarters) / 4) if any(it.is_power for it in step.amounts.values()) else (1,)
        wrong = [
            it
            for it, micro in sums.items()
            if all(abs(own[it] / by - micro) > _ROUNDING_OF_A_TOTAL * micro for by in scales)
        ]
        if step.length < len(quarters):  # It may as well be the reading at midnight.
            is_taken = self.readings.between(step.point, range(step.first, step.first + 1)) != [None]
            is_a_day = max(map(len, parts.values()), default=0) >= _FEWEST_ROWS_OF_A_DAY and any(sums.values())
            return bool(sums) and not wrong and (is_taken or is_a_day)
        if wrong:
            both = f"{wrong[0]} {from_micro(own[wrong[0]]):f} against {from_micro(sums[wrong[0]]):f}"
            raise Unreadable(f"covers rows of shorter intervals, but is not their total ({both}); mend or delete it")
        return bool(sums)

    def _would_hold(self, point: str) -> bool:
        return self._stamping is not None and point not in self._quarter_hourly and self._to.is_type_c(point)

    def _check_spacing(self, point: str) -> None:
        quarters = self.readings.filled(point)[0] if self._stamping else []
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

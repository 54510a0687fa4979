"""The geometry of the charts, in percent of the plot from its top left, so that they fit any width."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from gridbill.metering.calendar import Month, month_named, quarter_of
from gridbill.web.views import PointMonth


class Span(NamedTuple):
    x: float
    width: float

    @property
    def middle(self) -> float:
        return round(self.x + self.width / 2, 2)


@dataclass(frozen=True)
class Plot:
    """A month across; from zero to a round number up."""

    month: Month
    step: float
    top: float

    def x(self, slot: float) -> float:
        return round(100 * slot / self.month.slots, 2)

    def y(self, value: Decimal | float) -> float:
        """A value beyond the top is drawn at it."""
        return round(100 * max(1 - float(value) / self.top, 0), 1)

    @property
    def ticks(self) -> list[tuple[float, Decimal]]:
        values = (index * self.step for index in range(round(self.top / self.step) + 1))
        return [(self.y(value), Decimal(f"{value:.10g}")) for value in values]

    def day(self, number: int) -> Span:
        day = self.month.first_day.replace(day=number)
        slots = self.month.slots_of(day, day)
        return Span(self.x(slots.start), self.x(len(slots)))

    @property
    def weekends(self) -> list[Span]:
        days = range(1, self.month.days + 1)
        return [self.day(number) for number in days if self.month.first_day.replace(day=number).weekday() >= 5]

    def area(self, values: Sequence[float | None]) -> str:
        """An SVG path with a value for each quarter-hour. A gap stays a gap.

        It counts in quarter-hours across and in thousandths down: whole numbers are quick to write, and short.
        """
        shapes, scale, slot = [], 1000 / self.top, 0
        for metered, group in groupby(values, lambda value: value is not None):
            heights = [1000 - int((value or 0) * scale + 0.5) for value in group]
            if metered:
                steps = "".join([f"V{max(height, 0)}h1" for height in heights])
                shapes.append(f"M{slot},1000{steps}V1000")
            slot += len(heights)
        return "".join(shapes)


def load_plot(view: PointMonth) -> Plot:
    """An MRK far above the load is left off the chart rather than flatten it."""
    summary, curve = view.summary, view.curve
    highest = max(filter(None, [*curve.import_kw, *(curve.export_kw or ())]), default=0.0)
    limits = [summary.rk_kw, summary.mrk_kw, curve.export_mrk_kw if curve.export_kw else None] if summary else []
    lowest, *others = sorted(float(limit) for limit in limits if limit) or [0.0]
    needed = max(highest, lowest)
    return _plot(view, 1.1 * max([needed, *(limit for limit in others if limit <= 3 * needed)]))


def tg_plot(view: PointMonth) -> Plot:
    """An idle day's ratio can be huge and mean nothing: it is cut off rather than set the scale."""
    limit = view.summary.tg_phi_limit if view.summary else None
    needed = max(float(limit or 0), *(float(day.tg_phi_so_far or 0) for day in view.days), 0.1)
    daily = max(float(day.tg_phi or 0) for day in view.days)
    return _plot(view, 1.1 * max(needed, min(daily, 2 * needed)))


def peak_x(view: PointMonth, plot: Plot) -> float | None:
    at = view.summary.peak_at if view.summary else None
    return plot.x(quarter_of(at) - plot.month.first_quarter + 0.5) if at else None


def _plot(view: PointMonth, highest: float) -> Plot:
    highest = highest or 1.0
    magnitude = 10.0 ** math.floor(math.log10(highest / 5))
    step = next(magnitude * factor for factor in (1, 2, 2.5, 5, 10, 20) if magnitude * factor * 5 >= highest)
    return Plot(month_named(view.month), step, step * math.ceil(highest / step))

"""Tells hourly, daily and monthly values from quarter-hours with gaps, where a file gives only one stamp a row."""

from collections.abc import Sequence
from datetime import time
from itertools import groupby, pairwise
from typing import NamedTuple

from gridbill.metering.calendar import DAY, first_quarter_of, month_of, start_of

_FEWEST_STAMPS = 3
_HOURS_THAT_ARE_NO_ACCIDENT = 12


class Cadence(NamedTuple):
    name: str
    quarters: int = 0  # 0 where the calendar decides

    def span(self, stamp: int, *, marks_end: bool) -> range:
        """The quarters of the value that is stamped with the start of this quarter."""
        if self.quarters:
            return range(stamp - self.quarters, stamp) if marks_end else range(stamp, stamp + self.quarters)
        inside = stamp - marks_end
        if self == MONTHLY:
            month = month_of(inside)
            return range(month.first_quarter, month.first_quarter + month.slots)
        day = start_of(inside).date()
        return range(first_quarter_of(day), first_quarter_of(day + DAY))


DAILY, MONTHLY = Cadence("daily"), Cadence("monthly")


def every(quarters: int) -> Cadence:
    return Cadence("hourly" if quarters == 4 else f"{15 * quarters}-minute", quarters)


def cadence_of(stamps: Sequence[int], *, are_dates: bool = False, is_plain: bool = False) -> Cadence | None:
    """None for quarter-hours. The stamps are quarters, sorted and distinct.

    Plain readings are quarter-hours by definition, so it takes more to doubt them.
    """
    gaps = [later - earlier for earlier, later in pairwise(stamps)]
    shortest = min(gaps, default=0)
    if shortest == 1:
        return None
    starts = [start_of(stamp) for stamp in stamps]
    are_two_hours = gaps == [4] and starts[0].hour != starts[1].hour and not is_plain
    if len(stamps) < _FEWEST_STAMPS and not (are_dates or are_two_hours):
        return None
    if all(start.time() == time() for start in starts):
        return MONTHLY if gaps and all(start.day == 1 for start in starts) else DAILY
    on_the_grid = all(stamp % (2 if shortest == 2 else 4) == 0 for stamp in stamps)
    if gaps and on_the_grid and 2 * gaps.count(shortest) >= len(gaps) and not (is_plain and shortest > 4):
        return every(shortest)
    return DAILY if are_dates else None


def first_hourly_run(stamps: Sequence[int]) -> int | None:
    """Where values turn hourly in the midst of quarter-hours."""
    for is_hourly, run in groupby(pairwise(stamps), lambda pair: pair[1] - pair[0] == 4 and pair[0] % 4 == 0):
        if is_hourly and len(pairs := list(run)) >= _HOURS_THAT_ARE_NO_ACCIDENT:
            return pairs[0][0]
    return None

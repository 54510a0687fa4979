"""Puts wall-clock stamps on the line of real time, through the two nights a year on which they are not enough."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, tzinfo

from gridbill.metering.calendar import DAY, QUARTER_S, quarter_of

HOUR = timedelta(hours=1)
_SECOND = timedelta(seconds=1)


class SkippedHour(ValueError):
    def __init__(self, day: date, zone: tzinfo) -> None:
        super().__init__(f"a value stands in the hour that clocks skipped on {day:%Y-%m-%d} in {zone}")


@dataclass
class _Series:
    """What the stamps before say about the next."""

    wall: datetime | None = None
    unix_s: int = 0
    newest_first: bool = False
    repeated: set[datetime] = field(default_factory=set)  # met so far in autumn's repeated hour


class Timeline:
    def __init__(self, zone: tzinfo, *, marks_ends: bool = False) -> None:
        self.zone, self._marks_ends = zone, marks_ends
        self.was_needed = self.ends_days_at_zero = False
        self._series: dict[Hashable, _Series] = {}
        self.passed: dict[Hashable, int] = {}  # the last quarter of each series that was placed without this class

    def unix_s(self, moment: datetime, series_key: Hashable) -> int:
        """Stamps of one series, such as a point, must come in the file's order."""
        if moment.tzinfo:
            return int(moment.timestamp())
        self.was_needed = True
        if (quarter := self.passed.pop(series_key, None)) is not None:
            wall = datetime.fromtimestamp(quarter * QUARTER_S, self.zone).replace(tzinfo=None)
            self._series[series_key] = _Series(wall, quarter * QUARTER_S)
        series = self._series.get(series_key) or self._series.setdefault(series_key, _Series())
        if self._marks_ends and moment.time() == time() and series.wall:
            # Some files close a day with 00:00 under that same day's date.
            self.ends_days_at_zero |= timedelta() < moment + DAY - series.wall <= HOUR
            if self.ends_days_at_zero and series.wall.date() == moment.date() and series.wall > moment:
                moment += DAY
        early, late = self._both(moment)
        if early > late:
            if not (self._marks_ends and self._is_plain(moment - _SECOND)):
                raise SkippedHour(moment, self.zone)
            unix_s = early  # The interval that ends as the clocks jump.
        elif early < late:
            unix_s = self._in_repeated_hour(moment, series, early, late)
        else:
            unix_s = early
            if self._marks_ends and series.repeated and not series.newest_first:
                first_end = self._both(moment - _SECOND)[0] + 1
                if first_end - 3600 <= series.unix_s < first_end < early:
                    # Summer time's last interval, stamped 03:00 by the clock that it began on.
                    series.repeated.add(moment)
                    series.wall, series.unix_s = moment, first_end
                    return first_end
            series.repeated.clear()
        series.wall, series.unix_s = moment, unix_s
        return unix_s

    def end_unix_s(self, start: datetime, start_unix_s: int, end: datetime) -> int:
        """The end that is written beside a start."""
        if end.tzinfo:
            return int(end.timestamp())
        if not start.tzinfo and timedelta() < end - start <= HOUR:
            return start_unix_s + (end - start).seconds
        early, late = self._both(end)
        return early if early > start_unix_s else late

    def plain_unix_s(self, wall: datetime) -> int:
        """Raises ValueError where the stamps before this one matter."""
        if self._is_plain(wall) and self._is_plain(wall - _SECOND):
            return self._both(wall)[0]
        raise ValueError("clocks change")

    def day(self, day: date) -> range:
        return range(*(quarter_of(datetime.combine(edge, time(), self.zone)) for edge in (day, day + DAY)))

    def is_spring_jump(self, unix_s: int) -> bool:
        before, after = (datetime.fromtimestamp(unix_s + shift, self.zone).utcoffset() for shift in (-1, 0))
        return (before or timedelta()) < (after or timedelta())

    def _both(self, wall: datetime) -> tuple[int, int]:
        return int(wall.replace(tzinfo=self.zone).timestamp()), int(wall.replace(tzinfo=self.zone, fold=1).timestamp())

    def _is_plain(self, wall: datetime) -> bool:
        early, late = self._both(wall)
        return early == late

    @staticmethod
    def _in_repeated_hour(wall: datetime, series: _Series, early: int, late: int) -> int:
        if wall.second == 1:  # ZSD's mark of the second pass
            return late - 1
        if not series.repeated:
            series.newest_first = series.wall is not None and timedelta() < series.wall - wall < DAY / 2
        if series.newest_first:
            first_pass = all(wall < met for met in series.repeated)
        else:
            first_pass = all(wall > met for met in series.repeated)
        series.repeated.add(wall)
        return early if first_pass != series.newest_first else late

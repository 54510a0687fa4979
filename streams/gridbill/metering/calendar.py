"""Bratislava's calendar in quarter-hours.

A *quarter* is a quarter-hour's number since 1970 in UTC. A *slot* is its number within its local month.
"""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache, cached_property, lru_cache
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Bratislava")
QUARTER_S = 900
QUARTER_MS = QUARTER_S * 1000
DAY = timedelta(days=1)
DAY_MS = 86_400_000


def quarter_of(moment: datetime) -> int:
    """The quarter that holds a time with an offset."""
    return int(moment.timestamp()) // QUARTER_S


def start_of(quarter: int) -> datetime:
    return datetime.fromtimestamp(quarter * QUARTER_S, ZONE)


def local_time(unix_ms: int) -> datetime:
    return datetime.fromtimestamp(unix_ms / 1000, ZONE)


@lru_cache(maxsize=4096)
def first_quarter_of(day: date) -> int:
    return quarter_of(datetime.combine(day, time(), ZONE))


@dataclass(frozen=True, order=True)
class Month:
    """A local month. Get one from `month_named`, `month_of` or `month_of_day`, which share instances."""

    year: int
    number: int
    name: str = field(compare=False)
    first_quarter: int = field(compare=False)
    slots: int = field(compare=False)

    def __str__(self) -> str:
        return self.name

    def plus(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return _month(year, index + 1)

    @cached_property
    def first_day(self) -> date:
        return date(self.year, self.number, 1)

    @cached_property
    def last_day(self) -> date:
        return self.plus(1).first_day - DAY

    @property
    def days(self) -> int:
        return self.last_day.day

    @cached_property
    def end_ms(self) -> int:
        return (self.first_quarter + self.slots) * QUARTER_MS

    @cached_property
    def starts(self) -> tuple[datetime, ...]:
        """Each slot's local start. Autumn's repeated hour differs by `fold` alone, so compare slots, not these."""
        return tuple(start_of(self.first_quarter + slot) for slot in range(self.slots))

    def slots_of(self, first_day: date, last_day: date) -> range:
        """The slots of these days of the month, both included."""
        return range(
            first_quarter_of(first_day) - self.first_quarter, first_quarter_of(last_day + DAY) - self.first_quarter
        )


@cache
def _month(year: int, number: int) -> Month:
    first = first_quarter_of(date(year, number, 1))
    end = first_quarter_of(date(year + number // 12, number % 12 + 1, 1))
    return Month(year, number, f"{year:04}-{number:02}", first, end - first)


@cache
def month_named(name: str) -> Month:
    """The month written as YYYY-MM."""
    return _month(int(name[:4]), int(name[5:]))


def month_of_day(day: date) -> Month:
    return _month(day.year, day.month)


@lru_cache(maxsize=65536)
def month_of(quarter: int) -> Month:
    return month_of_day(start_of(quarter))


def months_between(first: Month, last: Month) -> list[Month]:
    """Both included."""
    return [first.plus(step) for step in range((last.year - first.year) * 12 + last.number - first.number + 1)]

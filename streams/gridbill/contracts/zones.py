"""Sorts a month's quarter-hours into the zones that charges tell apart.

Bit 0 is NT, bits 1 and 2 the power-factor band, and the rest an index into the month's sets of waiver kinds.
"""

from collections.abc import Iterable
from functools import lru_cache

from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.contract import Waiver
from gridbill.metering.calendar import Month
from gridbill.metering.totals import NT_ZONE
from gridbill.tariffs.power_factor import TimeBand

QUARTERS_A_DAY = 96
_BAND_SHIFT, _WAIVER_SHIFT = 1, 3
_MAX_WAIVER_SETS = 256 >> _WAIVER_SHIFT
_SATURDAY = 5


def band_of(zone: int) -> int:
    return zone >> _BAND_SHIFT & 3


def waiver_set_of(zone: int) -> int:
    return zone >> _WAIVER_SHIFT


def clock_quarters(hours: Iterable[str]) -> frozenset[int]:
    """The quarter-hours of the clock, 0 to 95, in ranges such as 22:00-06:00. Equal ends mean the whole day."""
    found: set[int] = set()
    for text in hours:
        start, end = (int(time[:2]) * 4 + int(time[3:]) // 15 for time in text.split("-"))
        found.update(quarter % QUARTERS_A_DAY for quarter in range(start, end if end > start else end + QUARTERS_A_DAY))
    return frozenset(found)


@lru_cache(maxsize=1024)
def zones_of(
    month: Month, nt_hours: tuple[str, ...], bands: tuple[TimeBand, ...], waivers: tuple[Waiver, ...]
) -> tuple[bytes, tuple[frozenset[str], ...]]:
    """Each slot's zone, and the waiver kinds that each index stands for."""
    waiver_sets: dict[frozenset[str], int] = {frozenset(): 0}
    if not (nt_hours or bands or waivers):
        return bytes(month.slots), tuple(waiver_sets)
    low = clock_quarters(nt_hours)
    band_hours = [(band.days == "all", clock_quarters(band.hours)) for band in bands]
    waived = [(waiver, clock_quarters(waiver.hours or ["00:00-24:00"])) for waiver in waivers]
    zones = bytearray()
    for start in month.starts:
        quarter, day = start.hour * 4 + start.minute // 15, start.date()
        holding = (
            index
            for index, (any_day, hours) in enumerate(band_hours)
            if quarter in hours and (any_day or day.weekday() < _SATURDAY)
        )
        band = next(holding, max(len(bands) - 1, 0))
        kinds = frozenset(
            waiver.kind for waiver, hours in waived if waiver.first_day <= day <= waiver.last_day and quarter in hours
        )
        if (index := waiver_sets.setdefault(kinds, len(waiver_sets))) >= _MAX_WAIVER_SETS:
            raise Unbillable("contract", f"waivers: more than {_MAX_WAIVER_SETS - 1} combinations of kinds in {month}")
        zones.append((NT_ZONE if quarter in low else 0) | band << _BAND_SHIFT | index << _WAIVER_SHIFT)
    return bytes(zones), tuple(waiver_sets)

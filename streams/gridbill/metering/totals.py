"""Sums and peaks of a set of quarter-hours.

The caller sorts slots into *zones*, small integers whose meaning is its own, and gets totals for each. Only the
lowest bit is fixed: it marks the NT band, and a meter that names its band overrides it.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache, reduce
from itertools import compress
from operator import iadd, not_
from typing import Any, TypeAlias

import msgspec

from gridbill.metering.cells import NT, SPREAD_EXPORT, SPREAD_IMPORT, Cell, from_micro, is_estimated, spread_channels

NT_ZONE = 1
# One entry for each slot of a month; None where nothing has come.
Series: TypeAlias = Sequence[Cell | None]


class Totals(msgspec.Struct, array_like=True, gc=False):
    """Energy in millionths of a kWh or kVArh. Of equal peaks the earliest counts, whatever their order of arrival.

    Energy that was spread over several quarter-hours sets no peak.
    """

    quarter_hours: int = 0  # those with import or export
    estimated_quarter_hours: int = 0
    import_micro: int = 0
    export_micro: int = 0
    inductive_micro: int = 0
    capacitive_micro: int = 0
    peak_micro: int = 0
    peak_quarter: int = 0  # 0 while there is no peak
    export_peak_micro: int = 0
    export_peak_quarter: int = 0

    def add(self, quarter: int, cell: Cell) -> None:
        drawn, fed, inductive, capacitive, marks = cell
        spread = 0
        if drawn is not None or fed is not None:
            self.quarter_hours += 1
            if marks is not None:
                self.estimated_quarter_hours += is_estimated(cell)
                spread = spread_channels(cell)
        if drawn:
            self.import_micro += drawn
            if (
                drawn >= self.peak_micro
                and (drawn > self.peak_micro or quarter < self.peak_quarter)
                and not spread & SPREAD_IMPORT
            ):
                self.peak_micro, self.peak_quarter = drawn, quarter
        if fed:
            self.export_micro += fed
            if (
                fed >= self.export_peak_micro
                and (fed > self.export_peak_micro or quarter < self.export_peak_quarter)
                and not spread & SPREAD_EXPORT
            ):
                self.export_peak_micro, self.export_peak_quarter = fed, quarter
        if inductive:
            self.inductive_micro += inductive
        if capacitive:
            self.capacitive_micro += capacitive

    def absorb(self, other: "Totals") -> None:
        self.quarter_hours += other.quarter_hours
        self.estimated_quarter_hours += other.estimated_quarter_hours
        self.import_micro += other.import_micro
        self.export_micro += other.export_micro
        self.inductive_micro += other.inductive_micro
        self.capacitive_micro += other.capacitive_micro
        peak, quarter = other.peak_micro, other.peak_quarter
        if peak > self.peak_micro or (peak == self.peak_micro and quarter < self.peak_quarter):
            self.peak_micro, self.peak_quarter = peak, quarter
        peak, quarter = other.export_peak_micro, other.export_peak_quarter
        if peak > self.export_peak_micro or (peak == self.export_peak_micro and quarter < self.export_peak_quarter):
            self.export_peak_micro, self.export_peak_quarter = peak, quarter

    def remove(self, cell: Cell) -> None:
        """Take a cell out of the sums. If it set a peak, the caller must count afresh."""
        drawn, fed, inductive, capacitive, _ = cell
        if drawn is not None or fed is not None:
            self.quarter_hours -= 1
            self.estimated_quarter_hours -= is_estimated(cell)
        self.import_micro -= drawn or 0
        self.export_micro -= fed or 0
        self.inductive_micro -= inductive or 0
        self.capacitive_micro -= capacitive or 0

    @property
    def import_kwh(self) -> Decimal:
        return from_micro(self.import_micro)

    @property
    def export_kwh(self) -> Decimal:
        return from_micro(self.export_micro)

    @property
    def inductive_kvarh(self) -> Decimal:
        return from_micro(self.inductive_micro)

    @property
    def capacitive_kvarh(self) -> Decimal:
        return from_micro(self.capacitive_micro)

    @property
    def peak_kw(self) -> Decimal:
        return from_micro(4 * self.peak_micro)

    @property
    def export_peak_kw(self) -> Decimal:
        return from_micro(4 * self.export_peak_micro)


def combined(parts: Iterable[Totals]) -> Totals:
    whole = Totals()
    for part in parts:
        whole.absorb(part)
    return whole


def zone_of(cell: Cell, planned_zone: int) -> int:
    marks = cell[4]
    if marks is None or not marks[0]:
        return planned_zone
    return planned_zone | NT_ZONE if marks[0] == NT else planned_zone & ~NT_ZONE


def totals_by_zone(series: Series, first_quarter: int, slots: range, zones: Sequence[int]) -> dict[int, Totals]:
    """Totals of these slots of a month. `series` and `zones` both start at the month's first slot."""
    found: dict[int, Totals] = {}
    for planned, own in _slots_by_zone(bytes(zones), slots):
        cells = series[slots.start : slots.stop] if len(own) == len(slots) else [series[slot] for slot in own]
        bulk, odd = _bulk_and_odd(cells, first_quarter, own)
        if bulk:
            found.setdefault(zone_of(bulk[0], planned), Totals()).absorb(bulk[1])
        for slot in odd:
            if cell := series[slot]:
                zone = zone_of(cell, planned)
                (found.get(zone) or found.setdefault(zone, Totals())).add(first_quarter + slot, cell)
    return found


def _bulk_and_odd(cells: Series, first_quarter: int, slots: list[int]) -> tuple[tuple[Cell, Totals] | None, list[int]]:
    """Most cells are alike: one of those with their totals, and the slots of the others."""
    present = list(filter(None, cells))
    if len(present) == len(cells) and (totals := uniform_totals(present, first_quarter, slots)):
        return (present[0], totals), []
    usual = present[len(present) // 2][4] if present else None
    is_alike = [cell is not None and cell[4] == usual and cell[0] is not None for cell in cells]
    alike = list(filter(None, compress(cells, is_alike)))
    if alike and (totals := uniform_totals(alike, first_quarter, list(compress(slots, is_alike)))):
        return (alike[0], totals), list(compress(slots, map(not_, is_alike)))
    return None, slots


@lru_cache(maxsize=64)
def _slots_by_zone(zones: bytes, slots: range) -> list[tuple[int, list[int]]]:
    present = dict.fromkeys(zones[slots.start : slots.stop])
    return [(zone, [slot for slot in slots if zones[slot] == zone]) for zone in present]


def uniform_totals(cells: Sequence[Cell], first_quarter: int, slots: Sequence[int]) -> Totals | None:
    """By columns, which is faster. None unless all the cells have import, are measured and are marked alike."""
    flat: list[Any] = reduce(iadd, cells, [])
    drawn, fed, inductive, capacitive, marks = flat[::5], flat[1::5], flat[2::5], flat[3::5], flat[4::5]
    if (not all(drawn) and None in drawn) or marks.count(marks[0]) < len(marks):
        return None
    if marks[0] and not all(rank & 1 for rank in marks[0][1:5]):
        return None
    totals = Totals(len(cells), import_micro=sum(drawn))
    totals.inductive_micro, totals.capacitive_micro = sum(filter(None, inductive)), sum(filter(None, capacitive))
    if peak := max(drawn):
        totals.peak_micro, totals.peak_quarter = peak, first_quarter + slots[drawn.index(peak)]
    if any(fed):
        totals.export_micro, peak = sum(filter(None, fed)), max(filter(None, fed))
        totals.export_peak_micro, totals.export_peak_quarter = peak, first_quarter + slots[fed.index(peak)]
    return totals

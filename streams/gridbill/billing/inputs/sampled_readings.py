"""Ended quarter-hours as readings, for a contract with `bill_from_samples`.

Their versions lie below 0, so that any reading from outside rules, whenever it comes. Among themselves, what was
counted live rules over samples sent late: those could replace only a part of a silence, and spoil its sum.
"""

from gridbill.billing.inputs.readings import apply_readings
from gridbill.billing.samples.sampled_point import SampledPoint
from gridbill.metering.cells import Cell, marks_for, merge
from gridbill.metering.samples import CAPACITIVE, EXPORT, IMPORT, INDUCTIVE, POWER
from gridbill.sampling.counting import Ended
from gridbill.stored.journal import Origin, Readings

# Each is one higher for a revision.
_LIVE_VERSION, _LATE_VERSION, _POWER_VERSION = -2, -4, -6


class NewReadings:
    """Those of one sample, with its registers joined."""

    def __init__(self, sampled: SampledPoint) -> None:
        self._sampled = sampled
        self._cells: dict[int, Cell] = {}

    def add(self, quantity: int, ended: Ended, *, is_live: bool) -> None:
        slot = self._sampled.slot(ended.quarter)
        if slot is None or not slot.terms.contract.bill_from_samples:
            return
        version = _POWER_VERSION if quantity == POWER else _LIVE_VERSION if is_live else _LATE_VERSION
        marks = marks_for(version=version + ended.revises, spread=quantity == POWER or not ended.measured)
        micro = {IMPORT if quantity == POWER else quantity: ended.micro}.get
        cell = (micro(IMPORT), micro(EXPORT), micro(INDUCTIVE), micro(CAPACITIVE), marks)
        earlier = self._cells.get(ended.quarter)
        self._cells[ended.quarter] = merge(earlier, cell) if earlier else cell

    def apply(self, origin: Origin, position: int) -> None:
        if self._cells:
            rows = [(position, self._sampled.point.id, quarter, cell) for quarter, cell in sorted(self._cells.items())]
            apply_readings(self._sampled.portfolio, Readings(origin, rows), 0)
            self._sampled.readings_changed()

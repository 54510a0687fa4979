"""Readings that were read from files, as journal records. They have been checked, so they need not pass as JSON."""

from collections.abc import Iterator

import msgspec

from gridbill.intake.batch import FUTURE_TOLERANCE_MS
from gridbill.intake.rejects import reject_for
from gridbill.messages import Reject
from gridbill.metering.calendar import QUARTER_MS
from gridbill.metering.cells import fields_of
from gridbill.metering.month import ReadingSet
from gridbill.stored.journal import POSITION_BITS, Origin, Readings


def packs_of(readings: ReadingSet, origin: Origin, offset: int) -> Iterator[Readings | Reject]:
    """A pack for each month of each point. Each takes an offset, from `offset` on."""
    latest = (origin.taken_ms + FUTURE_TOLERANCE_MS) // QUARTER_MS
    for point in readings.points():
        for month in readings.months(point):
            base, first = (offset << POSITION_BITS) - month.first_quarter, month.first_quarter
            cells = enumerate(readings.series(point, month), first)
            rows = [(base + quarter, point, quarter, cell) for quarter, cell in cells if cell is not None]
            while rows and rows[-1][2] > latest:
                row = rows.pop()[1:]
                place, payload = (origin.topic, origin.partition, offset), msgspec.json.encode(fields_of(row)[0])
                yield reject_for(place, row[1], "future", "start: is in the future", payload, point)
            if rows:
                steps = (each for each in readings.steps.get(point, ()) if first <= each.first_quarter <= rows[-1][2])
                yield Readings(origin, rows, [(rows[0][0], point, step) for step in steps])
            offset += 1

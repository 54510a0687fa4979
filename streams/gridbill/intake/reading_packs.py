"""Readings into packs: by columns where that can be done, and otherwise through the model, which words each reject."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from itertools import accumulate
from operator import itemgetter

from gridbill.intake.batch import FUTURE_TOLERANCE_MS, Batch, Packed
from gridbill.intake.columns import ColumnReader, Remembered, Row
from gridbill.intake.rejects import Place, reject_for
from gridbill.intake.validation import validate
from gridbill.messages import Reading, Reject
from gridbill.messages.reject import RejectReason
from gridbill.metering.calendar import QUARTER_MS, quarter_of
from gridbill.metering.cells import rows_of
from gridbill.metering.register_steps import RegisterStep, step_of
from gridbill.stored import journal
from gridbill.stored.journal import POSITION_BITS, partition_of

MAX_QUARTERS_PER_RECORD = 60_000_000
# A yearly register reading is 35,040 rows, so a fetch is handed on in portions.
_ROWS_PER_PORTION = 32_000
_BYTES_READ_AT_ONCE = 200_000  # Their columns fit the processor's cache.
# Under Kafka's default limit of 1 MiB. A large pack holds long runs of each point, which are the quickest to apply.
_MAX_PACK_BYTES, _MAX_PACK_ROWS = 950_000, 18_000
_Steps = dict[int, RegisterStep]  # by the position of their first row


class ReadingPacker:
    def __init__(self, partitions: int) -> None:
        self._partitions = partitions
        self._reader = ColumnReader()
        self._targets = Remembered(partial(partition_of, partitions=partitions))

    def portions(self, batch: Batch) -> Iterator[Packed]:
        routed: list[list[Row]] = [[] for _ in range(self._partitions)]
        rejects: list[Reject] = []
        steps: _Steps = {}
        targets = self._targets
        for found in self._in_order(batch, steps):
            if isinstance(found, Reject):
                rejects.append(found)
            else:
                for row in found:
                    routed[targets[row[1]]].append(row)
            if len(rejects) + sum(map(len, routed)) > _ROWS_PER_PORTION:
                yield _drained(batch, routed, rejects, steps)
        yield _drained(batch, routed, rejects, steps)

    def _in_order(self, batch: Batch, steps: _Steps) -> Iterator[list[Row] | Reject]:
        offsets, values, latest = batch.offsets, batch.values, (batch.now_ms + FUTURE_TOLERANCE_MS) // QUARTER_MS
        ends_bytes, start = list(accumulate(map(len, values))), 0
        while start < len(values):
            stop = bisect_left(ends_bytes, ends_bytes[start] + _BYTES_READ_AT_ONCE)
            rows, left = self._reader.read(offsets[start:stop], values[start:stop], latest)
            taken = 0
            for offset in sorted(left):
                before = bisect_left(rows, offset << POSITION_BITS, taken, key=itemgetter(0))
                yield rows[taken:before]
                taken, value = before, values[bisect_left(offsets, offset)]
                yield from _by_model(batch.place(offset), value, latest, steps)
            yield rows[taken:]
            start = stop


def _by_model(place: Place, value: bytes, latest: int, steps: _Steps) -> Iterator[list[Row] | Reject]:
    # Positions must come out the same when the record is read again later, so a refused element takes its own.
    first = position = place[2] << POSITION_BITS
    for index, reading in validate(Reading, place, value):
        if isinstance(reading, Reject):
            yield reading
            position += 1
            continue
        count = (reading.end - reading.start) // timedelta(minutes=15) if reading.end else 1
        if position - first + count > MAX_QUARTERS_PER_RECORD:
            message = f"end: the record spans more than {MAX_QUARTERS_PER_RECORD} quarter-hours in all"
            yield _refused(place, index, reading, "too_large", message)
            continue
        if quarter_of(reading.start) + count - 1 > latest:
            yield _refused(place, index, reading, "future", f"{'end' if count > 1 else 'start'}: is in the future")
        else:
            if register_step := step_of(reading):
                steps[position] = register_step
            yield [(position + step, *row) for step, row in enumerate(rows_of(reading))]
        position += count


def _refused(place: Place, index: int, reading: Reading, reason: RejectReason, message: str) -> Reject:
    payload = reading.model_dump_json(exclude_defaults=True).encode()
    return reject_for(place, index, reason, message, payload, reading.point)


def _drained(batch: Batch, routed: list[list[Row]], rejects: list[Reject], steps: _Steps) -> Packed:
    """Empties the lists, so that the next rows get the same memory while these are on their way."""
    packed = Packed([list(_packs(batch, rows, steps)) for rows in routed], rejects.copy())
    for rows in routed:
        rows.clear()
    rejects.clear()
    return packed


def _packs(batch: Batch, rows: list[Row], steps: _Steps) -> Iterator[bytes]:
    if not rows:
        return
    if len(rows) <= _MAX_PACK_ROWS:
        own = [(position, point, steps[position]) for position, point, *_ in rows if position in steps] if steps else []
        if len(value := journal.encode(journal.Readings(batch.origin(rows), rows, own))) <= _MAX_PACK_BYTES:
            yield value
            return
    yield from _packs(batch, rows[: len(rows) // 2], steps)
    yield from _packs(batch, rows[len(rows) // 2 :], steps)

"""Intake's pure half: raw input records in; packed journal records, routed by point, and rejects out."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from itertools import accumulate
from operator import attrgetter, itemgetter
from typing import Any, Literal, Protocol

from gridbill.intake.columns import ColumnReader, Remembered, Row
from gridbill.intake.rejects import Place, reject_for
from gridbill.intake.validation import validate
from gridbill.messages import Command, Contract, Reading, Reject, Sample
from gridbill.messages.reject import RejectReason
from gridbill.metering.calendar import QUARTER_MS, quarter_of
from gridbill.metering.cells import rows_of
from gridbill.metering.register_steps import RegisterStep, step_of
from gridbill.metering.samples import Dials, dials_of, message_of
from gridbill.stored import journal
from gridbill.stored.journal import POSITION_BITS, BadSample, Origin, partition_of

InputKind = Literal["readings", "contracts", "commands", "samples"]
FUTURE_TOLERANCE_MS = 60_000
MAX_QUARTERS_PER_RECORD = 60_000_000
MAX_MESSAGE_BYTES = 100_000
# A yearly register reading is 35,040 rows, so a fetch is handed on in portions.
_SPREAD_ROWS_PER_PORTION = 20_000
_BYTES_READ_AT_ONCE = 200_000  # Their columns fit the processor's cache.
# Both keep a journal record under Kafka's default limit of 1 MiB, even with the longest ids.
_ROWS_PER_PACK = 2500
_BYTES_PER_PACK = 200_000
_SAMPLES_PER_PACK, _BAD_SAMPLES_PER_PACK = 1000, 30
# No broker loses records and comes back sooner than this.
_LEAP_MS = 250
_Steps = dict[int, RegisterStep]  # by the position of their first row


class InputRecord(Protocol):
    @property
    def offset(self) -> int: ...
    @property
    def timestamp(self) -> int: ...
    @property
    def value(self) -> bytes | None: ...


@dataclass
class Packed:
    records: list[list[journal.Record]]  # for each journal partition, in order
    rejects: list[Reject]


@dataclass
class _Batch:
    topic: str
    partition: int
    records: Sequence[InputRecord]
    now_ms: int

    def __post_init__(self) -> None:
        self._latest_stamp_ms = max(map(attrgetter("timestamp"), self.records))

    def place(self, record: InputRecord) -> Place:
        return self.topic, self.partition, record.offset

    def origin(self, rows: Sequence[tuple[Any, ...]]) -> Origin:
        """Of the pack with these rows. Leaps are found by bisection, so live input pays nothing for them."""
        stamp_ms = self._stamp_ms(rows[0])
        origin, index = Origin(self.topic, self.partition, self.now_ms, stamp_ms, self._latest_stamp_ms), 1
        while index < len(rows) and stamp_ms + _LEAP_MS < self._latest_stamp_ms:
            if self._stamp_ms(rows[index]) <= stamp_ms + _LEAP_MS:
                index = bisect_right(rows, stamp_ms + _LEAP_MS, index + 1, key=self._stamp_ms)
            if index < len(rows):
                stamp_ms = self._stamp_ms(rows[index])
                origin.leaps.append((index, stamp_ms))
            index += 1
        return origin

    def _stamp_ms(self, row: tuple[Any, ...]) -> int:
        return self.records[bisect_left(self.records, row[0] >> POSITION_BITS, key=attrgetter("offset"))].timestamp


class Packer:
    def __init__(self, partitions: int) -> None:
        self._partitions = partitions
        self._reader = ColumnReader()
        self._targets = Remembered(partial(partition_of, partitions=partitions))

    def pack(
        self, kind: InputKind, topic: str, partition: int, records: Sequence[InputRecord], now_ms: int
    ) -> Iterator[Packed]:
        """`records` are consecutive records of one input partition. Deliver each portion before the next."""
        batch = _Batch(topic, partition, records, now_ms)
        if kind == "samples":
            return iter([self._samples(batch)])
        return self._readings(batch) if kind == "readings" else iter([self._messages(kind, batch)])

    def _readings(self, batch: _Batch) -> Iterator[Packed]:
        routed: list[list[Row]] = [[] for _ in range(self._partitions)]
        rejects: list[Reject] = []
        latest = (batch.now_ms + FUTURE_TOLERANCE_MS) // QUARTER_MS
        targets, careful_rows = self._targets, 0
        steps: _Steps = {}
        for by_model, found in self._in_order(batch, latest, steps):
            if isinstance(found, Reject):
                rejects.append(found)
            else:
                for row in found:
                    routed[targets[row[1]]].append(row)
            if by_model:
                careful_rows += 1 if isinstance(found, Reject) else len(found)
            if careful_rows > _SPREAD_ROWS_PER_PORTION:
                yield _portion(batch, routed, rejects, steps)
                routed, rejects, careful_rows = [[] for _ in routed], [], 0
        yield _portion(batch, routed, rejects, steps)

    def _in_order(self, batch: _Batch, latest: int, steps: _Steps) -> Iterator[tuple[bool, list[Row] | Reject]]:
        """Rows and rejects, each with whether its record went through the model."""
        offsets, values = [each.offset for each in batch.records], [each.value or b"" for each in batch.records]
        ends_bytes, start = list(accumulate(map(len, values))), 0
        while start < len(values):
            stop = bisect_left(ends_bytes, ends_bytes[start] + _BYTES_READ_AT_ONCE)
            rows, left = self._reader.read(offsets[start:stop], values[start:stop], latest)
            taken = 0
            for offset in sorted(left):
                before = bisect_left(rows, offset << POSITION_BITS, taken, key=itemgetter(0))
                yield False, rows[taken:before]
                taken, record = before, batch.records[bisect_left(offsets, offset)]
                yield from (
                    (True, each) for each in _careful_readings(batch.place(record), record.value, latest, steps)
                )
            yield False, rows[taken:]
            start = stop

    def _samples(self, batch: _Batch) -> Packed:
        routed: list[list[list[tuple[int, str, Dials | BadSample]]]] = [[] for _ in range(self._partitions)]
        bad_counts = [0] * self._partitions  # in each partition's last pack
        for record in batch.records:
            for index, found in validate(Sample, batch.place(record), record.value):
                position, point = record.offset << POSITION_BITS | index, found.point or ""
                number, sample = partition_of(point, self._partitions), _sample(found, batch.now_ms)
                packs = routed[number]
                if not packs or len(packs[-1]) >= _SAMPLES_PER_PACK or bad_counts[number] >= _BAD_SAMPLES_PER_PACK:
                    packs.append([])
                    bad_counts[number] = 0
                packs[-1].append((position, point, sample))
                bad_counts[number] += isinstance(sample, BadSample)
        return Packed([[journal.Samples(batch.origin(pack), pack) for pack in packs] for packs in routed], [])

    def _messages(self, kind: InputKind, batch: _Batch) -> Packed:
        routed: list[list[tuple[int, bytes]]] = [[] for _ in range(self._partitions)]
        rejects: list[Reject] = []
        model: type[Contract | Command] = Contract if kind == "contracts" else Command
        for record in batch.records:
            for index, message in validate(model, batch.place(record), record.value):
                if isinstance(message, Reject):
                    rejects.append(message)
                    continue
                item = record.offset << POSITION_BITS | index, message.model_dump_json(exclude_defaults=True).encode()
                if len(item[1]) > MAX_MESSAGE_BYTES:
                    text = f"the row is over {MAX_MESSAGE_BYTES} bytes"
                    rejects.append(reject_for(batch.place(record), index, "too_large", text, item[1], message.point))
                elif isinstance(message, Contract):
                    routed[partition_of(message.point, self._partitions)].append(item)
                else:
                    for items in routed:
                        items.append(item)
        pack_type = journal.Contracts if kind == "contracts" else journal.Commands
        return Packed([[pack_type(batch.origin(pack), pack) for pack in _by_size(each)] for each in routed], rejects)


def _sample(found: Sample | Reject, now_ms: int) -> Dials | BadSample:
    if isinstance(found, Reject):
        return BadSample(found.reason, found.message, found.payload)
    dials = dials_of(found)
    if dials.at_ms > now_ms + FUTURE_TOLERANCE_MS:
        message = "at: is in the future; check the device's clock and time zone"
        return BadSample("future", message, message_of(found.point, dials).decode())
    return dials


def _careful_readings(place: Place, value: bytes | None, latest: int, steps: _Steps) -> Iterator[list[Row] | Reject]:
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


def _portion(batch: _Batch, routed: list[list[Row]], rejects: list[Reject], steps: _Steps) -> Packed:
    records: list[list[journal.Record]] = []
    for rows in routed:
        packs = (rows[start : start + _ROWS_PER_PACK] for start in range(0, len(rows), _ROWS_PER_PACK))
        records.append([journal.Readings(batch.origin(pack), pack, _steps_in(pack, steps)) for pack in packs])
    return Packed(records, rejects)


def _steps_in(pack: list[Row], steps: _Steps) -> list[tuple[int, str, RegisterStep]]:
    return [(position, point, steps[position]) for position, point, *_ in pack if position in steps] if steps else []


def _by_size(items: list[tuple[int, bytes]]) -> Iterator[list[tuple[int, bytes]]]:
    start = size = 0
    for end, (_, json) in enumerate(items, 1):
        size += len(json)
        if size > _BYTES_PER_PACK or end == len(items):
            yield items[start:end]
            start, size = end, 0

"""Intake's pure half: raw input records in; packed journal records, routed by point, and rejects out."""

from collections.abc import Iterator, Sequence
from typing import Literal

from gridbill.intake.batch import FUTURE_TOLERANCE_MS, Batch, InputRecord, Packed
from gridbill.intake.reading_packs import ReadingPacker
from gridbill.intake.rejects import reject_for
from gridbill.intake.validation import validate
from gridbill.messages import Command, Contract, Reject, Sample
from gridbill.metering.samples import Dials, dials_of, message_of
from gridbill.stored import journal
from gridbill.stored.journal import POSITION_BITS, BadSample, encode, partition_of

InputKind = Literal["readings", "contracts", "commands", "samples"]
MAX_MESSAGE_BYTES = 100_000
# These keep a journal record under Kafka's default limit of 1 MiB.
_BYTES_PER_PACK = 200_000
_SAMPLES_PER_PACK, _BAD_SAMPLES_PER_PACK = 1000, 30


class Packer:
    def __init__(self, partitions: int) -> None:
        self._partitions = partitions
        self._readings = ReadingPacker(partitions)

    def pack(
        self, kind: InputKind, topic: str, partition: int, records: Sequence[InputRecord], now_ms: int
    ) -> Iterator[Packed]:
        """`records` are consecutive records of one input partition. Deliver each portion before the next."""
        batch = Batch(topic, partition, records, now_ms)
        if kind == "samples":
            return iter([self._samples(batch)])
        return self._readings.portions(batch) if kind == "readings" else iter([self._messages(kind, batch)])

    def _samples(self, batch: Batch) -> Packed:
        routed: list[list[list[tuple[int, str, Dials | BadSample]]]] = [[] for _ in range(self._partitions)]
        bad_counts = [0] * self._partitions  # in each partition's last pack
        for place, value in batch:
            for index, found in validate(Sample, place, value):
                position, point = place[2] << POSITION_BITS | index, found.point or ""
                number, sample = partition_of(point, self._partitions), _sample(found, batch.now_ms)
                packs = routed[number]
                if not packs or len(packs[-1]) >= _SAMPLES_PER_PACK or bad_counts[number] >= _BAD_SAMPLES_PER_PACK:
                    packs.append([])
                    bad_counts[number] = 0
                packs[-1].append((position, point, sample))
                bad_counts[number] += isinstance(sample, BadSample)
        return Packed([[encode(journal.Samples(batch.origin(pack), pack)) for pack in packs] for packs in routed], [])

    def _messages(self, kind: InputKind, batch: Batch) -> Packed:
        routed: list[list[tuple[int, bytes]]] = [[] for _ in range(self._partitions)]
        rejects: list[Reject] = []
        model: type[Contract | Command] = Contract if kind == "contracts" else Command
        for place, value in batch:
            for index, message in validate(model, place, value):
                if isinstance(message, Reject):
                    rejects.append(message)
                    continue
                item = place[2] << POSITION_BITS | index, message.model_dump_json(exclude_defaults=True).encode()
                if len(item[1]) > MAX_MESSAGE_BYTES:
                    text = f"the row is over {MAX_MESSAGE_BYTES} bytes"
                    rejects.append(reject_for(place, index, "too_large", text, item[1], message.point))
                elif isinstance(message, Contract):
                    routed[partition_of(message.point, self._partitions)].append(item)
                else:
                    for items in routed:
                        items.append(item)
        pack_type = journal.Contracts if kind == "contracts" else journal.Commands
        return Packed(
            [[encode(pack_type(batch.origin(pack), pack)) for pack in _by_size(each)] for each in routed], rejects
        )


def _sample(found: Sample | Reject, now_ms: int) -> Dials | BadSample:
    if isinstance(found, Reject):
        return BadSample(found.reason, found.message, found.payload)
    dials = dials_of(found)
    if dials.at_ms > now_ms + FUTURE_TOLERANCE_MS:
        message = "at: is in the future; check the device's clock and time zone"
        return BadSample("future", message, message_of(found.point, dials).decode())
    return dials


def _by_size(items: list[tuple[int, bytes]]) -> Iterator[list[tuple[int, bytes]]]:
    start = size = 0
    for end, (_, json) in enumerate(items, 1):
        size += len(json)
        if size > _BYTES_PER_PACK or end == len(items):
            yield items[start:end]
            start, size = end, 0

"""The journal's records: everything that can change a partition's state, time included.

A record is one format byte and a MessagePack array. Fields may be added at the end, with a default.
"""

import zlib
from typing import Literal, TypeAlias

import msgspec

from gridbill.errors import UserError
from gridbill.messages.reject import RejectReason
from gridbill.metering.cells import Cell
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.samples import Dials

FORMAT = 1
# A position orders everything that came from one input partition: the record's offset, then the item within it.
POSITION_BITS = 26


class _Record(msgspec.Struct, array_like=True, tag=True, gc=False):
    pass


class Origin(msgspec.Struct, array_like=True, gc=False):
    """The input partition that a pack came from."""

    topic: str
    partition: int
    taken_ms: int
    # Kafka's timestamps, which tell a repeat from a new record at an offset that the log has lost and used again.
    first_stamp_ms: int
    latest_stamp_ms: int
    leaps: list[tuple[int, int]] = msgspec.field(default_factory=list)  # where they leap: a row's index, its stamp


class Readings(_Record, tag=1):
    origin: Origin
    rows: list[tuple[int, str, int, Cell]]  # position, point, quarter, cell
    steps: list[tuple[int, str, RegisterStep]] = msgspec.field(default_factory=list)  # each at its first row's position


class Contracts(_Record, tag=2):
    origin: Origin
    rows: list[tuple[int, bytes]]  # position, JSON


class Commands(_Record, tag=3):
    origin: Origin
    rows: list[tuple[int, bytes]]  # position, JSON


class Mark(_Record, tag=4):
    """All that these input partitions held at `at_ms` stands in the journal before this record."""

    at_ms: int
    sources: list[str]
    source_count: int  # of all input partitions, whoever reads them
    # Counted apart, since a worker may be unable to read samples.
    sample_sources: list[str] = msgspec.field(default_factory=list)
    sample_source_count: int = 0


class Rules(_Record, tag=5):
    at_ms: int
    packed: bytes


class Nudge(_Record, tag=6):
    """Go on with work that is due. Work is done in small portions, so that readings pass between them."""


class Follow(_Record, tag=7):
    """`follower` needs the contracts and readings of `point`."""

    point: str
    follower: str


class PeerNews(_Record, tag=8):
    """For `point`: the contracts of `peer` and perhaps one month of its imports, as of `version`."""

    point: str
    peer: str
    version: int
    contracts: list[bytes]
    month: str | None
    imports: bytes


class Restore(_Record, tag=9):
    """A part of a backup. Every partition gets each `step` before any gets the next."""

    id: str
    step: Literal["load", "open", "link"]
    at_ms: int
    series: str
    entries: list[tuple[bytes, bytes]]  # keys and values of the state


class BadSample(msgspec.Struct, array_like=True, tag=2, gc=False):
    """It goes through the journal, where the rejects of each point can be rationed alike in every replay."""

    reason: RejectReason
    message: str
    payload: str


class Samples(_Record, tag=10):
    origin: Origin
    rows: list[tuple[int, str, Dials | BadSample]]  # position, point or "" if it names none, sample


# At the group's committed offset or the end of the last span; at the log's start, for want of either or since they
# have expired; or at its start since the log no longer holds what was read from it.
SpanStart = Literal["continued", "log_start", "rewritten"]


class Span(msgspec.Struct, array_like=True, gc=False):
    source: str
    start: int
    end: int
    began: SpanStart


class Taken(_Record, tag=11):
    """These offsets of the input stand in the journal before this record. Intake commits none until it has said so."""

    at_ms: int
    spans: list[Span]


Pack: TypeAlias = Readings | Samples | Contracts | Commands
Record: TypeAlias = Pack | Mark | Taken | Rules | Nudge | Follow | PeerNews | Restore
_encode = msgspec.msgpack.Encoder().encode
_decode = msgspec.msgpack.Decoder(Record).decode


def partition_of(point: str, partitions: int) -> int:
    """Part of the stored format: a point's state lives on this partition for good."""
    return zlib.crc32(point.encode()) % partitions


def time_ms_of(record: Record) -> int:
    """When it was made; 0 for one that does not say. Applying it moves `Head.now_ms` at least this far."""
    if isinstance(record, Pack):
        return record.origin.taken_ms
    return record.at_ms if isinstance(record, Mark | Taken | Rules | Restore) else 0


def encode(record: Record) -> bytes:
    return bytes([FORMAT]) + _encode(record)


def decode(value: bytes) -> Record:
    if value[:1] != bytes([FORMAT]):
        raise UserError("the journal holds a record that a newer gridbill wrote, or that is not gridbill's: upgrade")
    record: Record = _decode(memoryview(value)[1:])
    return record

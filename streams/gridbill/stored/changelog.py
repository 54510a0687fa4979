"""Checkpoints that are whole or void on a log without transactions, and that shut out a former owner.

A checkpoint is its changed keys followed by a seal. The seal names the offset that it must land on, so it is valid
only if nobody else wrote since its writer last read the log. Writer and reader both see that from the record alone.

Records after the last valid seal are void. The next checkpoint writes their keys again with the true values, so
that everything before a valid seal can simply be applied in order, also after compaction.
"""

import zlib
from collections.abc import Callable, Mapping

import msgspec

from gridbill.errors import UserError

FORMAT = 1
SEAL_PREFIX = b"\0"
# Compaction leaves one seal for this many offsets, which bounds what a reader must hold back.
_OFFSETS_PER_SEAL_KEY = 50_000

Changes = dict[bytes, bytes | None]


class Seal(msgspec.Struct, array_like=True, frozen=True):
    format: int = FORMAT
    offset: int = -1
    previous: int = -1  # the offset of the valid seal before this one
    digest: int = 0  # of every key and value in the state

    def record(self) -> tuple[bytes, bytes]:
        return SEAL_PREFIX + str(self.offset // _OFFSETS_PER_SEAL_KEY).encode(), msgspec.msgpack.encode(self)


def read_seal(value: bytes) -> Seal:
    if (found := msgspec.msgpack.decode(value)[0]) != FORMAT:
        raise UserError(f"the changelog has format {found}, which this gridbill cannot read: upgrade")
    return msgspec.msgpack.decode(value, type=Seal)


def digest_after(digest: int, changes: Mapping[bytes, bytes | None], old_value: Callable[[bytes], bytes | None]) -> int:
    """A sum of checksums: it follows the state at the cost of the change, and ignores the order of writes."""
    crc = zlib.crc32
    for key, value in changes.items():
        seed = crc(key)
        if (old := old_value(key)) is not None:
            digest -= crc(old, seed)
        if value is not None:
            digest += crc(value, seed)
    return digest % 2**64


class Replay:
    """Sorts a changelog's records, given in order, into the committed and the void."""

    def __init__(self, start: int) -> None:
        self.end = start
        self.seal: Seal | None = None  # the last valid one seen
        self.committed: Changes = {}  # the caller may empty this whenever it likes
        self.void: Changes = {}
        self._latest_cited = -1

    def feed(self, offset: int, key: bytes, value: bytes | None) -> None:
        self.end = offset + 1
        if not key.startswith(SEAL_PREFIX):
            self.void[key] = value
        elif value is not None:
            seal = read_seal(value)
            self._latest_cited = max(self._latest_cited, seal.previous)
            if seal.offset == offset:
                self.committed.update(self.void)
                self.seal, self.void = seal, {}

    def matches(self, digest: int) -> bool:
        """Whether a state with this digest is the one that the log describes, and the log has lost no seal."""
        seal = self.seal or Seal()
        return seal.digest == digest and seal.offset >= self._latest_cited


def sealed(
    changes: Changes, void_keys: set[bytes], last: Seal, end: int, value_of: Callable[[bytes], bytes | None]
) -> tuple[list[tuple[bytes, bytes | None]], Seal]:
    """The records of a checkpoint that is to start at offset `end`, and its seal."""
    records = [*changes.items(), *((key, value_of(key)) for key in void_keys - changes.keys())]
    seal = Seal(FORMAT, end + len(records), last.offset, digest_after(last.digest, changes, value_of))
    return [*records, seal.record()], seal

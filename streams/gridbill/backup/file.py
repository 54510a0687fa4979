"""The backup's format: a title line, a zlib stream of items, and the SHA-256 of all before it.

An item is its length in four bytes, then a MessagePack array of a kind, a key and a value. Users keep these files for
years, so every later release must read them.
"""

import hashlib
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Literal

import msgspec

from gridbill.errors import UserError

FORMAT = 1
# The state's entries, less all that names an offset or a partition; documents, by point; the notifier's deliveries.
Kind = Literal["state", "document", "delivery"]
Item = tuple[Kind, bytes, bytes]
_TITLE = b"gridbill backup "
_CHUNK_BYTES = 1 << 20
_SUM_BYTES = 32
_decode_item = msgspec.msgpack.Decoder(Item).decode


class BackupWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._sum = hashlib.sha256()
        self._packer = zlib.compressobj(3)
        self._write(_TITLE + f"{FORMAT}\n".encode())

    def add(self, kind: Kind, key: bytes, value: bytes) -> None:
        item = msgspec.msgpack.encode((kind, key, value))
        self._write(self._packer.compress(len(item).to_bytes(4) + item))

    def finish(self) -> None:
        self._write(self._packer.flush())
        self._file.write(self._sum.digest())
        self._file.flush()
        os.fsync(self._file.fileno())

    def _write(self, content: bytes) -> None:
        self._sum.update(content)
        self._file.write(content)


class BackupFile:
    """Checked whole when it is opened, before any of it is used."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with _opened(path) as file:
            if not (title := file.readline(100)).startswith(_TITLE):
                raise UserError(f"{path}: is not a gridbill backup")
            if (version := title.removeprefix(_TITLE).strip()).isdigit() and int(version) > FORMAT:
                raise UserError(f"{path}: has format {int(version)}, from a newer gridbill: upgrade this one")
            self._start, self._end, found = len(title), path.stat().st_size - _SUM_BYTES, hashlib.sha256(title)
            for chunk in self._chunks(file):
                found.update(chunk)
            if file.read() != found.digest():
                raise UserError(f"{path}: is damaged or cut short: it does not match its checksum")
        self.checksum = found.hexdigest()

    def items(self, kind: Kind) -> Iterator[tuple[bytes, bytes]]:
        unpacker, pending = zlib.decompressobj(), b""
        with _opened(self._path) as file:
            for chunk in self._chunks(file):
                pending, start = pending + unpacker.decompress(chunk), 0
                while start + 4 <= len(pending) and (
                    end := start + 4 + int.from_bytes(pending[start : start + 4])
                ) <= len(pending):
                    found, key, value = _decode_item(pending[start + 4 : end])
                    if found == kind:
                        yield key, value
                    start = end
                pending = pending[start:]

    def _chunks(self, file: BinaryIO) -> Iterator[bytes]:
        file.seek(self._start)
        while chunk := file.read(max(min(_CHUNK_BYTES, self._end - file.tell()), 0)):
            yield chunk


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise UserError(f"{path}: cannot read it: {error.strerror}") from None

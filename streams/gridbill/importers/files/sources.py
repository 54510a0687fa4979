"""From a path to plain files on disk that can be read twice: unpacks archives, drains pipes and holds sizes."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from gridbill.importers.report import Unreadable

MIB = 2**20
MAX_FILE_MIB = 512
MAX_MEMBERS = 10_000
ZIP_MAGIC = b"PK\x03\x04"
_GZIP_MAGIC = b"\x1f\x8b"
# zipfile raises RuntimeError for a password or an unknown compression.
ARCHIVE_ERRORS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError)


@dataclass(frozen=True)
class Source:
    name: str  # as the user knows it
    path: Path

    def head(self, size: int) -> bytes:
        with self.path.open("rb") as file:
            return file.read(size)


def check_size(size: int, limit_mib: int, subject: str = "is") -> None:
    if size > limit_mib * MIB:
        raise Unreadable(f"{subject} larger than the limit of {limit_mib} MiB; split it into several files")


@contextmanager
def sources_in(path: Path) -> Iterator[list[Source]]:
    """The file itself, or the files that it packs."""
    with TemporaryDirectory(prefix="gridbill-") as scratch:
        try:
            sources = _unpacked(path, Path(scratch))
        except ARCHIVE_ERRORS as error:
            raise Unreadable(f"is a damaged or locked archive or workbook: {error}") from None
        except OSError as error:
            raise Unreadable(f"cannot be read: {error.strerror}") from None
        yield sources


def _unpacked(path: Path, scratch: Path) -> list[Source]:
    source = Source(str(path), path)
    if not path.is_file():
        with path.open("rb") as pipe:
            source = Source(source.name, _copy(pipe, scratch / "piped", "is"))
    check_size(source.path.stat().st_size, MAX_FILE_MIB)
    magic = source.head(4)
    if magic.startswith(_GZIP_MAGIC):
        with gzip.open(source.path) as packed:
            return [Source(source.name, _copy(packed, scratch / "unpacked", "unpacks"))]
    return _members(source, scratch) if magic == ZIP_MAGIC else [source]


def _members(source: Source, scratch: Path) -> list[Source]:
    with zipfile.ZipFile(source.path) as archive:
        names = archive.namelist()
        if "mimetype" in names:
            raise Unreadable("is an OpenDocument file; save it as .xlsx or CSV")
        if "[Content_Types].xml" in names:
            return [source]
        if len(names) > MAX_MEMBERS:
            raise Unreadable(f"holds more than {MAX_MEMBERS:,} files")
        # zipfile gives no more than a member declares.
        check_size(sum(member.file_size for member in archive.infolist()), MAX_FILE_MIB, "unpacks")
        sources = []
        for index, name in enumerate(sorted(names)):
            if not name.endswith(("/", ".DS_Store")) and not name.startswith("__MACOSX/"):
                with archive.open(name) as member:
                    sources.append(Source(f"{source.name}/{name}", _copy(member, scratch / str(index), "unpacks")))
    if not sources:
        raise Unreadable("is an archive with no file in it")
    return sources


def _copy(stream: IO[bytes] | BufferedIOBase, target: Path, subject: str) -> Path:
    with target.open("wb") as file:
        while chunk := stream.read(MIB):
            file.write(chunk)
            check_size(file.tell(), MAX_FILE_MIB, subject)
    return target

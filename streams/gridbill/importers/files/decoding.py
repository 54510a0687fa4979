"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TextIO

from gridbill.importers.files.sources import MIB, Source
from gridbill.importers.report import Unreadable

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LETTERS = "áäčďéěíĺľňóôŕřšťúůýžöőüűßâçëîłńśźżćę"
# Another code page, read as Windows-1250, soon shows a sign or a run of accents that no Central European text has.
_NOT_WINDOWS_1250 = re.compile(f"[^\0-\x7f{_LETTERS}\xa0€§°×–—„“”‘’‚…•·®™]|[{_LETTERS}]{{6}}", re.IGNORECASE)
_UTF8_LETTER = re.compile(rb"[a-z][\xc3-\xc5][\x80-\xbf]|[\xc3-\xc5][\x80-\xbf][a-z]")
_ADVICE = "save it as UTF-8, or name its encoding with --encoding"


@dataclass(frozen=True)
class Text:
    source: Source
    encoding: str

    def open(self) -> TextIO:
        return self.source.path.open(encoding=self.encoding, newline="")

    @property
    def encoding_name(self) -> str:
        return self.encoding.upper().removesuffix("-SIG").replace("CP12", "Windows-12")


def text_encoding_named(name: str) -> str:
    try:
        "text".encode(name)  # Not every codec is for text.
    except LookupError:
        raise ValueError("must be an encoding such as utf-8, windows-1250 or iso-8859-2") from None
    return codecs.lookup(name).name


def text_of(source: Source, fallback: str | None) -> Text:
    """The file with an encoding that decodes all of it. The fallback is for what is not Unicode."""
    head = source.head(4096)
    marked = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None) or _unmarked_utf16(head)
    if not marked and (head.startswith(b"%PDF") or len(re.findall(rb"[\1-\x08\x0e-\x19]", head)) > len(head) / 50):
        raise Unreadable("is not a table, a workbook, JSON or XML")
    encoding = marked or "utf-8"
    line = _undecodable_line(source, encoding)
    if line and not marked:
        if not fallback:
            _check_windows_1250(source, line)
        encoding = fallback or "cp1250"
        line = _undecodable_line(source, encoding)
    text = Text(source, encoding)
    if line:
        raise Unreadable(f"line {line} is not valid {text.encoding_name}; {_ADVICE}", option="encoding")
    return text


def _unmarked_utf16(head: bytes) -> str | None:
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 3 else None


def _chunks(source: Source) -> Iterator[bytes]:
    with source.path.open("rb") as file:
        while chunk := file.read(MIB):
            yield chunk


def _undecodable_line(source: Source, encoding: str) -> int | None:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for chunk in _chunks(source):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return line
    return None


def _check_windows_1250(source: Source, line: int) -> None:
    for chunk in _chunks(source):
        if not chunk.isascii() and (
            _UTF8_LETTER.search(chunk) or _NOT_WINDOWS_1250.search(chunk.decode("cp1250", "replace"))
        ):
            raise Unreadable(f"line {line} is not UTF-8, nor is the file Windows-1250; {_ADVICE}", option="encoding")

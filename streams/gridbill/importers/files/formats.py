"""Tells a file's format from its content, since extensions lie."""

import re
from collections.abc import Callable

from gridbill.importers.files.decoding import Text, text_encoding_named, text_of
from gridbill.importers.files.records import Records
from gridbill.importers.files.sources import ZIP_MAGIC, Source
from gridbill.importers.files.tables import Cells, Table, delimited
from gridbill.importers.report import Unreadable

_XLS_MAGIC = b"\xd0\xcf\x11\xe0"
_PREAMBLE = re.compile(r"(?:\s+|(?:#|//|```)[^\r\n]*)*")
_JSON = re.compile(r'[\[\s]*(\{\s*["}]|\]|$)')


def content_of(
    source: Source, encoding: str | None, known_cells: Callable[[Cells], int]
) -> list[Table] | Records | Text:
    """A workbook's sheets, a CSV file's one table, the records of JSON or YAML, or the text of XML."""
    if source.head(4) in (ZIP_MAGIC, _XLS_MAGIC):
        from gridbill.importers.files.workbooks import sheets_of

        if sheets := sheets_of(source):
            return sheets
        raise Unreadable("is empty")
    text = text_of(source, encoding or _declared_encoding(source))
    with text.open() as file:
        head = file.read(65536)
    start = _PREAMBLE.sub("", head, count=1)
    if not start and len(head) < 65536:
        raise Unreadable("is empty")
    if start.startswith("<"):
        return text
    if source.name.lower().endswith((".yaml", ".yml")):
        return Records(text, "YAML")
    if start and _JSON.match(start):
        return Records(text, "JSON")
    if re.match(r"(---\s+)?(- +\{?\w+:|\[?\s*\{|contracts:)", start):
        return Records(text, "YAML")
    return [delimited(text, known_cells)]


def _declared_encoding(source: Source) -> str | None:
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)["']""", source.head(200).lower())
    try:
        return text_encoding_named(declared[1].decode()) if declared else None
    except ValueError:
        raise Unreadable(
            "declares an unknown encoding; name the right one with --encoding", option="encoding"
        ) from None

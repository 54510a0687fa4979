"""A look inside an .xlsx for two things that calamine does not guard against.

It sets memory aside for a sheet's whole rectangle, however few cells are filled, and it reads #REF! as an empty cell.
"""

import re
import zipfile
from collections.abc import Iterator
from typing import TypeAlias

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, fromstring

from gridbill.importers.files.sources import MIB, Source, check_size
from gridbill.importers.report import Unreadable

Spoilt: TypeAlias = dict[int, dict[int, str]]  # a formula's error, by row and column from 0
MAX_SHEET_CELLS = 20_000_000
_FAR_CELL = re.compile(rb'r="[A-Z](?:[A-Z]|[7-9][0-9]{5}|[0-9]{7})')  # Up to Z699999 a sheet is within the limit.
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})([0-9]{1,9})"[^<>/]*>')
_SPOILT_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})([0-9]{1,9})"[^<>]*\bt="e"[^<>/]*>(?:<f[^<>]*>(?:[^<]*</f>)?)?<v>([^<]*)'
)


def survey(source: Source, limit_mib: int) -> dict[str, Spoilt]:
    """The spoilt cells of each sheet. Refuses a workbook that is too large."""
    with zipfile.ZipFile(source.path) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), limit_mib, "unpacks")
        odd = [name for name in archive.namelist() if any(map(_is_odd, _chunks(archive, name)))]
        by_part = {name: _surveyed(_chunks(archive, name)) for name in odd}
        if not any(by_part.values()):
            return {}
        try:
            return {sheet: by_part.get(part_name, {}) for sheet, part_name in _sheet_parts(archive)}
        except (KeyError, ParseError, DefusedXmlException):
            raise Unreadable("is a damaged workbook: its list of sheets cannot be read") from None


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as part:
        chunk = b""
        while more := part.read(MIB):
            yield (chunk := chunk[-16384:] + more)  # A cell may lie across two chunks.


def _is_odd(chunk: bytes) -> bool:
    return b't="e"' in chunk or bool(_FAR_CELL.search(chunk))


def _surveyed(chunks: Iterator[bytes]) -> Spoilt:
    spoilt: Spoilt = {}
    height = width = 0
    for chunk in chunks:
        if found := _FILLED_CELL.findall(chunk):
            height = max(height, *(int(row) for _, row in found))
            width = max(width, *map(_column_number, {letters for letters, _ in found}))
        if height * width > MAX_SHEET_CELLS:
            raise Unreadable(
                f"has a sheet that spans more than {MAX_SHEET_CELLS:,} cells; "
                "delete what lies far from the table, or save it as CSV"
            )
        for letters, row, error in _SPOILT_CELL.findall(chunk):
            spoilt.setdefault(int(row) - 1, {})[_column_number(letters) - 1] = error.decode(errors="replace")
    return spoilt


def _column_number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * int(26**place) for place, code in enumerate(reversed(letters)))


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and the name of the part that holds it."""
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for name, link_id in sheet.attrib.items():
            if name.endswith("}id"):
                target = targets[link_id]
                yield sheet.attrib["name"], target[1:] if target.startswith("/") else f"xl/{target}"

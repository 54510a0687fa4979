"""The marks beside a value: how far it can be trusted, its tariff band and its version."""

import re
from collections.abc import Mapping

from gridbill.importers.cells.words import by_alias, clean, is_nothing, key_of, quoted, words_of
from gridbill.importers.report import Unreadable
from gridbill.messages.reading import MAX_VERSION
from gridbill.metering.cells import NO_BAND, NT, VT
from gridbill.vocabulary.columns import STATUSES

_BANDS = by_alias({"VT": "vysoká tarifa, high", "NT": "nízka tarifa, low", "none": "jt"})


def status_of(cell: str, told: Mapping[str, str]) -> str:
    """measured, estimated or missing."""
    if meaning := told.get(key_of(cell) or clean(cell)):
        return meaning
    if clean(cell) in ("", "-"):
        return "measured"
    for meaning, pattern in STATUSES.items():
        if pattern.search(words_of(cell)):
            return meaning
    advice = "say what it means with --status WORD=measured, =estimated or =missing"
    choices = [f"{clean(cell)}={meaning}" for meaning in STATUSES]
    raise Unreadable(f"the status {quoted(cell)} is not known; {advice}", "", "statuses", choices)


def band_of(cell: str) -> int:
    name = "none" if is_nothing(cell) else _BANDS.get(key_of(cell))
    if name is None:
        raise Unreadable(f"{quoted(cell)} is not a band: VT or NT")
    return {"VT": VT, "NT": NT}.get(name, NO_BAND)


def version_of(cell: str) -> int:
    found = re.fullmatch(r"[vV]?([0-9]{1,16})([.,]0*)?", "0" if is_nothing(cell) else clean(cell))
    if not found or int(found[1]) > MAX_VERSION:
        raise Unreadable(f"{quoted(cell)} is not a version: a whole number from 0")
    return int(found[1])

"""A month's readings as a table that a spreadsheet opens in the reader's language, and that `gridbill send` takes."""

import csv
import io

import msgspec

from gridbill.billing.state.replies import MonthCells
from gridbill.messages.party import Language
from gridbill.messages.reading import CHANNELS
from gridbill.metering.calendar import month_named, start_of
from gridbill.metering.cells import NT, from_micro, is_estimated


def render_readings(packed: bytes, language: Language) -> tuple[str, bytes]:
    """The month's name, and the file. Nothing in it is a user's text."""
    stored = msgspec.msgpack.decode(packed, type=MonthCells)
    cells = {
        quarter: cell for quarter, cell in enumerate(stored.cells, month_named(stored.month).first_quarter) if cell
    }
    channels = [index for index in range(4) if not index or any(cell[index] is not None for cell in cells.values())]
    banded = any(cell[4] and cell[4][0] for cell in cells.values())
    separator, mark = (";", ",") if language == "sk" else (",", ".")
    text = io.StringIO()
    table = csv.writer(text, delimiter=separator)
    table.writerow(["start", *(CHANNELS[index] for index in channels), *["band"] * banded, "quality"])
    for quarter, cell in cells.items():
        micros = [cell[:4][index] for index in channels]
        band = cell[4][0] if cell[4] else 0
        table.writerow(
            [
                start_of(quarter).isoformat(timespec="minutes"),
                *("" if micro is None else f"{from_micro(micro):f}".replace(".", mark) for micro in micros),
                *[(band and ("NT" if band == NT else "VT")) or ""] * banded,
                "estimated" if is_estimated(cell) else "measured",
            ]
        )
    return stored.month, text.getvalue().encode()

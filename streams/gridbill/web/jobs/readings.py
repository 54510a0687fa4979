"""A month's readings as a table that a spreadsheet opens in the reader's language, and that `gridbill send` takes."""

import csv
import io

import msgspec

from gridbill.billing.state.replies import MonthCells
from gridbill.messages.party import Language
from gridbill.messages.reading import CHANNELS
from gridbill.metering.calendar import month_named, start_of
from gridbill.metering.cells import NT, from_micro, is_estimated

_SLOVAK = {
    "start": "Začiatok",
    "import_kwh": "Odber (kWh)",
    "export_kwh": "Dodávka (kWh)",
    "inductive_kvarh": "Jalový odber (kVArh)",
    "capacitive_kvarh": "Jalová dodávka (kVArh)",
    "band": "Pásmo",
    "quality": "Kvalita",
    "measured": "namerané",
    "estimated": "odhad",
}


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
    words = _SLOVAK if language == "sk" else {}
    header = ["start", *(CHANNELS[index] for index in channels), *["band"] * banded, "quality"]
    table.writerow(words.get(name, name) for name in header)
    for quarter, cell in cells.items():
        micros = [cell[:4][index] for index in channels]
        band, quality = cell[4][0] if cell[4] else 0, "estimated" if is_estimated(cell) else "measured"
        table.writerow(
            [
                start_of(quarter).isoformat(timespec="minutes"),
                *("" if micro is None else f"{from_micro(micro):f}".replace(".", mark) for micro in micros),
                *[(band and ("NT" if band == NT else "VT")) or ""] * banded,
                words.get(quality, quality),
            ]
        )
    return stored.month, text.getvalue().encode("utf-8-sig" if words else "utf-8")  # Excel needs the mark for č.

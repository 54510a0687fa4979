"""OKTE's MSCONS messages in XML, as a table."""

import re
from collections.abc import Iterator
from itertools import chain
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from gridbill.importers.cells.words import Typed, quoted
from gridbill.importers.files.decoding import Text
from gridbill.importers.files.tables import Table
from gridbill.importers.report import Unreadable

# The other series are energy sharing, which does not change what crossed the meter.
_CHANNELS = {"PS15": "import", "PM15": "export"}
_UNITS = {"KWT": "kW", "KWH": "kWh", "MAW": "MW", "MWH": "MWh"}
_START, _END, _MEASURED = "158", "159", "136"
_VERSION = re.compile(r"_V([0-9]{1,6})(?![0-9])", re.IGNORECASE)


def as_table(text: Text) -> Table:
    """A row for each QTY of the series PS15 and PM15."""
    file_name, series, found = text.source.name.replace("\\", "/").rpartition("/")[2], set(), []
    for quantity, seen in _quantities(text):
        series.add(name := seen.get("ITEM_NUMBER", ""))
        if name in _CHANNELS:
            times = {_text(time, "DATUMQUALIFIER"): _text(time, "DATUM") for time in quantity.iter("DTM")}
            status, value = _text(quantity, "QUANTITY_QUALIFIER"), Typed(_text(quantity, "QUANTITY").replace(",", "."))
            # V1 is the first issue, and so version 0 like any reading that names none.
            version = max([1, *map(int, _VERSION.findall(f"{file_name} {seen.get('DOCUMENTNUMBER', '')}"))]) - 1
            row = [seen.get("PLACE_ID", ""), times.get(_START, ""), times.get(_END, ""), str(version)]
            row += ["" if status == _MEASURED else status]
            found.append((row, f"{_CHANNELS[name]} {_UNITS.get(seen.get('unit', ''), '')}", value))
    if not found:
        raise Unreadable(f"has neither series PS15 nor PM15, only: {', '.join(map(quoted, sorted(series))) or 'none'}")
    names, unread = sorted({name for _, name, _ in found}), ", ".join(sorted(series - _CHANNELS.keys()))
    rows = [[*row, *(value if name == own else "" for name in names)] for row, own, value in found]
    header = ["point", "from", "to", "version", "status", *names]
    return Table(lambda: chain([header], rows), "XML" + f"; not read: {unread}" * bool(unread), of_records=True)


def _quantities(text: Text) -> Iterator[tuple[Element, dict[str, str]]]:
    """Each QTY, dropped from the tree once it is read, with the text of the tags before it."""
    parents: list[Element] = []
    seen: dict[str, str] = {}
    with text.open() as file:
        try:
            for event, element in iterparse(file, ("start", "end")):
                tag = element.tag = element.tag.rpartition("}")[2].upper()
                if event == "start":
                    if not parents and not tag.startswith("MSCONS"):
                        raise Unreadable(f"is <{tag.lower()}> markup, not OKTE's MSCONS; save it as .xlsx or CSV")
                    if tag == "LIN":
                        seen.pop("unit", None)
                    parents.append(element)
                    continue
                parents.pop()
                content = (element.text or "").strip()
                if tag == "QTY":
                    yield element, seen
                elif tag == "MEASURMENT_UNIT_QUALIFIER":  # OKTE's spelling
                    seen.setdefault("unit", content.upper())
                elif tag in ("ITEM_NUMBER", "PLACE_ID", "DOCUMENTNUMBER"):
                    seen[tag] = content if tag == "PLACE_ID" else content.upper()
                if parents and not any(parent.tag == "QTY" for parent in parents[-2:]):
                    parents[-1].remove(element)
        except DefusedXmlException:
            raise Unreadable("declares XML entities, which no meter file needs; it is refused") from None
        except ParseError as error:
            raise Unreadable(f"is not well-formed XML: {error}") from None


def _text(parent: Element, tag: str) -> str:
    return (parent.findtext(tag) or "").strip()

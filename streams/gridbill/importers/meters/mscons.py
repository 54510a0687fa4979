"""OKTE's MSCONS messages in XML."""

import re
from collections.abc import Iterator
from decimal import Decimal
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from gridbill.importers.cells.headers import UNITS, Unit
from gridbill.importers.cells.numbers import Numbers
from gridbill.importers.cells.points import Points
from gridbill.importers.cells.stamps import Stamps
from gridbill.importers.cells.statuses import status_of
from gridbill.importers.cells.words import is_nothing, quoted
from gridbill.importers.files.decoding import Text
from gridbill.importers.meters.clock_changes import Timeline, quarter_at
from gridbill.importers.meters.collector import Collector, Destination
from gridbill.importers.meters.repeats import Repeats
from gridbill.importers.meters.steps import Step
from gridbill.importers.meters.values import Amount, in_kilo
from gridbill.importers.options import Options
from gridbill.importers.report import Report, Unreadable

# The other series are energy sharing, which does not change what crossed the meter.
_CHANNELS = {"PS15": "import", "PM15": "export"}
_UNITS = {"KWT": "kw", "KWH": "kwh", "MAW": "mw", "MWH": "mwh"}
_START, _END, _MEASURED = "158", "159", "136"
_VERSION = re.compile(r"_V([0-9]{1,6})(?![0-9])", re.IGNORECASE)


class Mscons:
    def __init__(self, text: Text, options: Options, report: Report, to: Destination) -> None:
        self._text, self._options, self._report = text, options, report
        self._collector, self._repeats = Collector(to, report), Repeats()
        self._points, self._timeline, self._stamps = (
            Points(report, options.point),
            Timeline(options.time_zone),
            Stamps(),
        )
        self._numbers = Numbers(tuple, usual_marks=".,", told_mark=None)
        self._latest: dict[str, str] = {}  # the text of each tag, as last seen

    def read(self) -> Collector:
        self._report.row_noun = "QTY"
        series: dict[str, Unit | None] = {}
        for count, quantity in enumerate(self._quantities(), 1):
            name = self._latest.get("ITEM_NUMBER", "").upper()
            series[name] = self._unit() if name in _CHANNELS else None
            if series[name]:
                with self._report.catching(count):
                    self._add(quantity, name)
        read = [f"{_CHANNELS[name]} in {unit.name} from {name}" for name, unit in series.items() if unit]
        if not read:
            raise Unreadable(f"has neither series PS15 nor PM15, only: {', '.join(map(quoted, series)) or 'none'}")
        self._collector.finish(spreads_occasionally=False)
        self._report.note(f"OKTE MSCONS, V{self._version() + 1}, with each interval's start and end")
        self._report.note(", ".join(read))
        if self._options.multiplier:
            self._report.note(f"multiplied by {self._options.multiplier:f}")
        if unread := [name for name, unit in series.items() if not unit]:
            self._report.note(f"not read: {', '.join(map(quoted, unread))}")
        return self._collector

    def _quantities(self) -> Iterator[Element]:
        """Each QTY, dropped from the tree once it is read."""
        parents: list[Element] = []
        with self._text.open() as file:
            try:
                for event, element in iterparse(file, ("start", "end")):
                    tag = element.tag = element.tag.rpartition("}")[2].upper()
                    if event == "start":
                        if not parents and not tag.startswith("MSCONS"):
                            raise Unreadable(f"is <{tag.lower()}> markup, not OKTE's MSCONS; save it as .xlsx or CSV")
                        if tag == "LIN":
                            self._latest.pop("unit", None)
                        parents.append(element)
                        continue
                    parents.pop()
                    if tag == "QTY":
                        yield element
                    elif tag == "MEASURMENT_UNIT_QUALIFIER":  # OKTE's spelling
                        self._latest.setdefault("unit", (element.text or "").strip().upper())
                    elif tag in ("ITEM_NUMBER", "PLACE_ID", "DOCUMENTNUMBER"):
                        self._latest[tag] = (element.text or "").strip()
                    if parents and not any(parent.tag == "QTY" for parent in parents[-2:]):
                        parents[-1].remove(element)
            except DefusedXmlException:
                raise Unreadable("declares XML entities, which no meter file needs; it is refused") from None
            except ParseError as error:
                raise Unreadable(f"is not well-formed XML: {error}") from None

    def _unit(self) -> Unit:
        code = self._latest.get("unit", "")
        if unit := UNITS.get(_UNITS.get(code) or self._options.unit or ""):
            return unit
        raise Unreadable(f"has the unknown unit {quoted(code)}; give --unit kWh for energy or --unit kW for mean power")

    def _version(self) -> int:
        """V1 is the first issue, and so version 0 like any reading that names none."""
        file_name = self._text.source.name.replace("\\", "/").rpartition("/")[2]
        found = _VERSION.findall(f"{file_name} {self._latest.get('DOCUMENTNUMBER', '')}")
        return max([1, *map(int, found)]) - 1

    def _add(self, quantity: Element, series: str) -> None:
        point = self._points[self._latest.get("PLACE_ID", "")]
        times = {_text(time, "DATUMQUALIFIER"): _text(time, "DATUM") for time in quantity.iter("DTM")}
        if _START not in times:
            raise Unreadable(f"has no start: a DTM with the qualifier {_START}")
        start = self._stamps.read(times[_START]).moment
        start_s = self._timeline.unix_s(start, (point, series))
        first, length = quarter_at(start_s), 1
        if _END in times:
            length = (
                quarter_at(self._timeline.end_unix_s(start, start_s, self._stamps.read(times[_END]).moment)) - first
            )
        if length < 1:
            raise Unreadable("the interval does not end after it starts")
        qualifier, value = _text(quantity, "QUANTITY_QUALIFIER"), _text(quantity, "QUANTITY")
        status = status_of(qualifier, {_MEASURED: "measured"} | self._options.statuses)
        if status != "missing" and not is_nothing(value):
            unit = self._unit()
            kilo = in_kilo(value, unit, self._numbers) * (self._options.multiplier or Decimal(1))
            amounts = {_CHANNELS[series]: Amount(kilo, unit.is_power, status == "estimated")}
            if self._repeats.is_new(step := Step(point, first, length, amounts, version=self._version())):
                self._collector.add(step)


def _text(parent: Element, tag: str) -> str:
    return (parent.findtext(tag) or "").strip()

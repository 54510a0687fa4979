"""Energy over one quarter-hour or many, and the rows that it becomes."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gridbill.importers.report import Unreadable
from gridbill.messages import Reading
from gridbill.messages.reading import CHANNELS, MAX_ENERGY, MAX_SPAN
from gridbill.metering.calendar import first_quarter_of, start_of
from gridbill.metering.cells import MICRO, NO_BAND, NT, VT, Row, from_micro, marks_by_channel, rows_of, to_micro

QUARTERS = range(first_quarter_of(date(2000, 1, 1)) + 4, first_quarter_of(date(2099, 1, 1)))  # as a Reading allows
SHORT_CHANNELS = tuple(name.partition("_")[0] for name in CHANNELS)


class Amount(NamedTuple):
    kilo: Decimal  # kWh or kVArh; as power, kW or kVAr
    is_power: bool = False
    quality: str = "measured"


class Step(NamedTuple):
    point: str
    first: int  # quarter
    length: int  # in quarter-hours
    amounts: dict[str, Amount]  # by channel: import, export, inductive, capacitive, import_vt, import_nt
    band: int = NO_BAND
    version: int = 0
    row: int = 0

    def micros(self) -> dict[str, int]:
        """The energy by channel, with the whole import and its NT part in place of the two bands."""
        micros = {
            channel: to_micro(amount.kilo * self.length / 4 if amount.is_power else amount.kilo)
            for channel, amount in self.amounts.items()
        }
        vt, nt = micros.pop("import_vt", None), micros.get("import_nt")
        if vt is not None or nt is not None:
            whole = micros.setdefault("import", (vt or 0) + (nt or 0))
            if max(vt or 0, nt or 0) > whole:
                raise Unreadable("one band's import is more than the whole import")
            micros.setdefault("import_nt", whole - (vt or 0))
        if max(micros.values()) >= MAX_ENERGY * MICRO:
            raise Unreadable(f"the energy is {MAX_ENERGY:,} kWh or more; is the unit or the multiplier wrong?")
        return micros


def rows_in(step: Step) -> Iterable[Row]:
    """A step longer than a quarter-hour is spread evenly, as the stream does it."""
    if step.length > MAX_SPAN.days * 96:
        raise Unreadable(f"the value covers more than {MAX_SPAN.days} days")
    if step.first not in QUARTERS or step.first + step.length not in QUARTERS:
        raise Unreadable("the time is outside the years 2000 to 2098")
    micros, band = step.micros(), step.band
    if step.length > 1:
        names = dict(zip(SHORT_CHANNELS, CHANNELS, strict=True), import_nt="import_nt_kwh")
        fields = {"point": step.point, "band": {VT: "VT", NT: "NT"}.get(band), "version": step.version}
        fields |= {"start": start_of(step.first).isoformat(), "end": start_of(step.first + step.length).isoformat()}
        return rows_of(Reading.model_validate(fields | {names[name]: from_micro(it) for name, it in micros.items()}))
    if "import_nt" in micros and micros["import"]:  # A quarter-hour has one band: that of its greater part.
        band = NT if 2 * micros["import_nt"] > micros["import"] else VT
    doubtful = {name.partition("_")[0]: it.quality for name, it in step.amounts.items() if it.quality != "measured"}
    qualities = tuple(doubtful.get(name, "measured") for name in SHORT_CHANNELS)
    drawn, fed, inductive, capacitive = map(micros.get, SHORT_CHANNELS)
    marks = marks_by_channel(NO_BAND if drawn is None else band, step.version, qualities)
    return [(step.point, step.first, (drawn, fed, inductive, capacitive, marks))]

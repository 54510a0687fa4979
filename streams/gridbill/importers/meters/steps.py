"""Energy over one quarter-hour or many, and the rows that it becomes."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from gridbill.importers.meters.clock_changes import QUARTERS
from gridbill.importers.meters.values import Amount
from gridbill.importers.report import Unreadable
from gridbill.messages import Reading
from gridbill.messages.reading import CHANNELS, MAX_ENERGY, MAX_SPAN
from gridbill.metering.calendar import start_of
from gridbill.metering.cells import MICRO, NO_BAND, NT, VT, Cell, Row, from_micro, marks_for, merge, rows_of, to_micro

SHORT_CHANNELS = tuple(name.partition("_")[0] for name in CHANNELS)


class Step(NamedTuple):
    point: str
    first: int  # quarter
    length: int  # in quarter-hours
    amounts: dict[str, Amount]  # by channel: import, export, inductive, capacitive, import_vt, import_nt
    band: int = NO_BAND
    version: int = 0


def rows_in(step: Step) -> Iterator[Row]:
    """A step longer than a quarter-hour is spread evenly and marked as estimated, as the stream does it."""
    if step.length > MAX_SPAN.days * 96:
        raise Unreadable(f"the value covers more than {MAX_SPAN.days} days")
    if step.first not in QUARTERS or step.first + step.length not in QUARTERS:
        raise Unreadable("the time is outside the years 2000 to 2098")
    micros = {
        channel: to_micro(amount.kilo * step.length / 4 if amount.is_power else amount.kilo)
        for channel, amount in step.amounts.items()
    }
    estimated = {channel.partition("_")[0] for channel, amount in step.amounts.items() if amount.is_estimated}
    nt_micro = _joined_bands(micros)
    if max(micros.values()) >= MAX_ENERGY * MICRO:
        raise Unreadable(f"the energy is {MAX_ENERGY:,} kWh or more; is the unit or the multiplier wrong?")
    if step.length > 1:
        return rows_of(_as_reading(step, micros, nt_micro))
    band = step.band
    if nt_micro is not None and micros["import"]:  # A quarter-hour has one band: that of its greater part.
        band = NT if 2 * nt_micro > micros["import"] else VT
    parts = [
        _cell(part, band, step.version, is_estimated)
        for is_estimated in (False, True)
        if (part := {name: micro for name, micro in micros.items() if (name in estimated) == is_estimated})
    ]
    return iter([(step.point, step.first, reduce(merge, parts))])


def _joined_bands(micros: dict[str, int]) -> int | None:
    """Leave the whole import in `micros`, and return its NT part."""
    vt, nt = micros.pop("import_vt", None), micros.pop("import_nt", None)
    if vt is None and nt is None:
        return None
    whole = micros.setdefault("import", (vt or 0) + (nt or 0))
    if max(vt or 0, nt or 0) > whole:
        raise Unreadable("one band's import is more than the whole import")
    return whole - (vt or 0) if nt is None else nt


def _cell(micros: dict[str, int], band: int, version: int, is_estimated: bool) -> Cell:
    drawn, fed, inductive, capacitive = map(micros.get, SHORT_CHANNELS)
    marks = marks_for(band=NO_BAND if drawn is None else band, version=version, estimated=is_estimated)
    return drawn, fed, inductive, capacitive, marks


def _as_reading(step: Step, micros: dict[str, int], nt_micro: int | None) -> Reading:
    energies = dict(zip(CHANNELS, map(micros.get, SHORT_CHANNELS), strict=True)) | {"import_nt_kwh": nt_micro}
    return Reading.model_validate(
        {name: from_micro(micro) for name, micro in energies.items() if micro is not None}
        | {"point": step.point, "band": {VT: "VT", NT: "NT"}.get(step.band), "version": step.version}
        | {"start": start_of(step.first).isoformat(), "end": start_of(step.first + step.length).isoformat()}
    )

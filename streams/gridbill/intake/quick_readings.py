"""The short cut for records in which every reading is ordinary.

It never rejects. At the first doubt it leaves the whole record to the pydantic model, which is the authority; a
property test holds the two to the same rows.
"""

import re
from typing import Annotated, Literal

import msgspec
from pydantic import TypeAdapter, ValidationError

from gridbill.intake.validation import MAX_ARRAY_ITEMS, MAX_RECORD_BYTES
from gridbill.messages.base import Id
from gridbill.messages.reading import MAX_ENERGY, MAX_VERSION, Instant
from gridbill.metering.calendar import quarter_of
from gridbill.metering.cells import BANDS, MICRO, Cell, marks_for
from gridbill.stored.journal import partition_of

# Position, point, quarter, cell.
Row = tuple[int, str, int, Cell]
_MAX_REMEMBERED = 500_000
_PLAIN_NUMBER = re.compile(r"[0-9]{1,9}(\.[0-9]{1,6})?").fullmatch
_Energy = Annotated[float, msgspec.Meta(ge=0, lt=MAX_ENERGY)] | str | None


class _Ordinary(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    point: str
    start: str
    import_kwh: _Energy = None
    export_kwh: _Energy = None
    inductive_kvarh: _Energy = None
    capacitive_kvarh: _Energy = None
    band: Literal["VT", "NT"] | None = None
    quality: Literal["measured", "estimated"] = "measured"
    version: Annotated[int, msgspec.Meta(ge=0, le=MAX_VERSION)] = 0


class _Doubt(Exception):
    pass


_decode = msgspec.json.Decoder(_Ordinary | Annotated[list[_Ordinary], msgspec.Meta(max_length=MAX_ARRAY_ITEMS)]).decode
_point_id: TypeAdapter[str] = TypeAdapter(Id)
_instant = TypeAdapter(Instant)


def _micro(energy: float | str) -> int:
    """Exact: a number under 10⁹ with six decimals has at most 15 digits, which a float keeps."""
    if isinstance(energy, str):
        if not _PLAIN_NUMBER(energy):
            raise _Doubt
        energy = float(energy)
    micro = int(energy * MICRO + 0.5)
    if micro / MICRO != energy:
        raise _Doubt
    return micro


class QuickReadings:
    def __init__(self, partitions: int) -> None:
        self._partitions = partitions
        self._targets: dict[str, int] = {}
        self._quarters: dict[str, int] = {}

    def route(self, value: bytes | None, position: int, latest: int, routed: list[list[Row]]) -> bool:
        """Append the record's rows to their partitions' lists, or leave the lists as they were and return False."""
        if value is None or len(value) > MAX_RECORD_BYTES:
            return False
        first = position
        try:
            content = _decode(value)
            for reading in content if isinstance(content, list) else (content,):
                point, drawn, fed = reading.point, reading.import_kwh, reading.export_kwh
                inductive, capacitive = reading.inductive_kvarh, reading.capacitive_kvarh
                quarter = self._quarters.get(reading.start) or self._learn_start(reading.start)
                if (target := self._targets.get(point)) is None:
                    target = self._learn_point(point)
                if quarter > latest or (drawn is None and fed is None and inductive is None and capacitive is None):
                    raise _Doubt
                marks = None
                if reading.version or reading.band or reading.quality != "measured":
                    estimated = reading.quality == "estimated"
                    marks = marks_for(band=BANDS[reading.band], version=reading.version, estimated=estimated)
                cell = (
                    None if drawn is None else _micro(drawn),
                    None if fed is None else _micro(fed),
                    None if inductive is None else _micro(inductive),
                    None if capacitive is None else _micro(capacitive),
                    marks,
                )
                routed[target].append((position, point, quarter, cell))
                position += 1
        except (_Doubt, msgspec.DecodeError, ValidationError, ValueError, RecursionError, ArithmeticError):
            for rows in routed:
                while rows and rows[-1][0] >= first:
                    rows.pop()
            return False
        return True

    def _learn_start(self, start: str) -> int:
        if len(self._quarters) > _MAX_REMEMBERED or len(start) > 64:
            self._quarters.clear()
        quarter = self._quarters[start] = quarter_of(_instant.validate_python(start))
        return quarter

    def _learn_point(self, point: str) -> int:
        if len(self._targets) > _MAX_REMEMBERED:
            self._targets.clear()
        target = self._targets[point] = partition_of(_point_id.validate_python(point), self._partitions)
        return target

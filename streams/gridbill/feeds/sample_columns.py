"""Which column of a table holds which field of a sample."""

from decimal import Decimal
from typing import NamedTuple

from gridbill.importers.cells.headers import heading_of
from gridbill.importers.cells.words import key_of
from gridbill.importers.files.tables import Cells
from gridbill.importers.options import Options
from gridbill.messages.sample import QUANTITIES, REGISTERS

_ROLES = {"point": "point", "meter": "meter", "date": "date", "time": "at", "start": "at"}
_REGISTERS = dict(zip(("import", "export", "inductive", "capacitive"), REGISTERS, strict=True))


class Column(NamedTuple):
    field: str  # of a sample; or "date", beside a time of day
    to_kilo: Decimal = Decimal(1)


def columns_of(header: Cells, options: Options) -> list[Column | None]:
    told = {key_of(theirs): ours for ours, names in options.columns.items() for theirs in names}
    return [
        None if options.ignores(name) else _column(told.get(key_of(name)) or told.get(str(number), name))
        for number, name in enumerate(header, 1)
    ]


def _column(name: str) -> Column | None:
    if name in QUANTITIES:
        return Column(name)
    if (heading := heading_of(name)) is None:
        return None
    if heading.role != "value":
        return Column(_ROLES[heading.role]) if heading.role in _ROLES else None
    unit, channel = heading.unit, heading.channel or ("" if heading.is_reactive else "import")
    if unit is None or (unit.is_power and heading.is_register):
        return None
    if unit.is_power:
        return Column("import_kw", unit.to_kilo) if channel == "import" else None
    return Column(_REGISTERS[channel], unit.to_kilo) if heading.is_register and channel in _REGISTERS else None

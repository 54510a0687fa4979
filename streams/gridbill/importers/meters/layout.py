"""Works out from a sheet's header which column holds what, and stops where that cannot be told."""

import difflib
import re
from dataclasses import dataclass
from decimal import Decimal

from gridbill.importers.cells.headers import REACTIVE, UNITS, Heading, Unit, channel_words_in, heading_of, unit_in
from gridbill.importers.cells.numbers import split_unit
from gridbill.importers.cells.words import key_of, quoted
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.options import Options
from gridbill.importers.report import Report, Unreadable
from gridbill.messages import Reading

PLAIN, ZSD, SSD, CEZ, OTHER = "plain readings", "ZSD export", "SSD export", "ČEZ export", "table"
_PLAIN_NAMES = {key_of(name): name for name in Reading.model_fields}


@dataclass(frozen=True)
class ValueColumn:
    index: int
    name: str
    channel: str
    unit: Unit
    is_register: bool
    status: int | None


def layout_name(sheet: Sheet) -> str:
    keys = [key_of(name) for name in sheet.names]
    values = [sheet.names[index] for index in sheet.columns("value")]
    if "start" in keys and values and all(key_of(name) in _PLAIN_NAMES for name in values):
        return PLAIN
    if "hodnotaprofilu" in keys and "casod" in keys:
        return ZSD
    if "datumacasmerania" in keys and any(re.match(r"[1-4]50", key) for key in keys):
        return SSD
    if "datum" in keys and any(re.match(r"(profil )?[+-] ?(a|r[ic])\W+\d{4}", name.lower()) for name in values):
        return CEZ
    return OTHER


def check_header(sheet: Sheet) -> None:
    if sheet.has_time and sheet.has_values:
        return
    lacking = [] if sheet.has_time else [("the time", "--column time=NAME")]
    lacking += [] if sheet.has_values else [("energy or power", "--column import_kwh=NAME")]
    raise Unreadable(
        f"no column of {' or of '.join(what for what, _ in lacking)} is recognised among "
        f"{', '.join(quoted(name) for name in sheet.names[:12] if name)}; "
        f"name yours as in {' '.join(option for _, option in lacking)}"
    )


def one_column(sheet: Sheet, role: str) -> int | None:
    found = sheet.columns(role)
    found = [index for index in found if key_of(sheet.names[index]) == key_of(role)] or found
    for other in found[1:]:
        if sheet.sample(other) != sheet.sample(found[0]):
            raise Unreadable(_rivals(sheet, found[0], other, role))
    return found[0] if found else None


def _rivals(sheet: Sheet, first: int, second: int, role: str) -> str:
    return (
        f"columns {first + 1} ({quoted(sheet.names[first])}) and {second + 1} ({quoted(sheet.names[second])}) "
        f"both look like {role}; choose one as in --column {role}={first + 1}"
    )


def report_unread_columns(sheet: Sheet, options: Options, report: Report) -> None:
    day_columns = sheet.day_columns
    unread = [
        name
        for index, name in enumerate(sheet.names)
        if name and not sheet.headings[index] and index not in day_columns and index not in _state_columns(sheet)
    ]
    for name in unread:
        if meant := difflib.get_close_matches(key_of(name), _PLAIN_NAMES, n=1, cutoff=0.85):
            advice = f"did you mean {_PLAIN_NAMES[meant[0]]}? If not, give --column ignore={name!r}"
            report.error(f"is not known; {advice}", column=name)
        elif unit_in(name) and not day_columns:
            report.warn("is not read; if it holds readings, say which with --column", column=name)
    if unread:
        report.note(f"not read: {', '.join(map(quoted, unread))}")
    keys = set(map(key_of, sheet.names))
    for theirs in options.columns.values():
        if not theirs.isdigit() and key_of(theirs) not in keys:
            report.warn(f"has no column {quoted(theirs)}, which --column or the mapping file names")


def value_columns(sheet: Sheet, options: Options, report: Report) -> list[ValueColumn]:
    found: dict[tuple[str, bool], ValueColumn] = {}
    for index in sheet.columns("value"):
        name = sheet.names[index]
        try:
            column = value_column(sheet, index, sheet.headings[index] or Heading("value"), options)
        except Unreadable as error:
            raise Unreadable(str(error), name) from None
        rival = found.setdefault((column.channel, column.is_register), column)
        if rival is not column:
            if rival.unit.is_power == column.unit.is_power:
                raise Unreadable(_rivals(sheet, rival.index, index, column.channel))
            kept, dropped = (column, rival) if rival.unit.is_power else (rival, column)
            found[column.channel, column.is_register] = kept
            report.note(f"not read: {quoted(dropped.name)}, since {quoted(kept.name)} gives the energy")
    columns = list(found.values())
    if not all(column.is_register for column in columns):
        for column in columns:
            if column.is_register:
                report.warn("is not read: registers are read only from a table with no interval values", 0, column.name)
        columns = [column for column in columns if not column.is_register]
    channels = {column.channel for column in columns}
    if len(channels & {"import", "import_vt", "import_nt"}) == 1 and "import" not in channels:
        raise Unreadable("has one tariff band's import only; the other band, or the total, must be in the same table")
    return columns


def value_column(sheet: Sheet, index: int, heading: Heading, options: Options) -> ValueColumn:
    """The column, with what its name leaves out taken from the rest of the sheet and then from the options."""
    profile = None if heading.channel else _profile(sheet)
    said_unit = heading.unit or _unit_beside(sheet, index) or (profile.unit if profile else None)
    is_reactive = heading.is_reactive or bool(profile and profile.is_reactive)
    unit = said_unit or UNITS.get(options.unit or "")
    if unit is None:
        raise Unreadable("has no unit; give --unit kWh for energy, or --unit kW for mean power")
    is_reactive |= unit.is_reactive
    channel = heading.channel or (profile.channel if profile else None) or options.channel
    if channel is None:
        named = sheet.title_says("channel") or sheet.columns("channel")
        if (
            is_reactive
            or (named and not profile)
            or any(channel_words_in(cell) - {"import"} for cell in sheet.title_cells)
        ):
            raise Unreadable("does not say what it measures; give --channel import, export, inductive or capacitive")
        channel = "import"
    if said_unit and said_unit.is_reactive and channel in ("import", "export"):
        channel = REACTIVE[channel == "export"]
    is_register = heading.is_register or bool(profile and profile.is_register)
    if is_register and unit.is_power:
        raise Unreadable(f"is a register, which counts energy and not {unit.name}")
    if channel in REACTIVE and not unit.is_reactive:
        unit = UNITS[unit.name.lower().replace("w", "var")]
    return ValueColumn(index, sheet.names[index], channel, unit, is_register, _status_column(sheet, index, channel))


def _profile(sheet: Sheet) -> Heading | None:
    name = sheet.title_says("channel")
    if name is None and (column := one_column(sheet, "channel")) is not None:
        name = next(iter(sheet.sample(column)), None)
    heading = heading_of(name) if name else None
    return heading if heading and heading.role == "value" else None


def _unit_beside(sheet: Sheet, index: int) -> Unit | None:
    beside = [split_unit(cell)[1] for cell in sheet.sample(index)[:1]]
    beside += [cell for column in sheet.columns("unit") for cell in sheet.sample(column)[:1]]
    return next(filter(None, map(unit_in, [*beside, sheet.title_says("unit") or ""])), None)


def _state_columns(sheet: Sheet) -> list[int]:
    """`Stav` is a status where it holds words, and a register's state where it holds numbers."""
    return [
        index
        for index, name in enumerate(sheet.names)
        if key_of(name) == "stav" and not sheet.headings[index] and not re.search(r"\d", "".join(sheet.sample(index)))
    ]


def _status_column(sheet: Sheet, index: int, channel: str) -> int | None:
    statuses = {column: (sheet.headings[column] or Heading("status")).channel for column in sheet.columns("status")}
    own = [column for column, named in statuses.items() if named == channel]
    unnamed = sorted([column for column, named in statuses.items() if named is None] + _state_columns(sheet))
    following = [column for column in unnamed if column > index] if len(unnamed) > 1 else unnamed
    return next(iter(own + following), None)


def multiplier_of(sheet: Sheet, options: Options) -> Decimal:
    stated = sheet.title_says("multiplier")
    if options.multiplier is None and stated not in (None, "1"):
        raise Unreadable(
            f"names a multiplier of {quoted(stated or '')}; give it with --multiplier, "
            "or --multiplier 1 if the values already include it"
        )
    return options.multiplier or Decimal(1)

"""Works out from a sheet's header which column holds what, and stops where that cannot be told."""

import difflib
import re
from typing import NamedTuple

from gridbill.importers.cells.claims import claims_in
from gridbill.importers.cells.headers import REACTIVE, UNITS, Heading, Unit, heading_of, unit_in
from gridbill.importers.cells.numbers import split_unit
from gridbill.importers.cells.words import is_nothing, key_of, quoted, words_of
from gridbill.importers.meters.notes import Notes
from gridbill.importers.meters.sheet import Sheet
from gridbill.importers.report import CHOICES, Unreadable
from gridbill.messages import Reading
from gridbill.vocabulary.topics import ASIDE, ODD_UNIT, POWER, SUM

PLAIN, OKTE, ZSD, SSD, CEZ, OTHER = "plain readings", "OKTE MSCONS", "ZSD export", "SSD export", "ČEZ export", "table"
_PLAIN_NAMES = {key_of(name): name for name in Reading.model_fields if name != "spread_between"}
_ALSO_CALLED = {"inductive": ("import", "reactive"), "capacitive": ("export", "reactive")}


class ValueColumn(NamedTuple):
    at: int
    name: str
    channel: str
    unit: Unit
    is_register: bool
    status: int | None
    sign: int = 1
    is_signed: bool = False  # the other sign is the other direction


def layout_name(sheet: Sheet) -> str:
    keys = [key_of(name) for name in sheet.names]
    values = [sheet.names[index] for index in sheet.columns("value")]
    if sheet.table.form.startswith("XML"):
        return OKTE
    if "start" in keys and values and all(key_of(name) in _PLAIN_NAMES for name in values):
        return PLAIN
    if "hodnotaprofilu" in keys and "casod" in keys:
        return ZSD
    if "datumacasmerania" in keys and any(re.match(r"[1-4]50", key) for key in keys):
        return SSD
    if "datum" in keys and any(re.match(r"(profil )?[+-] ?(a|r[ic])\W+\d{4}", name.lower()) for name in values):
        return CEZ
    return OTHER


def check_unread_columns(sheet: Sheet, notes: Notes) -> None:
    """A column that speaks of the values stops the run, unless it is plainly about something else."""
    report, known = sheet.report, {*sheet.day_columns, *_state_columns(sheet)}
    are_chosen = any((heading := heading_of(ours)) and heading.role == "value" for ours in sheet.options.columns)
    notes.unread = [index for index, heading in enumerate(sheet.headings) if not heading and index not in known]
    for index in notes.unread:
        name, first = sheet.names[index], [*sheet.sample(index), ""][0]
        claims = {claim.option: claim for claim in claims_in([" ".join([name, *sheet.units[index : index + 1]])])}
        is_a_sentence = re.fullmatch(r"\D+ [a-z]\D+", first)
        names_a_point = any(it.option == "point" for it in claims_in([first])) and not is_a_sentence
        if {"point", "multiplier"} & claims.keys() or names_a_point:
            notes.constants[index] = first or " "
        near = difflib.get_close_matches(key_of(name), _PLAIN_NAMES, n=1, cutoff=0.85)
        kinds = claims["channel"].values if "channel" in claims else frozenset()
        is_aside = ASIDE.search(words_of(name)) or (sheet.day_columns and SUM.search(words_of(name)))
        is_lost = not are_chosen or bool(kinds - notes.in_force["channel"])
        notes.add_names([index], "multiplier", "time_zone")
        if meant := near and _PLAIN_NAMES[near[0]]:
            report.refuse_column(name, f"is not known; did you mean {meant}? Then", meant)
        elif not (kinds or unit_in(name) or "unit" in claims or ODD_UNIT.search(words_of(name))):
            continue
        elif all(map(is_nothing, sheet.cells_in([index]))):  # A note beside the header
            notes.add_names([index], *["unit"] * (not kinds))
        elif is_lost and not is_aside:
            report.refuse_column(name, "speaks of a unit or a direction, and is not understood;", *CHOICES["channel"])
        elif unit_in(name) and not sheet.day_columns:
            report.warn("is not read; if it holds readings, say which with --column", column=name)
    if names := [quoted(sheet.names[index]) for index in notes.unread if sheet.names[index]]:
        report.note(f"not read: {', '.join(names)}")
    for index in () if sheet.day_columns else sheet.columns("unit", "channel"):
        notes.unread.append(index)
        notes.constants[index] = [*sheet.sample(index), " "][0]


def value_columns(sheet: Sheet, notes: Notes) -> list[ValueColumn]:
    found: dict[tuple[str, bool], ValueColumn] = {}
    for index in sheet.columns("value"):
        try:
            column = value_column(sheet, notes, index, sheet.headings[index] or Heading("value"))
        except Unreadable as error:
            error.column = sheet.names[index]
            raise
        rival = found.setdefault((column.channel, column.is_register), column)
        if rival is not column:
            if rival.unit.is_power == column.unit.is_power:
                raise sheet.rivalry(rival.at, index, column.channel)
            kept, dropped = (column, rival) if rival.unit.is_power else (rival, column)
            found[column.channel, column.is_register] = kept
            sheet.report.note(f"not read: {quoted(dropped.name)}, since {quoted(kept.name)} gives the energy")
    columns = [it for it in found.values() if not it.is_register] or list(found.values())
    channels = {column.channel for column in columns}
    for register in (it for it in found.values() if it not in columns):
        if not channels & {register.channel, register.channel.partition("_")[0]}:
            cause = f"is a register among interval values; read them apart, with --column ignore={register.name!r}"
            raise Unreadable(cause, register.name, "columns", [f"ignore={register.name}"])
        sheet.report.note(f"not read: the register {quoted(register.name)}, since each interval has its own value")
    if len(channels & {"import", "import_vt", "import_nt"}) == 1 and "import" not in channels:
        raise Unreadable("has one tariff band's import only; the other band, or the total, must be in the same table")
    notes.add_names([column.at for column in columns], "multiplier", "values")
    return [part for column in columns for part in by_sign(sheet, column, channels)]


def by_sign(sheet: Sheet, column: ValueColumn, channels: set[str]) -> list[ValueColumn]:
    """With --negative, a column named for that direction is all negative; any other may hold both directions."""
    negative, heading = sheet.options.negative, sheet.headings[column.at]
    if negative is None or column.channel in REACTIVE or column.is_register:
        return [column]
    is_named = sheet.day_columns or (heading and heading.channel) or len(channels) > 1
    if is_named and column.channel.startswith(negative):
        return [column._replace(sign=-1)]
    if channels - {column.channel, *REACTIVE} or sheet.day_columns:
        return [column]
    return [column._replace(channel=it, sign=-1 if it == negative else 1, is_signed=True) for it in CHOICES["negative"]]


def value_column(sheet: Sheet, notes: Notes, index: int, heading: Heading) -> ValueColumn:
    """The column, with what its name leaves out taken from the rest of the sheet and then from the options."""
    options, labelled = sheet.options, [claim.rest for claim in notes.of("channel") if claim.label]
    labelled = labelled or [cell for at in sheet.columns("channel") for cell in sheet.sample(at)[:1]]
    profile = None if heading.channel or not labelled else heading_of(labelled[0])
    profile = profile if profile and profile.role == "value" else None
    said_unit = _unit_said(sheet, notes, index, heading.unit, profile)
    unit = said_unit or UNITS.get(options.unit or "")
    if unit is None:
        raise Unreadable("has no unit; give --unit kWh for energy, or --unit kW for mean power", option="unit")
    is_reactive = heading.is_reactive or bool(profile and profile.is_reactive) or unit.is_reactive
    channel = heading.channel or (profile.channel if profile else None) or options.channel
    if channel or profile:
        notes.settled.add("channel")
    is_in_doubt = (labelled and not profile) or any(it.values - {"import"} for it in notes.of("channel"))
    if not channel and (is_reactive or is_in_doubt):
        cause = "does not say what it measures; give --channel import, export, inductive or capacitive"
        raise Unreadable(cause, option="channel")
    channel = channel or "import"
    if said_unit and said_unit.is_reactive and channel in ("import", "export"):
        channel = REACTIVE[channel == "export"]
    is_register = heading.is_register or bool(profile and profile.is_register) or options.values == "registers"
    if is_register and unit.is_power:
        raise Unreadable(f"is a register, which counts energy and not {unit.name}")
    if channel in REACTIVE and not unit.is_reactive:
        unit = UNITS[unit.name.lower().replace("w", "var")]
    notes.in_force["unit"].add(unit.scale)
    notes.in_force["channel"] |= {channel.partition("_")[0], *_ALSO_CALLED.get(channel, ())}
    notes.in_force["values"].add("registers" if is_register else "intervals")
    return ValueColumn(index, sheet.names[index], channel, unit, is_register, _status_column(sheet, index, channel))


def _unit_said(sheet: Sheet, notes: Notes, index: int, named: Unit | None, profile: Heading | None) -> Unit | None:
    suffixes = [split_unit(cell)[1] for cell in sheet.sample(index)[:1]]
    own = list(filter(None, [named, *map(unit_in, [sheet.names[index], *sheet.units[index : index + 1], *suffixes])]))
    if own == [named] and named and not named.is_power and POWER.search(words_of(sheet.names[index])):
        cause = "is named as power, but the unit in --column is one of energy; correct it, or move it to --unit"
        raise Unreadable(cause, option="columns")
    if other := next((unit for unit in own if unit.scale != own[0].scale), None):
        cause = f"is said to be in {own[0].name} and in {other.name}; in --column, leave the unit out or correct it"
        raise Unreadable(cause, option="columns")
    beside = [cell for column in sheet.columns("unit") for cell in sheet.sample(column)[:1]]
    beside += [claim.text] if (claim := notes.says("unit")) else []
    return next(filter(None, [*own, *map(unit_in, beside), profile and profile.unit]), None)


def _state_columns(sheet: Sheet) -> list[int]:
    """`Stav` is a status where it holds words, and a register's state where it holds numbers."""
    named = [index for index, name in enumerate(sheet.names) if key_of(name) == "stav" and not sheet.headings[index]]
    return [index for index in named if not re.search(r"\d", "".join(sheet.sample(index)))]


def _status_column(sheet: Sheet, index: int, channel: str) -> int | None:
    statuses = {column: (sheet.headings[column] or Heading("status")).channel for column in sheet.columns("status")}
    own = [column for column, named in statuses.items() if named == channel]
    unnamed = sorted([column for column, named in statuses.items() if named is None] + _state_columns(sheet))
    following = [column for column in unnamed if column > index] if len(unnamed) > 1 else unnamed
    return next(iter(own + following), None)

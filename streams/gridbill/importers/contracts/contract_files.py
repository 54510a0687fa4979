"""Reads contracts from a CSV or Excel table, or from a YAML or JSON list."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from gridbill.importers.cells.claims import claims_in
from gridbill.importers.cells.headers import heading_of
from gridbill.importers.cells.numbers import Numbers
from gridbill.importers.cells.stamps import Stamps
from gridbill.importers.cells.words import key_of, quoted, words_of
from gridbill.importers.contracts.columns import REQUIRED, field_named, field_nearly_named, speaks_of_terms, type_of
from gridbill.importers.contracts.rows import ContractRows
from gridbill.importers.contracts.values import FieldReader, bare
from gridbill.importers.files.decoding import Text
from gridbill.importers.files.formats import content_of
from gridbill.importers.files.records import Record, Records
from gridbill.importers.files.sources import Source, sources_in
from gridbill.importers.files.tables import TOP_ROWS, Cells, Table, filled, is_decoration, is_remark
from gridbill.importers.options import Options
from gridbill.importers.report import Errors, Report, Unreadable
from gridbill.messages import Contract
from gridbill.tariffs.decision import Decision
from gridbill.wording.english import counted

_UNIT_KEYS = {"", "kw", "mw", "kva", "kv", "a", "w", "mesiace", "months"}


def read_contracts(
    path: Path, options: Options, decisions: Sequence[Decision], *, on_report: Callable[[Report], None]
) -> list[Contract]:
    """In the file's order, with operators and rates spelt as in the decisions. Raises UserError with all errors."""
    errors, contracts = Errors(), []
    with errors.raised_together(), Report(str(path), errors).catching(), sources_in(path) as sources:
        for source in sources:
            report = Report(source.name, errors)
            with report.catching():
                contracts += _read(source, options, decisions, report)
            if not errors:
                on_report(report)
    return contracts


def _known_cells(cells: Cells) -> int:
    return sum(field_named(cell) is not None for cell in cells)


def _read(source: Source, options: Options, decisions: Sequence[Decision], report: Report) -> list[Contract]:
    content = content_of(source, options.encoding, _known_cells)
    if isinstance(content, Text):
        raise Unreadable("is XML or HTML; contracts are read from CSV, .xlsx, YAML and JSON")
    if isinstance(content, Records):
        report.row_noun, form, separator = "record", content.form, ","
        names, rows = content.names(), list(enumerate(content, 1))
    else:
        table = _chosen(content, report)
        form, separator = table.form, table.separator
        index = max(range(len(table.top)), key=lambda index: _known_cells(table.top[index]), default=0)
        names, below = [*table.top[index : index + 2], [], []][:2]
        if set(map(key_of, below)) <= _UNIT_KEYS:
            for at, unit in enumerate(below[: len(names)]):
                if key_of(unit) in ("mw", "w", "a") and key_of(unit) not in words_of(names[at]).split():
                    names = [*names[:at], f"{names[at]} ({unit})", *names[at + 1 :]]
        _check_columns(names, options, is_long=len(table.top) == TOP_ROWS)
        rows = list(_records(table, index, names, options, report))
    fields = _fields_of(names, rows, options, report)

    def cells_of(kind: type) -> list[str]:
        columns = [name for name, field in fields.items() if bare(type_of(field)) is kind]
        return [cell for _, record in rows for name in columns if isinstance(cell := record.get(name), str)]

    # The options may be meant for the meter files, so here they count only where a cell needs them.
    needs_mark = report.row_noun == "row" and re.search(r"[1-9]\d*[.,]\d{3}\b", " ".join(cells_of(Decimal)))
    numbers = Numbers(lambda: cells_of(Decimal), separator, options.decimal_mark if needs_mark else None)
    needs_order = any(re.match(r"\s*\d\d?[/-]", cell) for cell in cells_of(date))
    reader = FieldReader(numbers, Stamps(lambda: cells_of(date), options.date_order if needs_order else None))
    row_reader = ContractRows(fields, reader, decisions, report)
    contracts: list[Contract] = []
    first_rows: dict[tuple[str, date], int] = {}
    for row, record in rows:
        with report.catching(row):
            if contract := row_reader.contract(record, row):
                contracts.append(contract)
                if (first := first_rows.setdefault((contract.point, contract.first_day), row)) != row:
                    report.warn(f"replaces {report.row_noun} {first}, which has the same point and from", row)
    points = {contract.point for contract in contracts}
    report.note(f"contracts, {form}: {counted(len(contracts), 'row')}, {counted(len(points), 'point')}")
    return contracts


def _chosen(tables: list[Table], report: Report) -> Table:
    known = [max(map(_known_cells, table.top), default=0) for table in tables]
    chosen, *others = [
        table for table, count in zip(tables, known, strict=True) if count >= min(max(known), len(REQUIRED))
    ]
    for other in others if max(known) >= len(REQUIRED) else ():
        report.warn(f"{other.form} also looks like contracts and is not read; only {chosen.form} is")
    return chosen


def _field_of(name: str, options: Options) -> str | None:
    """Of the user's names, those that a meter file could have are not for contracts."""
    told = [ours for ours, theirs in options.columns.items() if key_of(name) in map(key_of, theirs)]
    ignored = "ignore" if "ignore" in told or options.ignores(name) else None
    return next((ours for ours in told if not heading_of(ours)), field_named(name) or ignored)


def _fields_of(names: Cells, rows: list[tuple[int, Record]], options: Options, report: Report) -> dict[str, str]:
    """The field that each column gives."""
    fields = {}
    for name in filter(None, names):
        if (field := _field_of(name, options)) == "ignore":
            continue
        if field and name != field and field in names:
            report.warn(f"is not read, since {field} is given too", column=name)
        elif field:
            fields[name] = field
        elif meant := field_nearly_named(name):
            report.refuse_column(name, f"is not known; did you mean {meant}? Then", meant)
        elif speaks_of_terms(name, (record.get(name) for _, record in rows)):
            report.refuse_column(name, "may hold a capacity or a ratio, and is not understood;", "rk_kw", "mrk_kw")
        else:
            report.warn("is not a field of a contract, and is not read", column=name)
    return fields


def _check_columns(names: Cells, options: Options, *, is_long: bool) -> None:
    fields = [_field_of(name, options) for name in names]
    if lacking := [field for field in REQUIRED if field not in fields]:
        limit = f", in a header within the first {TOP_ROWS} rows" * is_long
        raise Unreadable(f"has no column for {', '.join(lacking)}; a contract needs {', '.join(REQUIRED)}{limit}")
    for field in {*fields} - {None, "ignore"}:
        rivals = [name for name, given in zip(names, fields, strict=True) if given == field]
        if len(rivals) > 1 and (field not in rivals or rivals.count(field) > 1):
            raise Unreadable(f"the columns {' and '.join(map(quoted, rivals))} both give {field}; rename one")


def _records(table: Table, header: int, names: Cells, options: Options, report: Report) -> Iterator[tuple[int, Record]]:
    dates = [field_named(name) for name in names].index("from")
    for row, cells in enumerate(table.below(-1), 1):
        has_date = dates < len(cells) and any(char.isdigit() for char in cells[dates])
        if filled(cells) == filled(table.top[header]) or (set(map(key_of, cells)) <= _UNIT_KEYS and row > header):
            continue
        is_comment = bool(cells) and cells[0].lstrip().startswith("# ")
        if row <= header or is_comment or (not has_date and (is_decoration(cells) or is_remark(cells))):
            for claim in claims_in(filled(cells)):
                if claim.option == "unit" and claim.values & {"MW", "W"} and not options.ignores(claim.text):
                    advice = f"put it in the column's name, as in `RK (MW)`, and give --ignore {quoted(claim.text)}"
                    report.error(f"{quoted(claim.text)} speaks of a unit; {advice}", row, "", "ignore", [claim.text])
            if row > header and is_remark(cells) and not is_decoration(cells):
                report.warn("skipped as a remark", row)
            continue
        if stray := filled([cell for at, cell in enumerate(cells) if at >= len(names) or not names[at]]):
            if table.separator:
                cause = "stands under no column name; a cell that holds the separator needs quotes"
                report.error(f"{quoted(stray[0])} {cause}", row)
                continue
            report.warn(f"{quoted(stray[0])} stands under no column name, and is not read", row)
        yield row, dict(zip(names, cells, strict=False))

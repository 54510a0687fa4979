"""Reads contracts from a CSV or Excel table, or from a YAML or JSON list."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from gridbill.importers.cells.numbers import Numbers, usual_marks
from gridbill.importers.cells.stamps import Stamps
from gridbill.importers.cells.words import key_of, quoted
from gridbill.importers.contracts.columns import FIELDS, REQUIRED, field_named, field_nearly_named
from gridbill.importers.contracts.rows import ContractRows
from gridbill.importers.contracts.values import FieldReader, bare
from gridbill.importers.files.decoding import Text
from gridbill.importers.files.formats import content_of
from gridbill.importers.files.records import Record, Records
from gridbill.importers.files.sources import Source, sources_in
from gridbill.importers.files.tables import Cells, Table, filled, is_decoration, is_remark
from gridbill.importers.options import Options
from gridbill.importers.report import Errors, Report, Unreadable
from gridbill.messages import Contract
from gridbill.tariffs.decision import Decision
from gridbill.wording.english import counted

_UNIT_KEYS = {"", "kw", "kva", "kv", "a", "w", "mesiace", "months"}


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
        report.row_noun, form, separator = "record", content.form, ""
        fields = _fields_of(content.names(), report)
        rows = list(enumerate(content, 1))
    else:
        table = _chosen(content, report)
        form, separator = table.form, table.separator
        index = max(range(len(table.top)), key=lambda index: _known_cells(table.top[index]), default=None)
        names = [] if index is None else table.top[index]
        fields = _fields_of(names, report)
        _check_columns(names, fields)
        rows = list(_records(table, index or 0, fields, report))

    def cells_of(kind: type) -> Iterator[str]:
        columns = [name for name, field in fields.items() if bare(FIELDS[field].annotation) is kind]
        return (cell for _, record in rows for name in columns if isinstance(cell := record.get(name), str))

    numbers = Numbers(lambda: cells_of(Decimal), usual_marks=usual_marks(separator), told_mark=options.decimal_mark)
    reader = FieldReader(numbers, Stamps(lambda: cells_of(date), options.date_order))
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


def _fields_of(names: Cells, report: Report) -> dict[str, str]:
    """The field that each column gives."""
    fields = {}
    for name in filter(None, names):
        field = field_named(name)
        if field and name != field and field in names:
            report.warn(f"is not read, since {field} is given too", column=name)
        elif field:
            fields[name] = field
        elif meant := field_nearly_named(name):
            report.error(f"is not known; did you mean {meant}? If not, give it a name less alike", column=name)
        else:
            report.warn("is not a field of a contract, and is not read", column=name)
    return fields


def _check_columns(names: Cells, fields: dict[str, str]) -> None:
    if lacking := [field for field in REQUIRED if field not in fields.values()]:
        raise Unreadable(f"has no column for {', '.join(lacking)}; a contract needs {', '.join(REQUIRED)}")
    for field in dict.fromkeys(fields.values()):
        if len(rivals := [quoted(name) for name in names if fields.get(name) == field]) > 1:
            raise Unreadable(f"the columns {' and '.join(rivals)} both give {field}; rename one")


def _records(table: Table, header_index: int, fields: dict[str, str], report: Report) -> Iterator[tuple[int, Record]]:
    names = table.top[header_index]
    dates = names.index(next(name for name, field in fields.items() if field == "from"))
    for row, cells in enumerate(table.below(header_index), header_index + 2):
        has_date = dates < len(cells) and any(char.isdigit() for char in cells[dates])
        if (cells and cells[0].lstrip().startswith("# ")) or filled(cells) == filled(names):
            continue
        if not has_date and (is_decoration(cells) or set(map(key_of, cells)) <= _UNIT_KEYS):
            continue
        if not has_date and is_remark(cells):
            report.warn("skipped as a remark", row)
            continue
        if stray := filled([cell for at, cell in enumerate(cells) if at >= len(names) or not names[at]]):
            if table.separator:
                cause = "stands under no column name; a cell that holds the separator needs quotes"
                report.error(f"{quoted(stray[0])} {cause}", row)
                continue
            report.warn(f"{quoted(stray[0])} stands under no column name, and is not read", row)
        yield row, dict(zip(names, cells, strict=False))

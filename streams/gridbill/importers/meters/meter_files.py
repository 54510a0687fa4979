"""Reads meter files of any supported layout into one set of readings."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path

from gridbill.importers.cells.headers import UNITS, heading_of
from gridbill.importers.cells.words import key_of, quoted, words_of
from gridbill.importers.files.decoding import Text
from gridbill.importers.files.formats import content_of
from gridbill.importers.files.records import Records
from gridbill.importers.files.sources import Source, sources_in
from gridbill.importers.files.tables import Table
from gridbill.importers.meters.collector import Collector, Destination
from gridbill.importers.meters.days import DayTable
from gridbill.importers.meters.intervals import IntervalTable
from gridbill.importers.meters.layout import PLAIN, check_unread_columns, layout_name, value_columns
from gridbill.importers.meters.notes import Notes
from gridbill.importers.meters.registers import Registers
from gridbill.importers.meters.sheet import Sheet, known_cells, sheet_of
from gridbill.importers.options import Options
from gridbill.importers.report import Errors, Report, Unreadable
from gridbill.messages import Contract
from gridbill.metering.month import ReadingSet


def read_meter_files(
    paths: Sequence[Path],
    options: Options,
    contracts: Sequence[Contract],
    *,
    stored: Mapping[str, Sequence[Contract]] | None = None,
    on_report: Callable[[Report], None],
    on_progress: Callable[[str, int], None] = lambda name, rows: None,
) -> ReadingSet:
    """Later files go over earlier ones, and `contracts` over the rows `stored`. Raises Refusal with all errors."""
    given = defaultdict(list)
    for row in contracts:
        given[row.point].append(row)

    @cache
    def rows_of(point: str) -> list[Contract]:
        return list({row.first_day: row for row in [*((stored and stored.get(point)) or ()), *given[point]]}.values())

    is_type_c = cache(lambda point: options.type_c or any(row.metering == "C" for row in rows_of(point)))
    load = _Load(options, Destination(rows_of, is_type_c, on_progress), on_report)
    with load.errors.raised_together():
        for path in paths:
            with Report(str(path), load.errors).catching(), sources_in(path) as sources:
                for source in sources:
                    with Report(source.name, load.errors).catching():
                        load.read(source)
        load.settle_registers()
        # With several files an option may be meant for another, so only now can it be called a clash.
        for flag, (report, cause, option) in load.passed_over.items():
            if flag not in load.used:
                report.error(f"{cause}; correct or leave out {flag}", option=option)
    return load.readings


class _Load:
    def __init__(self, options: Options, to: Destination, on_report: Callable[[Report], None]) -> None:
        self._options, self._to, self._on_report = options, to, on_report
        self.readings, self.errors, self._registers = ReadingSet(), Errors(), Registers(to)
        self.used: set[str] = set()
        self.passed_over: dict[str, tuple[Report, str, str]] = {}

    def read(self, source: Source) -> None:
        content = content_of(source, self._options.encoding, partial(known_cells, options=self._options))
        if isinstance(content, Text):
            from gridbill.importers.meters.mscons import as_table

            tables = [as_table(content)]
        else:
            tables = [content.as_table()] if isinstance(content, Records) else content
        if tables[0].of_records and len(tables[0].top) == 1:
            self._on_report(Report(source.name, self.errors, facts=[tables[0].form, "no readings"]))
            return
        sheets, others = self._chosen(tables, source)
        for sheet in sheets:
            sheet.report.name += f", {sheet.table.form}" * (len(sheets) > 1)
            with sheet.report.catching():
                self._read_sheet(sheet, others)

    def settle_registers(self) -> None:
        """Turn the states gathered so far into readings, before a later file goes over them."""
        registers, self._registers, errors_before = self._registers, Registers(self._to), len(self.errors)
        if reports := [sheet.report for sheet in registers.sheets]:
            collector = registers.collect()
            for report in reports[:-1]:
                report.note(f"counted together with {reports[-1].name}")
                self._on_report(report)
            self._conclude(collector, reports[-1], errors_before)

    def _chosen(self, tables: list[Table], source: Source) -> tuple[list[Sheet], list[Table]]:
        """The sheets to read, and those that hold only text."""
        wanted, names = set(map(key_of, self._options.sheets if tables[0].sheet else ())), [it.sheet for it in tables]
        if absent := [name for name in self._options.sheets if key_of(name) in wanted - set(map(key_of, names))]:
            cause = f"has no sheet {quoted(absent[0])}, only {', '.join(map(quoted, names))}"
            raise Unreadable(cause, "", "sheets", names)
        noun = "record" if tables[0].of_records else "row"
        tables = [table for table in tables if key_of(table.sheet) in wanted] or tables
        sheets = [sheet_of(table, self._options, Report(source.name, self.errors, noun)) for table in tables]
        if wanted:
            return sheets, []
        readable = [sheet for sheet in sheets if not sheet.lacks]
        # ZSD repeats its quarter-hours as hours on a second sheet.
        readable = [sheet for sheet in readable if "hodinova praca" not in words_of(sheet.table.sheet)] or readable
        if len(names := [sheet.table.sheet for sheet in readable]) > 1:
            cause = f"has readings on the sheets {', '.join(map(quoted, names))}; name each one to read with --sheet"
            raise Unreadable(cause, "", "sheets", names)
        others = [sheet.table for sheet in sheets if sheet.lacks]
        return readable or [max(sheets, key=lambda sheet: sum(map(bool, sheet.headings)))], others

    def _read_sheet(self, sheet: Sheet, others: list[Table]) -> None:
        sheet.check_header()
        report, layout, notes = sheet.report, layout_name(sheet), Notes(sheet, others)
        report.note(f"{layout}, {sheet.table.form}")
        days = DayTable(sheet, notes, self._to) if sheet.day_columns else None
        columns = [] if days else value_columns(sheet, notes)
        if layout == PLAIN:
            report.note("energy in kWh and kVArh")
        elif columns:
            kind = " register" if columns[0].is_register else ""
            report.note(", ".join(f"{it.channel}{kind} in {it.unit.name} from {quoted(it.name)}" for it in columns))
        if not (columns and columns[0].is_register):
            self.settle_registers()
        errors_before = len(self.errors)
        check_unread_columns(sheet, notes)
        self._check_options(sheet, notes)
        if columns and columns[0].is_register:
            self._registers.read(sheet, notes, columns)
            return
        collector = (days or IntervalTable(sheet, notes, columns, self._to)).read()
        if "so stratami" in words_of(" ".join(cell for cells in [*notes.title, sheet.names] for cell in cells)):
            report.note("the values include transformer losses (so stratami)")
            for point in collector.readings.points():
                if any(row.transformer_loss_percent for row in self._to.rows_of(point)):
                    report.warn(f"the values of {point} include losses; its transformer_loss_percent adds them again")
        self._conclude(collector, report, errors_before)

    def _check_options(self, sheet: Sheet, notes: Notes) -> None:
        options, report = self._options, sheet.report
        unit = options.unit and UNITS[options.unit].scale
        for option, value in (("unit", unit), ("channel", options.channel), ("values", options.values)):
            if value and (said := notes.in_force[option]) and value not in said:
                cause = f"has {' and '.join(sorted(said))}, not {value}; read it without --{option}, or use --column"
                raise Unreadable(cause, option=option)
        keys, kinds = set(map(key_of, sheet.names)), {heading[:2] for heading in sheet.headings if heading}
        for ours, listed in options.columns.items():
            for theirs in listed if (heading := heading_of(ours)) else ():
                if theirs.isdigit() or key_of(theirs) in keys or ours == "ignore":
                    self.used.add(f"--column {ours}")
                    continue
                report.warn(cause := f"has no column {quoted(theirs)}, which --column or the mapping file names")
                if heading and heading[:2] in kinds:  # Another column would stand in for it.
                    self.passed_over.setdefault(f"--column {ours}", (report, cause, "columns"))

    def _conclude(self, collector: Collector, report: Report, errors_before: int) -> None:
        point, points = self._options.point, collector.readings.points()
        if len(self.errors) > errors_before or (point in points):
            self.used.add("--point")
        elif point and points:
            report.warn(f"names its own point, so --point {point} is not used")
            self.passed_over.setdefault("--point", (report, f"is for {points[0]}, not {point}", "point"))
        if len(self.errors) == errors_before:
            collector.tally.describe()
            self.readings.take(collector.readings)
            self._on_report(report)

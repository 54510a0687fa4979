"""Reads meter files of any supported layout into one set of readings."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from gridbill.importers.cells.words import key_of, quoted, words_of
from gridbill.importers.files.decoding import Text
from gridbill.importers.files.formats import content_of
from gridbill.importers.files.records import Records
from gridbill.importers.files.sources import Source, sources_in
from gridbill.importers.files.tables import Table
from gridbill.importers.meters.collector import Collector, Destination
from gridbill.importers.meters.days import DayTable
from gridbill.importers.meters.intervals import IntervalTable
from gridbill.importers.meters.layout import PLAIN, check_header, layout_name, report_unread_columns, value_columns
from gridbill.importers.meters.register_tables import read_states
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
    on_report: Callable[[Report], None],
    on_progress: Callable[[str, int], None] = lambda name, rows: None,
) -> ReadingSet:
    """Later files go over earlier ones. Raises UserError with the errors of all of them."""
    load = _Load(options, contracts, on_report, on_progress)
    with load.errors.raised_together():
        for path in paths:
            with Report(str(path), load.errors).catching(), sources_in(path) as sources:
                for source in sources:
                    with Report(source.name, load.errors).catching():
                        load.read(source)
        load.settle_registers()
    return load.to.readings


class _Load:
    def __init__(
        self,
        options: Options,
        contracts: Sequence[Contract],
        on_report: Callable[[Report], None],
        on_progress: Callable[[str, int], None],
    ) -> None:
        type_c = {contract.point for contract in contracts if contract.metering == "C"}
        self.to = Destination(ReadingSet(), lambda point: options.type_c or point in type_c, on_progress)
        self.errors = Errors()
        self._options, self._on_report = options, on_report
        self._adding_losses = {contract.point for contract in contracts if contract.transformer_loss_percent}
        self._registers = Registers()

    def read(self, source: Source) -> None:
        content = content_of(source, self._options.encoding, partial(known_cells, options=self._options))
        if isinstance(content, Text):
            from gridbill.importers.meters.mscons import Mscons

            self.settle_registers()
            report, errors_before = Report(source.name, self.errors), len(self.errors)
            self._conclude(Mscons(content, self._options, report, self.to).read(), report, errors_before)
            return
        tables = [content.as_table()] if isinstance(content, Records) else content
        if tables[0].of_records and len(tables[0].top) == 1:
            self._on_report(Report(source.name, self.errors, facts=[tables[0].form, "no readings"]))
            return
        sheets = self._chosen(tables)
        for sheet in sheets:
            name = f"{source.name}, {sheet.table.form}" if len(sheets) > 1 else source.name
            report = Report(name, self.errors, "record" if sheet.table.of_records else "row")
            with report.catching():
                self._read_sheet(sheet, report)

    def settle_registers(self) -> None:
        """Turn the states gathered so far into readings, before a later file goes over them."""
        registers, self._registers = self._registers, Registers()
        if not registers.reports:
            return
        *earlier, last = registers.reports
        errors_before, collector = len(self.errors), Collector(self.to, last)
        for step, end in registers.steps():
            with end.report.catching(end.row):
                collector.add(step)
        collector.finish(spreads_occasionally=True)
        for report in earlier:
            report.note(f"counted together with {last.name}")
            self._on_report(report)
        self._conclude(collector, last, errors_before)

    def _chosen(self, tables: list[Table]) -> list[Sheet]:
        wanted = set(map(key_of, self._options.sheets))
        names = ", ".join(quoted(table.sheet) for table in tables)
        if wanted and tables[0].sheet:
            if absent := [
                name for name in self._options.sheets if key_of(name) not in {key_of(t.sheet) for t in tables}
            ]:
                raise Unreadable(f"has no sheet {quoted(absent[0])}, only {names}")
            return [sheet_of(table, self._options) for table in tables if key_of(table.sheet) in wanted]
        sheets = [sheet_of(table, self._options) for table in tables]
        readable = [sheet for sheet in sheets if sheet.has_time and sheet.has_values]
        # ZSD repeats its quarter-hours as hours on a second sheet.
        readable = [sheet for sheet in readable if "hodinova praca" not in words_of(sheet.table.sheet)] or readable
        if len(readable) > 1:
            names = ", ".join(quoted(sheet.table.sheet) for sheet in readable)
            raise Unreadable(f"has readings on the sheets {names}; name each one to read with --sheet")
        return readable or [max(sheets, key=lambda sheet: sum(map(bool, sheet.headings)))]

    def _read_sheet(self, sheet: Sheet, report: Report) -> None:
        options, layout = self._options, layout_name(sheet)
        check_header(sheet)
        report.note(f"{layout}, {sheet.table.form}")
        columns = [] if sheet.day_columns else value_columns(sheet, options, report)
        if layout == PLAIN:
            report.note("energy in kWh and kVArh")
        elif columns:
            kind = " register" if columns[0].is_register else ""
            report.note(", ".join(f"{it.channel}{kind} in {it.unit.name} from {quoted(it.name)}" for it in columns))
        if not (columns and columns[0].is_register):
            self.settle_registers()
        errors_before = len(self.errors)
        report_unread_columns(sheet, options, report)
        if not columns:
            collector = DayTable(sheet, options, report, self.to).read()
        elif columns[0].is_register:
            read_states(sheet, columns, options, report, self._registers)
            return
        else:
            collector = IntervalTable(sheet, layout, columns, options, report, self.to).read()
        if "so stratami" in words_of(" ".join([*sheet.title_cells, *sheet.names])):
            report.note("the values include transformer losses (so stratami)")
            for point in self._adding_losses.intersection(collector.tally.points):
                report.warn(f"the values of {point} include losses, and its transformer_loss_percent adds them again")
        self._conclude(collector, report, errors_before)

    def _conclude(self, collector: Collector, report: Report, errors_before: int) -> None:
        if len(self.errors) > errors_before:
            return
        collector.tally.describe(report)
        if self._options.point and collector.tally.rows and self._options.point not in collector.tally.points:
            report.warn(f"names its own point, so --point {self._options.point} is not used")
        self._on_report(report)

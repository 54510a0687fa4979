"""Reads an upload, and leaves what it holds on disk in portions that the worker can take without a long pause."""

import os
import pickle
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from gridbill.billing.state.coverage import contract_of
from gridbill.billing.state.replies import PointRows
from gridbill.errors import UserError
from gridbill.home.preview import RowChanges, preview_rows
from gridbill.importers.report import Problem, Refusal, Report
from gridbill.messages import Contract
from gridbill.metering.month import ReadingSet
from gridbill.settings.tariff_files import load_catalog

LISTED = 200
_ROWS_PER_MONTH = 10  # So many contract rows take about as long to store as a month of readings.


@dataclass(frozen=True)
class Input:
    """What a clerk handed in. Each file lies in a numbered folder of its own under `folder`."""

    folder: Path
    contract_files: Sequence[Path] = ()
    meter_files: Sequence[Path] = ()
    rows: Sequence[Contract] = ()  # from the form
    form_origin: Mapping[str, str] = field(default_factory=dict)  # the stored row that the form began with


class Portion(NamedTuple):
    rows: Sequence[Contract]
    readings: ReadingSet
    rows_by_point: dict[str, list[Contract]]  # of the readings' points, as they will be


class FileReport(NamedTuple):
    name: str
    facts: list[str]
    warnings: list[str]


@dataclass
class Understanding:
    reports: list[FileReport] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # With any, there is nothing else but reports.
    rows: RowChanges = field(default_factory=RowChanges)
    changed_rows: list[tuple[Contract | None, Contract]] = field(default_factory=list)  # the first few, old and new
    portions: list[Path] = field(default_factory=list)


def read_input(
    given: Input, answers: Mapping[str, object], stored: list[PointRows], tariffs_dir: Path | None, months_at_once: int
) -> Understanding:
    from gridbill.importers.contracts.contract_files import read_contracts
    from gridbill.importers.meters.meter_files import read_meter_files
    from gridbill.importers.options import options_from

    found, catalog = Understanding(), load_catalog(tariffs_dir)

    def bare(text: str) -> str:
        return re.sub(rf"{re.escape(f'{given.folder}{os.sep}')}\d+{re.escape(os.sep)}", "", text)

    def note(report: Report) -> None:
        facts, warnings = (list(map(bare, texts)) for texts in (report.facts, report.warnings[:LISTED]))
        found.reports.append(FileReport(bare(report.name), facts, warnings))

    try:
        options, rows = options_from(None, answers), list(given.rows)
        for path in given.contract_files:
            rows += read_contracts(path, options, catalog.decisions, on_report=note)
        found.rows = preview_rows(stored, rows, catalog)
        rows_by_point, found.rows.rows_by_point = found.rows.rows_by_point, {}
        readings = read_meter_files(given.meter_files, options, (), stored=rows_by_point, on_report=note)
    except UserError as error:
        problems = error.problems if isinstance(error, Refusal) else [Problem("", str(error), "", ())]
        return Understanding(
            found.reports, [it._replace(place=bare(it.place), cause=bare(it.cause)) for it in problems]
        )
    found.changed_rows = _changed_rows(stored, rows)[:LISTED]
    for number, portion in enumerate(_portions(rows, readings, rows_by_point, months_at_once)):
        found.portions.append(given.folder / f"portion-{number}")
        found.portions[-1].write_bytes(pickle.dumps(portion))
    return found


def load_portion(path: Path) -> Portion:
    """Only `read_input` writes where these lie: uploaded files go a level deeper."""
    portion: Portion = pickle.loads(path.read_bytes())
    return portion


def _changed_rows(stored: list[PointRows], rows: Sequence[Contract]) -> list[tuple[Contract | None, Contract]]:
    points = {row.point for row in rows}
    before = [contract_of(json) for each in stored if each.point in points for json in each.rows]
    by_key = {(row.point, row.first_day): row for row in before}
    pairs = [(by_key.get((row.point, row.first_day)), row) for row in rows]
    return sorted((pair for pair in pairs if pair[0] != pair[1]), key=lambda pair: pair[0] is None)


def _portions(
    rows: Sequence[Contract], readings: ReadingSet, rows_by_point: dict[str, list[Contract]], size: int
) -> Iterator[Portion]:
    for start in range(0, len(rows), size * _ROWS_PER_MONTH):
        yield Portion(rows[start : start + size * _ROWS_PER_MONTH], ReadingSet(), {})
    months = [(point, month) for point in readings.points() for month in readings.months(point)]
    for start in range(0, len(months), size):
        portion = Portion((), ReadingSet(), {})
        for point, own in groupby(months[start : start + size], lambda each: each[0]):
            for _, month in own:
                cells = enumerate(readings.series(point, month), month.first_quarter)
                portion.readings.extend((point, quarter, cell) for quarter, cell in cells if cell is not None)
            portion.readings.steps[point] = readings.steps.get(point, [])
            portion.rows_by_point[point] = rows_by_point.get(point, [])
        yield portion

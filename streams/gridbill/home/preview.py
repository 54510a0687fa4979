"""What sending some contract rows and readings would change."""

import asyncio
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gridbill.billing.closing.adjustments import stranded
from gridbill.billing.state.coverage import contract_of, row_of, rows_in
from gridbill.billing.state.replies import MonthCells, PointRows
from gridbill.contracts.row_days import spans
from gridbill.home.questions import Questions, month_cells
from gridbill.invoicing.calculator import Contracts
from gridbill.messages import Contract
from gridbill.messages.command import MAX_NAMED_POINTS
from gridbill.metering.calendar import Month, month_named
from gridbill.metering.cells import merge
from gridbill.metering.month import ReadingSet
from gridbill.metering.totals import Series
from gridbill.tariffs.catalog import Catalog

# Bounds the memory that one question's replies take.
_MONTHS_PER_QUESTION = 500


@dataclass
class RowChanges:
    new: int = 0
    unchanged: int = 0
    changed: int = 0
    errors: list[str] = field(default_factory=list)  # of rows that will be rejected
    warnings: list[str] = field(default_factory=list)
    closed_months: list[tuple[str, str]] = field(default_factory=list)  # each a point and a month
    rows_by_point: dict[str, list[Contract]] = field(default_factory=dict)  # as they will be


@dataclass
class MonthChange:
    """In quarter-hours. One that a stored reading of a higher version outranks is unchanged."""

    point: str
    month: str
    new: int = 0
    unchanged: int = 0
    changed: int = 0
    waiting: int = 0  # on days with no contract
    import_change_micro: int = 0
    billed_in: str = ""  # the closed month whose bill has these days, if any
    dropped: bool = False  # it can no longer be corrected, so these readings are rejected

    @property
    def closed(self) -> bool:
        return bool(self.billed_in)


def preview_rows(stored: Sequence[PointRows], rows: Sequence[Contract], catalog: Catalog) -> RowChanges:
    before = {each.point: [contract_of(json) for json in each.rows] for each in stored}
    admitted = Contracts(rows, catalog, strict=False, earlier=before)
    changes = RowChanges(errors=admitted.errors, warnings=admitted.warnings, rows_by_point=admitted.by_point)
    for row in rows:
        if row in admitted.by_point.get(row.point, ()):
            old = next((each for each in before.get(row.point, ()) if each.first_day == row.first_day), None)
            changes.new += old is None
            changes.unchanged += old == row
            changes.changed += old not in (None, row)
    for each in stored:
        if before[each.point] != (after := admitted.by_point[each.point]):
            months = (name for name in each.closed if _terms(before[each.point], name) != _terms(after, name))
            changes.closed_months += [(each.point, name) for name in months]
            changes.warnings += [f"{each.point}: {said}" for said in stranded(each.adjusted, list(map(row_of, after)))]
    return changes


def _terms(rows: Sequence[Contract], month: str) -> list[object]:
    return [(row.shape, row.customer, *days) for row, *days in rows_in(list(map(row_of, rows)), month_named(month))]


async def preview_readings(questions: Questions, readings: ReadingSet, rows: RowChanges) -> list[MonthChange]:
    changes = []
    for points in _portions(readings):
        months = sorted({month.name for point in points for month in readings.months(point)})
        wanted = {(point, month.name): month for point in points for month in readings.months(point)}
        for body in await questions.readings(months, points):
            stored = month_cells(body)
            if month := wanted.pop((stored.point, stored.month), None):
                changes.append(_change(stored, readings.series(stored.point, month), month, rows))
            await asyncio.sleep(0)  # The caller may be a worker.
        for (point, name), month in wanted.items():
            changes.append(_change(MonthCells(point, name, "", False, []), readings.series(point, month), month, rows))
            await asyncio.sleep(0)
    return sorted(changes, key=lambda each: (each.point, each.month))


def _portions(readings: ReadingSet) -> Iterator[list[str]]:
    points: list[str] = []
    months: set[Month] = set()
    for point in readings.points():
        points.append(point)
        months.update(readings.months(point))
        if len(points) * len(months) >= _MONTHS_PER_QUESTION or len(points) == MAX_NAMED_POINTS:
            yield points
            points, months = [], set()
    if points:
        yield points


def _change(stored: MonthCells, sent: Series, month: Month, rows: RowChanges) -> MonthChange:
    change = MonthChange(stored.point, month.name, billed_in=stored.billed_in, dropped=stored.dropped)
    count = _count(sent)
    covered = spans(rows.rows_by_point.get(stored.point, ()), month.first_day, month.last_day)
    slots = (month.slots_of(span.first_day, span.last_day) for span in covered)
    change.waiting = count - sum(_count(sent[each.start : each.stop]) for each in slots)
    if not any(stored.cells):
        change.new = count
        change.import_change_micro = sum(cell[0] or 0 for cell in sent if cell)
        return change
    for old, cell in zip(stored.cells, sent, strict=True):
        if cell is not None and cell != old:
            new = merge(old, cell) if old else cell
            change.new += old is None
            change.changed += old not in (None, new)
            change.import_change_micro += (new[0] or 0) - ((old[0] or 0) if old else 0)
    change.unchanged = count - change.new - change.changed
    return change


def _count(cells: Series) -> int:
    return len(cells) - cells.count(None)

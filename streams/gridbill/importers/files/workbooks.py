"""The sheets of .xlsx and .xls files as tables."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import partial

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from gridbill.importers.cells.words import Typed
from gridbill.importers.files.sources import ARCHIVE_ERRORS, ZIP_MAGIC, Source, check_size
from gridbill.importers.files.tables import Cells, Table
from gridbill.importers.files.xlsx_survey import survey
from gridbill.importers.report import Unreadable

MAX_WORKBOOK_MIB = 200
_HALF_SECOND = timedelta(milliseconds=500)


def sheets_of(source: Source) -> list[Table]:
    """The visible sheets that hold anything."""
    check_size(source.path.stat().st_size, MAX_WORKBOOK_MIB)
    try:
        spoilt = survey(source, MAX_WORKBOOK_MIB) if source.head(4) == ZIP_MAGIC else {}
        # From an open file calamine goes by the content, and not by an extension that may lie.
        with source.path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
            sheets = [
                workbook.get_sheet_by_name(sheet.name)
                for sheet in workbook.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
            ]
    except (CalamineError, *ARCHIVE_ERRORS) as error:
        raise Unreadable(f"is not a workbook, or is damaged or locked with a password: {error}") from None
    return [
        Table(partial(_rows, sheet, spoilt.get(sheet.name, {})), f"sheet {sheet.name!r}", sheet=sheet.name)
        for sheet in sheets
        if sheet.start
    ]


def _rows(sheet: CalamineSheet, spoilt: dict[int, dict[int, str]]) -> Iterator[Cells]:
    margin = [""] * (sheet.start[1] if sheet.start else 0)  # Calamine keeps the empty rows above, but not the columns.
    for row, found in enumerate(sheet.iter_rows()):
        cells = margin + [_as_text(cell) for cell in found]
        for column, error in spoilt.get(row, {}).items():
            cells[column : column + 1] = [error]
        yield cells


def _as_text(cell: object) -> str:
    match cell:
        case bool():
            return str(cell).lower()
        case int():
            return Typed(cell)
        case float():
            return Typed(format(cell, ".15g"))  # All that Excel shows; further digits are binary noise.
        case date() if cell.year < 1905:  # A time of day that reached 24:00.
            return "24:00"
        case datetime():
            return (cell + _HALF_SECOND).isoformat(" ", "seconds")
        case time():
            return _as_text(datetime.combine(date.min, cell) - datetime.combine(date.min, time()))
        case timedelta():
            minutes, seconds = divmod(round(cell.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)

"""The sheets of .xlsx and .xls files as tables."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from gridbill.importers.files.sources import ARCHIVE_ERRORS, ZIP_MAGIC, Source, check_size
from gridbill.importers.files.tables import Table
from gridbill.importers.files.xlsx_survey import survey
from gridbill.importers.report import Unreadable

MAX_WORKBOOK_MIB = 200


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


def _rows(sheet: CalamineSheet, spoilt: dict[int, dict[int, str]]) -> Iterator[list[Any]]:
    margin: list[Any] = [""] * (sheet.start[1] if sheet.start else 0)  # Calamine keeps empty rows, but not columns.
    for row, found in enumerate(sheet.iter_rows()):
        cells = margin + found if margin else found
        for column in spoilt.get(row, ()):
            cells[column : column + 1] = [spoilt[row][column]]
        yield cells

"""The lines of many documents as one table for an accounting system, in CSV or XLSX.

Each VAT rate adds a row with the code `vat`, so a document's amounts add up to its total.
"""

import csv
import io
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal

import xlsxwriter

from gridbill.documents.details import require_details
from gridbill.documents.issued import due_on, symbol_of
from gridbill.documents.locale import DocumentLocale
from gridbill.documents.text import one_line
from gridbill.errors import UserError
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language

Cell = str | Decimal | date | None

# Imports are mapped by these names and places: add new columns at the end.
COLUMNS = (
    *("number", "kind", "corrects_number", "issued_on", "due_on", "variable_symbol", "from", "to"),
    *("point", "customer", "name", "ico", "dic", "ic_dph"),
    *("code", "description", "quantity", "unit", "unit_price", "amount", "vat_percent", "currency", "clause", "id"),
)
_FORMULA_STARTS = ("=", "+", "-", "@")
_SHEET_ROWS = 2**20


def render_csv(invoices: Sequence[Invoice], issuer: Issuer, language: Language | None = None) -> bytes:
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows(map(_csv_cell, row) for row in _rows(invoices, issuer, language))
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel misreads Slovak letters.


def render_xlsx(invoices: Sequence[Invoice], issuer: Issuer, language: Language | None = None) -> bytes:
    rows = list(_rows(invoices, issuer, language))
    if len(rows) >= _SHEET_ROWS:
        raise UserError(f"{len(rows)} lines do not fit on one XLSX sheet: export fewer documents, or use CSV")
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        # The default is the time of writing, which would make every export differ.
        last_issued_on = max((invoice.issued_on for invoice in invoices), default=date(2000, 1, 1))
        book.set_properties({"created": datetime.combine(last_issued_on, time())})
        sheet = book.add_worksheet("lines")
        styles = {COLUMNS.index("amount"): book.add_format({"num_format": "#,##0.00"})}
        sheet.write_row(0, 0, COLUMNS, book.add_format({"bold": True}))
        for row_number, row in enumerate(rows, start=1):
            for column, cell in enumerate(row):
                # `write` alone would turn text into formulas and links.
                write = sheet.write_string if isinstance(cell, str) else sheet.write
                write(row_number, column, cell, styles.get(column))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows), len(COLUMNS) - 1)
        sheet.autofit()
    return file.getvalue()


def _rows(invoices: Sequence[Invoice], issuer: Issuer, language: Language | None) -> Iterator[list[Cell]]:
    require_details(invoices, issuer, ["csv"])
    for invoice in invoices:
        # The reader is the operator's accountant, not the customer.
        locale = DocumentLocale(language or (invoice.issuer or issuer).language)
        shared = {
            **dict(invoice),
            **dict(invoice.buyer),
            "due_on": due_on(invoice, issuer),
            "variable_symbol": symbol_of(invoice),
            "from": invoice.period.first_day,
            "to": invoice.period.last_day,
        }
        charges = [{**dict(line), "description": locale.description(line)} for line in invoice.lines]
        taxes = [
            {"code": "vat", "description": locale.words["vat"], "amount": share.vat, "vat_percent": share.percent}
            for share in invoice.vat_shares
        ]
        for own in (*charges, *taxes):
            cells = map((shared | own).get, COLUMNS)
            yield [one_line(cell) if isinstance(cell, str) else cell for cell in cells]


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, Decimal):
        return format(cell, "f")
    # A spreadsheet would run such text as a formula.
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell

import csv
import io
import zipfile
from datetime import date
from decimal import Decimal

from python_calamine import CalamineWorkbook

from gridbill.documents.accounting_table import render_csv, render_xlsx
from gridbill.messages.party import Party
from gridbill.settings.issuer import IssuerSettings
from tests.documents.samples import HOSTILE, correction, invoice, line

DOCUMENTS = [invoice(), correction(line(quantity="-1E+1"), buyer=Party(name=HOSTILE), point="\t@SUM(A1)")]


def test_csv_adds_up_to_each_total_and_holds_no_formula():
    rows = list(csv.DictReader(io.StringIO(render_csv(DOCUMENTS, IssuerSettings()).decode("utf-8-sig"))))
    assert [row["code"] for row in rows[3:]] == ["power_factor", "vat", "distribution", "vat"]
    assert sum(Decimal(row["amount"]) for row in rows if row["number"] == "GB01-000017") == Decimal("6860.71")
    assert [rows[0][name] for name in ("name", "ico", "due_on")] == ["Píla Ďumbier, a. s.", "00000019", "2026-06-18"]
    assert [rows[5][name] for name in ("quantity", "amount", "corrects_number")] == ["-10", "-75.00", "GB01-000017"]
    assert (rows[5]["name"], rows[5]["point"]) == (f"'{HOSTILE}", "'@SUM(A1)")


def test_xlsx_has_numbers_dates_and_text_as_such():
    content = render_xlsx(DOCUMENTS, IssuerSettings(), "en")
    header, *cells = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    rows = [dict(zip(header, row, strict=True)) for row in cells]
    assert [row["amount"] for row in rows] == [2750, 1157.41, 1550, 120.4, 1282.9, -75, -17.25]
    assert (rows[0]["ico"], rows[0]["issued_on"], rows[4]["description"]) == ("00000019", date(2026, 6, 4), "VAT")
    assert rows[5]["name"] == HOSTILE
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")

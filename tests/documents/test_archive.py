import io
import zipfile
from pathlib import PurePath

from gridbill.documents.archive import render_zip
from tests.documents.samples import HOUSEHOLD, ISSUER, invoice

DOCUMENTS = [invoice(language="en"), invoice(id="home", number="GB01-000018", point="FLAT-7", buyer=HOUSEHOLD)]


def test_it_holds_all_that_can_be_written_and_names_the_rest():
    made = render_zip(DOCUMENTS, ISSUER)
    archive = zipfile.ZipFile(io.BytesIO(made.content))
    assert [PurePath(name).suffix for name in archive.namelist()] == [".pdf", ".xml", ".pdf", ".xlsx", ".txt"]
    assert archive.namelist()[0].endswith("_en.pdf")
    assert archive.read("VYNECHANE.txt").decode("utf-8-sig").startswith("GB01-000018 (FLAT-7), UBL: odberateľ C-001")
    assert [(each.document.id, each.is_failure) for each in made.left_out] == [("home", False)]
    assert {entry.date_time for entry in archive.infolist()} == {(2026, 6, 4, 0, 0, 0)}


def test_no_documents_give_an_empty_archive():
    assert zipfile.ZipFile(io.BytesIO(render_zip([], ISSUER).content)).namelist() == []

"""A document renders from what it fixed at its issue."""

import pytest

from gridbill.documents.folder import document_files
from gridbill.documents.issued import issuer_of
from gridbill.documents.pdf.render import render_pdf
from gridbill.settings.issuer import IssuerSettings
from tests.documents.reader import lacking, pages
from tests.documents.samples import ISSUER, invoice, issued

LATER = ISSUER.model_copy(
    update={"name": "Renamed", "iban": "SK7199990000000000000000", "bic": None, "due_days": 30, "language": "en"}
)


@pytest.mark.parametrize("settings", [LATER, IssuerSettings(), IssuerSettings(vat_payer=False)])
def test_later_settings_change_no_byte(settings):
    def files(issuer):
        return dict(document_files([issued(invoice())], issuer, ["pdf", "ubl", "csv", "xlsx"]))

    assert len(files(ISSUER)) == 4
    assert files(settings) == files(ISSUER)


def test_its_own_due_date_and_symbol_are_printed():
    bill, _ = pages(render_pdf(issued(invoice()), LATER))
    assert not lacking(bill, "Ľubeľa", "Dátum splatnosti 1. 7. 2026", "Variabilný symbol 1234567890")


def test_a_document_with_no_issuer_takes_todays():
    bill, _ = pages(render_pdf(invoice(), LATER))
    assert not lacking(bill, "Renamed", "Due date 4 Jul 2026", "Variable symbol 8658000017")


def test_only_what_stops_the_document_is_taken_from_the_settings():
    incomplete = ISSUER.model_copy(update={"iban": None, "email": None})
    found = issuer_of(issued(invoice(), incomplete), LATER)
    assert (found.name, found.email, found.iban, found.bic) == (ISSUER.name, None, LATER.iban, None)

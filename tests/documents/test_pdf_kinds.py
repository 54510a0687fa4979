"""Drafts, cancellations, reissues, adjustments and yearly bills as PDFs."""

import re
from datetime import date

import pytest

from gridbill.documents.pdf.render import render_pdf
from gridbill.messages.invoice import MeterStates
from tests.documents.reader import lacking, pages, scanned
from tests.documents.samples import (
    CZECH,
    HOSTILE,
    ISSUER,
    adjustment,
    cancellation,
    correction,
    invoice,
    issued,
    line,
    reissue,
)


def test_a_draft_is_marked_on_every_page_and_cannot_be_paid():
    pdf = render_pdf(invoice(number=""), ISSUER, "en")
    bill, workings = pages(pdf)
    assert not lacking(bill, "Invoice DRAFT", "not a tax document", "Date of issue set on approval", "6,860.71 €")
    assert "DRAFT" in workings
    assert "IBAN" not in bill
    assert scanned(pdf) == []


@pytest.mark.parametrize(
    ("language", "phrases"),
    [
        ("sk", ["storno", "Stornuje faktúru GB01-000017 zo dňa 2. 6. 2026", "Dôvod: Nesprávna adresa"]),
        ("en", ["Cancellation", "Cancels invoice GB01-000017 of 2 Jun 2026", "Amount cancelled 6,860.71 €"]),
    ],
)
def test_a_cancellation_is_one_page_that_says_what_and_why(language, phrases):
    (bill,) = pages(render_pdf(cancellation(), ISSUER, language))
    assert not lacking(bill, *phrases)


def test_a_reissue_names_the_cancelled_invoice_and_is_to_be_paid():
    bill, _ = pages(render_pdf(reissue(), ISSUER, "en"))
    assert not lacking(bill, "Replaces the cancelled invoice GB01-000017", "Reason: Wrong address", "Amount to pay")


def test_a_reason_in_one_language_serves_both_and_stays_text():
    bill, _ = pages(render_pdf(correction(line(), reason=HOSTILE, corrects_issued_on=date(2026, 6, 2)), ISSUER, "sk"))
    assert not lacking(bill, f"Dôvod: {HOSTILE}", "Opravuje faktúru GB01-000017 zo dňa 2. 6. 2026")


def test_an_adjustment_is_a_sum_with_its_reason():
    bill, workings = pages(render_pdf(issued(invoice([line(), adjustment("-20.00")])), ISSUER, "sk"))
    assert "Úprava: Výpadok 3. mája 23 % −20,00 €" in bill
    assert "podľa prevádzkovateľa" in workings
    assert not re.search("item|operator", bill + workings)


def test_quantities_are_short_but_an_old_document_keeps_those_it_was_sent_with():
    old = invoice([line("rk_overrun", "0.101964", "MW", "33820")])
    assert "101,964 kW 33,82 € 23 % 3 448,42 €" in pages(render_pdf(issued(old), ISSUER))[0]
    assert "0,101964 MW 33 820,00 € 23 % 3 448,42 €" in pages(render_pdf(old, ISSUER))[0]


def test_a_statute_is_named_in_slovak():
    _, workings = pages(render_pdf(invoice([line(clause="decree 154/2024 § 24")]), ISSUER, "sk"))
    assert "vyhláška č. 154/2024 § 24" in workings


def test_a_yearly_bill_shows_the_states_of_each_meter_and_no_peak():
    states = [
        MeterStates(start="2025-01-01T00:00+01:00", end="2025-06-10T09:30+02:00", start_kwh=1000, end_kwh="2600.5"),
        MeterStates(start="2025-06-10T09:30+02:00", end="2025-12-31T23:00Z", start_kwh=0, end_kwh=2050),
    ]
    usage = invoice().usage.model_copy(update={"peak_kw": 0, "peak_at": None, "estimated_quarter_hours": 0})
    _, workings = pages(render_pdf(issued(invoice(meter_states=states, usage=usage, load_curve=None)), ISSUER))
    assert "1. 1. 2025 1 000 kWh 10. 6. 2025, 09:30 2 600,5 kWh 1 600,5 kWh" in workings
    assert "10. 6. 2025, 09:30 0 kWh 31. 12. 2025 2 050 kWh 2 050 kWh" in workings
    assert not re.search("výkon|[Oo]dhad", workings)


def test_estimates_are_not_called_metered():
    assert "Metered and estimated" in pages(render_pdf(issued(invoice()), ISSUER, "en"))[1]


def test_a_czech_buyer_keeps_its_own_numbers():
    bill, _ = pages(render_pdf(invoice(buyer=CZECH), ISSUER))
    assert not lacking(bill, "602 00 Brno Česko", "DIČ CZ00000019", "Žilina Slovensko")


def test_the_bill_says_where_quality_standards_are_published():
    assert "published at: https://park.example/kvalita" in pages(render_pdf(invoice(), ISSUER, "en"))[0]

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from gridbill.documents.ubl import render_ubl
from gridbill.messages.invoice import Note, VatShare
from tests.documents.samples import (
    BUSINESS,
    CZECH,
    HOSTILE,
    ISSUER,
    adjustment,
    cancellation,
    correction,
    invoice,
    line,
    net_only,
    reissue,
)

UNITS = ("MW", "kW", "A", "MWh", "kWh", "kVArh", "MVArh", "month", "day", "EUR", "a unit of the future")


def texts(document, path):
    return [found.text for found in etree.fromstring(document).iterfind("/".join(f"{{*}}{step}" for step in path))]


def text(document, *path):
    (found,) = texts(document, path)
    return found


@pytest.mark.parametrize(
    "document",
    [
        pytest.param(invoice([line(unit=unit) for unit in UNITS]), id="every unit"),
        pytest.param(invoice([line(), line(vat_percent="19"), line(vat_percent="0")]), id="three VAT rates"),
        pytest.param(invoice([line(), line(unit_price="-1.25")]), id="negative price"),
        pytest.param(invoice([line(quantity="1E+3", unit_price="1E-7")]), id="exponents"),
        pytest.param(invoice([]), id="no lines"),
        pytest.param(invoice(buyer=BUSINESS.model_copy(update={"ico": None, "ic_dph": " "})), id="buyer with DIČ only"),
        pytest.param(invoice(notes=[Note(code=code, text=code, text_sk=code) for code in "ab"]), id="two notes"),
        pytest.param(correction(line(quantity="0", amount="-3.10")), id="amount without quantity"),
        pytest.param(correction(line(quantity="0.0001", amount="0.00")), id="quantity without amount"),
        pytest.param(correction(line(), line(quantity="-10"), vat_shares=[]), id="lines that cancel out"),
        pytest.param(correction(line(quantity="-10", vat_percent="19"), line()), id="changed VAT rate"),
        pytest.param(invoice([line(), adjustment("-20.00"), adjustment("5.00")]), id="adjusted invoice"),
        pytest.param(invoice([line(), adjustment("-500.00")]), id="adjusted below zero"),
        pytest.param(correction(adjustment("-20.00", quantity="-1")), id="goodwill taken back"),
    ],
)
def test_is_valid(document, broken_rules):
    assert broken_rules(render_ubl(document, ISSUER)) == set()


@pytest.mark.parametrize(
    ("right", "wrong", "rule"),
    [
        (b">6860.71</cbc:PayableAmount>", b">6860.72</cbc:PayableAmount>", "BR-CO-16"),
        (b">5000</cbc:PriceAmount>", b">5001</cbc:PriceAmount>", "PEPPOL-EN16931-R120"),
        (b'schemeID="0245"', b'schemeID="0000"', "BR-CL-25"),
        (b"cbc:DueDate", b"cbc:DueDay", "XSD"),
    ],
)
def test_each_rule_set_notices_a_fault(right, wrong, rule, broken_rules):
    broken = broken_rules(render_ubl(invoice(), ISSUER).replace(right, wrong))
    assert any(found.startswith(rule) for found in broken)


def test_invoice_names_parties_sums_and_payment(broken_rules):
    document = render_ubl(invoice(), ISSUER)
    assert broken_rules(document) == set()
    assert text(document, "InvoiceTypeCode") == "380"
    assert text(document, "DueDate") == "2026-06-18"
    assert text(document, "TaxTotal", "TaxAmount") == "1282.90"
    assert text(document, "LegalMonetaryTotal", "PayableAmount") == "6860.71"
    assert text(document, "PaymentMeans", "PaymentID") == "8658000017"
    assert text(document, "PaymentMeans", "PayeeFinancialAccount", "ID") == "SK3112000000198742637541"
    endpoints = [(found.get("schemeID"), found.text) for found in etree.fromstring(document).iter("{*}EndpointID")]
    assert endpoints == [("0245", "2020000004"), ("0245", "2020000015")]


def test_negative_correction_is_a_credit_note_that_names_the_original(broken_rules):
    document = render_ubl(correction(line("rk_overrun", "-0.02", "MW", "25000"), line(quantity="2")), ISSUER)
    assert broken_rules(document) == set()
    assert text(document, "CreditNoteTypeCode") == "381"
    assert text(document, "BillingReference", "InvoiceDocumentReference", "ID") == "GB01-000017"
    assert texts(document, ["CreditNoteLine", "CreditedQuantity"]) == ["0.02", "-2"]
    assert texts(document, ["CreditNoteLine", "LineExtensionAmount"]) == ["500.00", "-15.00"]
    assert text(document, "LegalMonetaryTotal", "PayableAmount") == "596.55"


def test_positive_correction_keeps_the_vat_that_was_issued(broken_rules):
    # 23 % of 75.00 is 17.25, but a difference of two rounded sums can be a cent more.
    shares = [VatShare(percent=23, net="75.00", vat="17.26")]
    document = render_ubl(correction(line(), vat_shares=shares, vat="17.26", total="92.26"), ISSUER)
    assert broken_rules(document) == set()
    assert text(document, "InvoiceTypeCode") == "383"
    assert text(document, "BillingReference", "InvoiceDocumentReference", "ID") == "GB01-000017"
    assert text(document, "TaxTotal", "TaxSubtotal", "TaxAmount") == "17.26"


@pytest.mark.parametrize("made", [invoice(), cancellation()], ids=["Invoice", "CreditNote"])
def test_what_a_slovak_e_invoice_must_have(made):
    document = render_ubl(made, ISSUER)
    assert text(document, "TaxPointDate") == "2026-05-31"
    legal = etree.fromstring(document).iterfind(".//{*}PartyLegalEntity/{*}CompanyID")
    assert [(found.get("schemeID"), found.text) for found in legal] == [("0158", "00000001"), ("0158", "00000019")]
    assert text(document, "Note").endswith("štandardov kvality je uverejnené na: https://park.example/kvalita")


def test_cancellation_names_the_invoice_its_date_and_the_reason(broken_rules):
    document = render_ubl(cancellation(), ISSUER)
    assert broken_rules(document) == set()
    assert text(document, "CreditNoteTypeCode") == "381"
    assert texts(document, ["BillingReference", "InvoiceDocumentReference", "*"]) == ["GB01-000017", "2026-06-02"]
    assert "Dôvod: Nesprávna adresa." in text(document, "Note")
    assert text(document, "LegalMonetaryTotal", "PayableAmount") == "6860.71"


def test_reissue_is_an_invoice_that_names_the_cancelled_one(broken_rules):
    document = render_ubl(reissue(), ISSUER, "en")
    assert broken_rules(document) == set()
    assert text(document, "InvoiceTypeCode") == "380"
    assert text(document, "BillingReference", "InvoiceDocumentReference", "ID") == "GB01-000017"
    assert text(document, "Note").startswith("Replaces the cancelled invoice GB01-000017. Reason: Wrong address.")


def test_goodwill_is_one_piece_on_a_credit_note(broken_rules):
    document = render_ubl(correction(adjustment("-20.00")), ISSUER)
    assert broken_rules(document) == set()
    steps = (["CreditedQuantity"], ["Price", "PriceAmount"], ["Item", "Name"])
    assert [text(document, "CreditNoteLine", *step) for step in steps] == ["1", "20.00", "Výpadok 3. mája"]


@pytest.mark.parametrize(
    ("changes", "address"),
    [
        ({}, ("9929", "CZ00000019")),
        ({"dic": None, "ic_dph": "00000019", "ico": "19"}, ("9929", "CZ00000019")),
        ({"country": "GR", "dic": None, "ic_dph": "123456783"}, ("9933", "EL123456783")),
        ({"country": "US", "dic": "2020000015"}, ("0245", "2020000015")),
    ],
)
def test_a_foreign_buyer_is_addressed_by_its_own_number(changes, address, broken_rules):
    document = render_ubl(invoice(buyer=CZECH.model_copy(update=changes)), ISSUER)
    assert broken_rules(document) == set()
    buyer = etree.fromstring(document).find("{*}AccountingCustomerParty")
    assert [(found.get("schemeID"), found.text) for found in buyer.iterfind(".//*[@schemeID]")] == [address]


def test_issuer_outside_vat(broken_rules):
    document = render_ubl(net_only(), ISSUER.model_copy(update={"vat_payer": False}))
    assert broken_rules(document) == set()
    assert text(document, "TaxTotal", "TaxSubtotal", "TaxCategory", "ID") == "O"
    assert text(document, "Note").startswith("Dodávateľ nie je platiteľom DPH.")


def test_users_text_stays_text(broken_rules):
    buyer = BUSINESS.model_copy(update={"name": f"{HOSTILE}\x00\nend"})
    document = render_ubl(invoice(buyer=buyer, point=HOSTILE), ISSUER)
    assert broken_rules(document) == set()
    assert text(document, "BuyerReference") == HOSTILE
    assert (
        text(document, "AccountingCustomerParty", "Party", "PartyLegalEntity", "RegistrationName") == f"{HOSTILE} end"
    )


def decimals(limit, places):
    return st.integers(-limit * 10**places, limit * 10**places).map(lambda whole: Decimal(whole).scaleb(-places))


differences = st.builds(
    line,
    quantity=decimals(1000, 6),
    unit_price=decimals(10_000, 4),
    amount=decimals(10_000, 2),
    vat_percent=st.sampled_from(["23", "19", "0"]),
)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(lines=st.lists(differences, min_size=1, max_size=4))
def test_any_correction_is_valid_and_keeps_its_total(lines, broken_rules):
    corrected = correction(*lines)
    document = render_ubl(corrected, ISSUER)
    assert broken_rules(document) == set()
    assert Decimal(text(document, "LegalMonetaryTotal", "PayableAmount")) == abs(corrected.total)
    assert bool(texts(document, ["CreditNoteTypeCode"])) == (corrected.total < 0)

import pytest

from gridbill.documents.details import has_ubl, problems
from gridbill.documents.parties import issuer_warnings, party_warnings, with_buyer_details
from gridbill.messages import Contract, Invoice
from gridbill.settings.issuer import IssuerSettings
from tests.documents.samples import BUSINESS, CZECH, HOUSEHOLD, ISSUER, invoice


def row(party, **changes):
    fields = {"point": "SAWMILL-1", "customer": "C-001", "from": "2026-01-01", "operator": "enstra", "rate": "X2"}
    return Contract.model_validate(fields | party.model_dump() | changes)


@pytest.mark.parametrize(("party", "ubl"), [(BUSINESS, True), (CZECH, True), (HOUSEHOLD, False)])
def test_sound_details_raise_no_warning(party, ubl):
    assert party_warnings(row(party)) == []
    assert has_ubl(invoice(buyer=party), ISSUER) == ubl


@pytest.mark.parametrize(
    ("changes", "warning", "has_pdf"),
    [
        ({"country": "UK"}, "the United Kingdom is GB", True),
        ({"dic": "2020000016"}, "look for a mistyped digit", True),
        ({"dic": "0000000000"}, "not a valid DIČ", True),
        ({"dic": "CZ00000019"}, "a foreign tax number, but the country is SK", True),
        ({"dic": None}, "dic is missing", True),
        ({"dic": "12345"}, "ten digits", False),
        ({"ic_dph": "SK2020000016"}, "not a valid IČ DPH", False),
    ],
)
def test_a_faulty_detail_still_opens_but_is_warned_of_and_gets_no_ubl(changes, warning, has_pdf):
    (found,) = party_warnings(row(BUSINESS, **changes))
    assert warning in found
    stored = Invoice.model_validate_json(invoice(buyer=BUSINESS.model_copy(update=changes)).to_json())
    assert not has_ubl(stored, ISSUER)
    assert (not problems(stored, ISSUER, "pdf")) == has_pdf


def test_a_mended_row_mends_the_buyer():
    faulty = invoice(buyer=CZECH.model_copy(update={"country": "UK", "name": "As issued"}))
    buyer = with_buyer_details(faulty, [row(CZECH, country="GB")]).buyer
    assert (buyer.country, buyer.name) == ("GB", "As issued")


def test_an_issuer_is_told_all_that_it_lacks():
    assert issuer_warnings(ISSUER) == []
    needed, quality, register = issuer_warnings(IssuerSettings(name="Park", vat_payer=False))
    assert "lacks street, city, postcode, ico, dic, iban," in needed
    assert "issuer.quality_standards is not set" in quality
    assert "issuer.register_entry is not set" in register


def test_warnings_come_in_slovak_too():
    (found,) = issuer_warnings(ISSUER.model_copy(update={"dic": "2020000005"}), "sk")
    assert found == "issuer.dic „2020000005“ je neplatné DIČ: niektorá číslica je zapísaná nesprávne"

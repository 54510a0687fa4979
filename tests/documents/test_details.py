import pytest
import yaml
from pydantic import ValidationError

from gridbill.documents.details import MissingDetailsError, require_details
from gridbill.documents.parties import with_buyer_details
from gridbill.documents.pdf.render import render_pdf
from gridbill.documents.ubl import render_ubl
from gridbill.messages import Contract
from gridbill.messages.party import Party
from gridbill.settings.issuer import IssuerSettings
from tests.documents.samples import BUSINESS, HOUSEHOLD, ISSUER, invoice, net_only


def problems(invoices, issuer, *formats):
    with pytest.raises(MissingDetailsError) as raised:
        require_details(invoices, issuer, formats)
    return raised.value.problems


def test_one_error_lists_everything_once():
    nameless = invoice(customer="A", buyer=Party(name=" ", city="Nitra"))
    mistyped = invoice(customer="B", buyer=BUSINESS.model_copy(update={"dic": "SK2020000015"}))
    assert problems([nameless, nameless, mistyped, invoice()], IssuerSettings(name="Park"), "pdf") == (
        "the `issuer` setting lacks street, city, postcode, ico, dic, ic_dph, iban",
        "customer A lacks name, street, postcode",
        "customer B: dic 'SK2020000015' is not a valid DIČ: ten digits",
    )


@pytest.mark.parametrize("render", [render_pdf, render_ubl])
def test_renderers_refuse_too(render):
    with pytest.raises(MissingDetailsError, match="C-001 lacks name"):
        render(invoice(buyer=Party(dic="2020000015")), ISSUER)


def test_ubl_needs_a_dic_and_a_vat_rate():
    no_dic, no_rate = problems([net_only(buyer=HOUSEHOLD.model_copy(update={"ico": "00000019"}))], ISSUER, "ubl")
    assert "C-001 lacks dic" in no_dic
    assert "`taxes`" in no_rate


def test_an_issuer_outside_vat_cannot_charge_it():
    (problem,) = problems([invoice()], ISSUER.model_copy(update={"vat_payer": False}), "pdf")
    assert "VAT is charged" in problem


def test_contracts_fill_only_what_is_lacking_from_the_best_row():
    def row(start, point="SAWMILL-1", customer="C-001", **party):
        return Contract(point=point, customer=customer, first_day=start, operator="enstra", rate="X2", **party)

    rows = [
        row("2026-01-01", name="Renamed", street="Old street", postcode="1010", country="AT"),
        row("2026-05-01", street="Street in May", city="Wien", country="AT"),
        row("2026-07-01", street="Later street"),
        row("2026-05-02", point="OTHER", street="Other point's street", dic="2020000015"),
        row("2026-05-03", customer="C-002", ico="00000027"),
    ]
    assert with_buyer_details(invoice(buyer=Party(name="As issued")), rows).buyer == Party(
        name="As issued", street="Street in May", city="Wien", postcode="1010", country="AT", dic="2020000015"
    )


@pytest.mark.parametrize(
    ("setting", "complaint"),
    [
        ("iban: SK31 1200 0000 1987 4263 7542", "not a valid IBAN"),
        ("bic: TEST", "not a valid BIC"),
        ("ic_dph: SK2020000005", "not a valid IČ DPH"),
        ("ic_dph: 2020000004", "not a valid IČ DPH"),
        ("dic: 202000000", "not a valid DIČ"),
        ("ico: 00614777", "in quotes"),
        ("ibam: x", "Extra inputs"),
    ],
)
def test_issuer_refuses_a_mistyped_setting(setting, complaint):
    with pytest.raises(ValidationError, match=complaint):
        IssuerSettings(**yaml.safe_load(setting))


def test_a_postcode_that_yaml_read_as_octal_is_not_printed():
    issuer = ISSUER.model_copy(update={"postcode": IssuerSettings(**yaml.safe_load("postcode: 01001")).postcode})
    assert "in quotes" in problems([invoice()], issuer, "pdf")[0]

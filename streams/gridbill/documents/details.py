"""What each format needs to know about the parties and about VAT, and the one error that lists what is lacking."""

from collections.abc import Collection, Iterable, Iterator
from typing import Literal

from gridbill.documents.issued import is_draft, issuer_of, required_for
from gridbill.documents.parties import ADDRESS, absent, fault_phrases, is_business
from gridbill.documents.peppol import address_of
from gridbill.documents.text import one_line
from gridbill.errors import UserError
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Party
from gridbill.wording.phrases import Phrase, Wording

Format = Literal["pdf", "ubl", "csv", "xlsx"]

_DRAFT = Wording(
    "a draft has no number, and is written only as a PDF: approve it first",
    "návrh nemá číslo a dá sa uložiť len ako PDF: najprv ho schváľte",
)
_ISSUER_LACKS = Wording("the `issuer` setting lacks {fields}", "v nastavení `issuer` chýba {fields}")
_OF_ISSUER = Wording("the `issuer` setting: {fault}", "nastavenie `issuer`: {fault}")
_BUYER_LACKS = Wording("customer {customer} lacks {fields}", "odberateľovi {customer} chýba {fields}")
_BUYER_LACKS_DIC = Wording(
    "customer {customer} lacks {fields} (UBL is addressed by the DIČ)",
    "odberateľovi {customer} chýba {fields} (UBL sa doručuje podľa DIČ)",
)
_IN_SLOVAK = {"name": "názov", "street": "ulica", "city": "obec", "postcode": "PSČ", "dic": "DIČ"}
_OF_BUYER = Wording("customer {customer}: {fault}", "odberateľ {customer}: {fault}")
_PRIVATE = Wording(
    "customer {customer} has no IČO, DIČ or IČ DPH, and a private buyer gets no UBL",
    "odberateľ {customer} nemá IČO, DIČ ani IČ DPH a súkromná osoba UBL nedostáva",
)
_ABROAD = Wording(
    "customer {customer} is abroad, and has no VAT number by which gridbill can address a UBL",
    "odberateľ {customer} je v zahraničí a nemá IČ DPH, podľa ktorého by gridbill vedel UBL adresovať",
)
_NO_ISSUER_ADDRESS = Wording(
    "the `issuer` setting has no DIČ or VAT number by which gridbill can address a UBL",
    "v nastavení `issuer` nie je DIČ ani IČ DPH, podľa ktorého by gridbill vedel UBL adresovať",
)
_VAT_OF_NO_PAYER = Wording(
    "`issuer.vat_payer` is false, but VAT is charged", "`issuer.vat_payer` je false, ale účtuje sa DPH"
)
_NO_VAT_RATE = Wording(
    "no VAT rate is stated, and UBL needs one: give the rates in the `taxes` setting, or set "
    "`issuer.vat_payer: false`, and cancel the document or bill again",
    "chýba sadzba DPH, ktorú UBL vyžaduje: zadajte sadzby v nastavení `taxes` alebo nastavte "
    "`issuer.vat_payer: false`, a doklad stornujte alebo vyúčtujte znova",
)


class MissingDetailsError(UserError):
    """Lists everything that must be supplied or mended: `problems` in English, `phrases` for either language."""

    def __init__(self, phrases: Iterable[Phrase]) -> None:
        by_text = {phrase.text("en"): phrase for phrase in phrases}
        self.problems, self.phrases = tuple(by_text), tuple(by_text.values())
        super().__init__("\n  ".join(["details are missing or wrong:", *self.problems]))

    def __reduce__(self) -> tuple[type["MissingDetailsError"], tuple[tuple[Phrase, ...]]]:
        """So that it can come back from a process that typesets."""
        return type(self), (self.phrases,)


def require_details(invoices: Iterable[Invoice], issuer: Issuer, formats: Collection[Format]) -> None:
    """Raise MissingDetailsError unless every document can be written in every format."""
    if found := [problem for invoice in invoices for kind in formats for problem in problems(invoice, issuer, kind)]:
        raise MissingDetailsError(found)


def has_ubl(invoice: Invoice, issuer: Issuer) -> bool:
    """Whether `render_ubl` will write it."""
    return not problems(invoice, issuer, "ubl")


def needs_ubl(invoice: Invoice) -> bool:
    """False where having none is no fault: for a private buyer, and a foreign one who cannot be addressed."""
    buyer = invoice.buyer
    return is_business(buyer) and (buyer.country == "SK" or address_of(buyer) is not None)


def problems(invoice: Invoice, configured: Issuer, kind: Format) -> list[Phrase]:
    """Why the document cannot be written in this format; empty if it can."""
    if kind != "pdf" and is_draft(invoice):
        return [_DRAFT()]
    if kind not in ("pdf", "ubl"):
        return []
    for_ubl = kind == "ubl"
    if for_ubl and not needs_ubl(invoice):
        return [(_ABROAD if is_business(invoice.buyer) else _PRIVATE)(customer=one_line(invoice.customer))]
    issuer = issuer_of(invoice, configured, for_ubl=for_ubl)
    return [
        *_issuer_problems(invoice, issuer, for_ubl=for_ubl),
        *buyer_problems(invoice.buyer, invoice.customer, for_ubl=for_ubl),
        *_vat_problems(invoice, issuer, for_ubl=for_ubl),
    ]


def is_net_only(invoice: Invoice) -> bool:
    """Whether it was issued with no VAT rate in force."""
    return not invoice.vat_shares and all(line.vat_percent is None for line in invoice.lines)


def _issuer_problems(invoice: Invoice, issuer: Issuer, *, for_ubl: bool) -> Iterator[Phrase]:
    if lacking := absent(issuer, required_for(invoice, issuer)):
        yield _ISSUER_LACKS(fields=", ".join(lacking))
    elif for_ubl and not address_of(issuer):
        yield _NO_ISSUER_ADDRESS()
    yield from (_OF_ISSUER(fault=fault) for fault in fault_phrases(issuer, printable_too=for_ubl))


def buyer_problems(buyer: Party, customer: str, *, for_ubl: bool = False) -> Iterator[Phrase]:
    customer = one_line(customer)
    if lacking := absent(buyer, (*ADDRESS, "dic") if for_ubl and buyer.country == "SK" else ADDRESS):
        fields = tuple(Wording(field, _IN_SLOVAK[field])() for field in lacking)
        yield (_BUYER_LACKS_DIC if "dic" in lacking else _BUYER_LACKS)(customer=customer, fields=fields)
    yield from (_OF_BUYER(customer=customer, fault=fault) for fault in fault_phrases(buyer, printable_too=for_ubl))


def _vat_problems(invoice: Invoice, issuer: Issuer, *, for_ubl: bool) -> Iterator[Phrase]:
    if not issuer.vat_payer:
        if invoice.vat:
            yield _VAT_OF_NO_PAYER()
    elif for_ubl and any(line.vat_percent is None for line in invoice.lines):
        yield _NO_VAT_RATE()

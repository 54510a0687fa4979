"""The parties' details: how they are written, what is wrong with them, and how a gap in them is filled."""

from collections.abc import Iterable

from gridbill.documents.text import one_line
from gridbill.messages import Contract, Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language, Party
from gridbill.settings.party_checks import Fault, fault_in, standard_form
from gridbill.wording.phrases import Phrase, Wording

ADDRESS = ("name", "street", "city", "postcode")
_TAX_NUMBERS = ("ico", "dic", "ic_dph")

_FAULT = Wording("{field} '{value}' is {complaint}", "{field} „{value}“ je {complaint}")
_NO_DIC = Wording(
    "dic is missing, and an e-invoice to a business is addressed by it",
    "chýba DIČ, podľa ktorého sa podnikateľovi doručuje e-faktúra",
)
_NO_DOCUMENTS = Wording(
    "issuer lacks {fields}, which a PDF or a UBL needs", "v nastavení issuer chýba {fields}, čo PDF aj UBL vyžadujú"
)
_COMPULSORY = {
    "quality_standards": Wording(
        "issuer.quality_standards is not set: an invoice must say where the evaluation of quality standards "
        "is published (decree 207/2023, § 7(11))",
        "issuer.quality_standards nie je nastavené: faktúra musí uvádzať, kde je uverejnené vyhodnotenie "
        "štandardov kvality (vyhláška č. 207/2023 Z. z., § 7 ods. 11)",
    ),
    "register_entry": Wording(
        "issuer.register_entry is not set: a registered business must name its register and entry "
        "(act 513/1991, § 3a(1))",
        "issuer.register_entry nie je nastavené: zapísaný podnikateľ musí uvádzať register a číslo zápisu "
        "(zákon č. 513/1991 Zb., § 3a ods. 1)",
    ),
}


def party_warnings(party: Party, language: Language = "en") -> list[str]:
    """What will keep a buyer from getting its PDF or its e-invoice. An address may come later, and is not asked for."""
    found = fault_phrases(party, printable_too=True)
    if party.country == "SK" and is_business(party) and absent(party, ["dic"]):
        found.append(_NO_DIC())
    return [phrase.text(language) for phrase in found]


def contract_warnings(rows: Iterable[Contract]) -> list[str]:
    return [f"{row.point} from {row.first_day}: {text}" for row in rows for text in party_warnings(row)]


def issuer_warnings(issuer: Issuer, language: Language = "en") -> list[str]:
    """All that should be mended in the `issuer` setting before a document is issued."""
    lacking = absent(issuer, required_of_issuer(charges_vat=issuer.vat_payer))
    stopping = [_NO_DOCUMENTS(fields=", ".join(lacking)).text(language)] if lacking else []
    return [*stopping, *issuer_flaws(issuer, language)]


def required_of_issuer(*, charges_vat: bool) -> list[str]:
    return [*ADDRESS, "ico", "dic", *(["ic_dph"] if charges_vat else []), "iban"]


def issuer_flaws(issuer: Issuer, language: Language = "en") -> list[str]:
    """What is mistyped, and what the law wants on an invoice though a document can be written without it."""
    mistyped = [f"issuer.{phrase.text(language)}" for phrase in fault_phrases(issuer, printable_too=True)]
    return [*mistyped, *(_COMPULSORY[field].template(language) for field in absent(issuer, _COMPULSORY))]


def is_business(party: Party) -> bool:
    return len(absent(party, _TAX_NUMBERS)) < len(_TAX_NUMBERS)


def standard_details(party: Party) -> dict[str, str]:
    """Each field as documents write it; empty where the party has none."""
    given = {field: _given(party, field) for field in Party.model_fields}
    return {field: value and standard_form(field, value, party.country) for field, value in given.items()}


def absent(party: Party, fields: Iterable[str]) -> list[str]:
    return [field for field in fields if not _given(party, field)]


def faults(party: Party, *, printable_too: bool) -> dict[str, Fault]:
    given = {field: value for field in Party.model_fields if (value := _given(party, field))}
    found = {field: fault_in(field, value, party.country) for field, value in given.items()}
    return {field: fault for field, fault in found.items() if fault and (printable_too or not fault.printable)}


def fault_phrases(party: Party, *, printable_too: bool) -> list[Phrase]:
    return [
        _FAULT(field=field, value=_given(party, field), complaint=fault.complaint())
        for field, fault in faults(party, printable_too=printable_too).items()
    ]


def gaps_filled(party: Party, source: Party, fields: Iterable[str], *, printable_too: bool) -> dict[str, str | None]:
    """The source's sound values for those of these fields that are absent, and for any that cannot be right."""
    wanted = [*absent(party, fields), *faults(party, printable_too=printable_too)]
    unsound = {*absent(source, wanted), *faults(source, printable_too=printable_too)}
    found = {field: getattr(source, field) for field in wanted if field not in unsound}
    if "city" in found:
        found["country"] = source.country
    elif not source.city:
        found.pop("country", None)  # Without an address it is only the default.
    return found


def with_buyer_details(invoice: Invoice, contracts: Iterable[Contract]) -> Invoice:
    """Fill in from that customer's rows what the buyer lacks, or has malformed. All else stays.

    The latest row that had begun by the end of the period comes first, and the point's own rows before others.
    """
    rows = [row for row in contracts if row.customer == invoice.customer]
    rows.sort(key=lambda row: (row.point == invoice.point, row.first_day <= invoice.period.last_day, row.first_day))
    buyer = invoice.buyer
    for row in reversed(rows):
        buyer = buyer.model_copy(update=gaps_filled(buyer, row, (*ADDRESS, *_TAX_NUMBERS), printable_too=True))
    return invoice.model_copy(update={"buyer": buyer})


def _given(party: Party, field: str) -> str:
    return one_line(getattr(party, field) or "")

"""The sentences that the PDF and the UBL both carry."""

from gridbill.documents.locale import DocumentLocale
from gridbill.documents.text import one_line
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer


def earlier_number(invoice: Invoice) -> str | None:
    """The invoice that this document corrects, cancels or replaces."""
    return invoice.corrects_number or invoice.corrects or invoice.replaces_number or invoice.replaces


def reference(invoice: Invoice, locale: DocumentLocale) -> str | None:
    """Such as "Cancels invoice GB01-000017 of 4 Jun 2026"."""
    number = earlier_number(invoice)
    if not number:
        return None
    relation = "cancels" if invoice.cancels else "corrects" if invoice.kind == "correction" else "replaces"
    if invoice.corrects_issued_on:
        number = locale.words["number_of_day"].format(number=number, day=locale.day(invoice.corrects_issued_on))
    return f"{locale.words[relation]} {number}"


def reason(invoice: Invoice, locale: DocumentLocale) -> str:
    """Empty if the document gives none."""
    preferred = invoice.reason_sk if locale.language == "sk" else invoice.reason
    return one_line(preferred or invoice.reason or invoice.reason_sk or "")


def notes(invoice: Invoice, issuer: Issuer, locale: DocumentLocale) -> list[str]:
    """The document's own, between the issuer's. The one on a missing VAT rate is left to each format."""
    found = [locale.note(note) for note in invoice.notes if note.code != "net_only"]
    if not issuer.vat_payer:
        found.insert(0, locale.words["no_vat_payer"])
    if place := one_line(issuer.quality_standards or ""):
        found.append(locale.words["quality_standards"].format(place=place))
    return found

"""What a document fixes at its issue: issuer, due date and variable symbol. The settings stand in for older ones."""

from datetime import date, timedelta

from gridbill.documents.parties import ADDRESS, gaps_filled
from gridbill.invoicing.numbers import variable_symbol
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.settings.issuer import IssuerSettings


def is_draft(invoice: Invoice) -> bool:
    return not invoice.number


def issuer_of(invoice: Invoice, configured: Issuer, *, for_ubl: bool = False) -> Issuer:
    """The document's own. Only a detail without which the format cannot be written comes from the settings."""
    own = invoice.issuer
    if own is None:
        return configured
    found = gaps_filled(own, configured, required_of_issuer(invoice, own), printable_too=for_ubl)
    if "iban" in found:
        found["bic"] = configured.bic  # It must be the bank of that account.
    return own.model_copy(update=found)


def required_of_issuer(invoice: Invoice, issuer: Issuer) -> list[str]:
    return [*ADDRESS, "ico", "dic", *(["ic_dph"] if invoice.vat_shares and issuer.vat_payer else []), "iban"]


def logo_of(issuer: Issuer) -> str | None:
    """The settings name a file; a document holds the picture."""
    fixed = issuer.on_documents() if isinstance(issuer, IssuerSettings) else issuer
    return fixed.logo if fixed else None


def due_on(invoice: Invoice, configured: Issuer) -> date:
    return invoice.due_on or invoice.issued_on + timedelta(days=(invoice.issuer or configured).due_days)


def symbol_of(invoice: Invoice) -> str:
    return invoice.variable_symbol or variable_symbol(invoice.number)

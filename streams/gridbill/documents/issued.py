"""What a document fixes at its issue: issuer, due date and variable symbol. The settings stand in for older ones."""

from datetime import date, timedelta

from gridbill.documents.parties import gaps_filled, required_of_issuer
from gridbill.invoicing.numbers import variable_symbol
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.settings.issuer import IssuerSettings


def is_draft(invoice: Invoice) -> bool:
    return not invoice.number


def is_from_format_1(invoice: Invoice) -> bool:
    """Issued before documents fixed their variable symbol. Its customer has a PDF that a new copy should match."""
    return not is_draft(invoice) and invoice.variable_symbol is None


def issuer_of(invoice: Invoice, configured: Issuer, *, for_ubl: bool = False) -> Issuer:
    """The document's own. Only a detail without which the format cannot be written comes from the settings."""
    own = invoice.issuer
    if own is None:
        return configured
    found = gaps_filled(own, configured, required_for(invoice, own), printable_too=for_ubl)
    if "iban" in found:
        found["bic"] = configured.bic  # It must be the bank of that account.
    return own.model_copy(update=found)


def required_for(invoice: Invoice, issuer: Issuer) -> list[str]:
    return required_of_issuer(charges_vat=issuer.vat_payer and bool(invoice.vat_shares))


def logo_of(issuer: Issuer) -> str | None:
    """The settings name a file; a document holds the picture."""
    fixed = issuer.on_documents() if isinstance(issuer, IssuerSettings) else issuer
    return fixed.logo if fixed else None


def due_on(invoice: Invoice, configured: Issuer) -> date:
    return invoice.due_on or invoice.issued_on + timedelta(days=(invoice.issuer or configured).due_days)


def symbol_of(invoice: Invoice) -> str:
    return invoice.variable_symbol or variable_symbol(invoice.number)

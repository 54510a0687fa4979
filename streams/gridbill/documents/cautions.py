"""What whoever exports documents should know, though it stops no file."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from gridbill.documents.details import Format
from gridbill.documents.issued import is_draft, issuer_of, symbol_of
from gridbill.documents.parties import issuer_flaws, party_warnings
from gridbill.documents.text import one_line
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer


def export_warnings(invoices: Sequence[Invoice], configured: Issuer, formats: Collection[Format]) -> list[str]:
    found = [*_calculated(invoices), *_shared_symbols(invoices)]
    if "pdf" in formats or "ubl" in formats:
        found += _of_issuers(invoices, configured)
    if "pdf" in formats and "ubl" not in formats:  # Otherwise the UBL fails, and says the same.
        found += [f"customer {each.customer}: {text}" for each in invoices for text in party_warnings(each.buyer)]
    return list(dict.fromkeys(map(one_line, found)))


def _calculated(invoices: Sequence[Invoice]) -> Iterator[str]:
    if count := sum(invoice.calculated for invoice in invoices):
        yield (
            f"{count} of {len(invoices)} documents come from `gridbill bill`, a calculator, and are recorded in no "
            "books: another run gives their numbers again, and they cannot be corrected. "
            "To issue invoices, start with `gridbill init --books`."
        )


def _shared_symbols(invoices: Sequence[Invoice]) -> Iterator[str]:
    """Two runs of `gridbill bill` on different points number their documents alike."""
    by_symbol = defaultdict(list)
    for invoice in invoices:
        if not is_draft(invoice):
            by_symbol[symbol_of(invoice)].append(f"{invoice.number} for {invoice.point}")
    for symbol, documents in by_symbol.items():
        if len(documents) > 1:
            yield f"{' and '.join(documents)} share the variable symbol {symbol}"


def _of_issuers(invoices: Sequence[Invoice], configured: Issuer) -> Iterator[str]:
    """A document keeps its issuer, so it may lack what the settings have by now."""
    of_settings = issuer_flaws(configured)
    for invoice in invoices:
        for text in issuer_flaws(issuer_of(invoice, configured)):
            yield text if text in of_settings else f"when some of these were issued, the settings were at fault: {text}"

"""Reads documents back from JSON Lines."""

import codecs
from collections.abc import Iterable, Iterator

from pydantic import ValidationError

from gridbill.documents.issued import is_draft
from gridbill.errors import UserError
from gridbill.messages import Invoice
from gridbill.messages.base import explain

# Where a record came from, for errors, and its JSON.
Record = tuple[str, bytes]


def json_lines(name: str, content: bytes) -> Iterator[Record]:
    # Windows PowerShell redirects a command's output as UTF-16.
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        try:
            content = content.decode("utf-16").encode()
        except UnicodeError:
            raise UserError(f"{name}: not valid UTF-16 text") from None
    for number, line in enumerate(content.removeprefix(codecs.BOM_UTF8).splitlines(), start=1):
        if line.strip():
            yield f"{name}, line {number}", line


def read_invoices(records: Iterable[Record]) -> list[Invoice]:
    """Each document once, in the order first seen. A draft and what it became are two."""
    found: dict[tuple[str, bool], tuple[str, Invoice]] = {}
    for place, record in records:
        invoice = _parsed(place, record)
        first_place, first = found.setdefault((invoice.id, is_draft(invoice)), (place, invoice))
        if first != invoice:
            raise UserError(f"{place}: has the same id as {first_place}, but differs from it; export only one of them")
    return [invoice for _, invoice in found.values()]


def _parsed(place: str, record: bytes) -> Invoice:
    try:
        invoice = Invoice.model_validate_json(record)
    except ValidationError as error:
        if error.errors()[0]["type"] == "json_invalid":
            raise UserError(
                f"{place}: not a line of JSON; export reads what `gridbill bill --json` and `gridbill tail` print"
            ) from None
        raise UserError(f"{place}: not an invoice: {explain(error)}") from None
    sums = {
        "net": sum(line.amount for line in invoice.lines),
        "vat": sum(share.vat for share in invoice.vat_shares),
        "total": invoice.net + invoice.vat,
    }
    for field, expected in sums.items():
        if (stated := getattr(invoice, field)) != expected:
            raise UserError(f"{place}: {field} is {stated}, but its parts add up to {expected}")
    return invoice

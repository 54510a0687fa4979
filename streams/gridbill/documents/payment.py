"""How a document is paid: its due date, its variable symbol and its PAY by square code."""

import base64
import lzma
import struct
import zlib
from datetime import date, timedelta

from gridbill.documents.text import without_accents
from gridbill.invoicing.numbers import variable_symbol
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer

_PAY_HEADER = bytes(2)  # Type PAY, version, document type and reserved: four bits each.
_LZMA = {"id": lzma.FILTER_LZMA1, "lc": 3, "lp": 0, "pb": 2, "dict_size": 2**17}


def due_on(invoice: Invoice, issuer: Issuer) -> date:
    return invoice.issued_on + timedelta(days=issuer.due_days)


def pay_by_square(invoice: Invoice, issuer: Issuer) -> str:
    """The text of the QR code that fills in a payment order in a Slovak bank's app."""
    fields = {
        "invoice id": "",  # Holds ten characters only, so the number goes in the note.
        "payments": "1",
        "kind: payment order": "1",
        "amount": f"{invoice.total:.2f}",
        "currency": invoice.currency,
        "due date": f"{due_on(invoice, issuer):%Y%m%d}",
        "variable symbol": variable_symbol(invoice.number),
        "constant symbol": "",
        "specific symbol": "",
        "originator's reference": "",
        "note": without_accents(invoice.number)[:140],
        "accounts": "1",
        "iban": issuer.iban or "",
        "bic": issuer.bic or "",
        "standing order": "0",
        "direct debit": "0",
        "beneficiary": without_accents(issuer.name or "")[:70],
        "beneficiary's street": without_accents(issuer.street or "")[:70],
        "beneficiary's town": without_accents(issuer.city or "")[:70],
    }
    order = "\t".join(fields.values()).encode()
    checked = struct.pack("<I", zlib.crc32(order)) + order
    packed = lzma.compress(checked, format=lzma.FORMAT_RAW, filters=[_LZMA])
    return base64.b32hexencode(_PAY_HEADER + struct.pack("<H", len(checked)) + packed).decode().rstrip("=")

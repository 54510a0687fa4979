"""How a document is paid: its PAY by square code."""

import base64
import lzma
import struct
import zlib

from gridbill.documents.issued import due_on, symbol_of
from gridbill.documents.text import without_accents
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer

# Type PAY, version, document type and reserved: four bits each. The fields are those of specification 1.2.0, but
# the version stays 0: banks' apps are reported to refuse any other.
_PAY_HEADER = bytes(2)
_LZMA = {"id": lzma.FILTER_LZMA1, "lc": 3, "lp": 0, "pb": 2, "dict_size": 2**17}


def pay_by_square(invoice: Invoice, issuer: Issuer) -> str:
    """The text of the QR code that fills in a payment order in a Slovak bank's app."""
    fields = {
        "invoice id": "",  # Holds ten characters only, so the number goes in the note.
        "payments": "1",
        "kind: payment order": "1",
        "amount": f"{invoice.total:.2f}",
        "currency": invoice.currency,
        "due date": f"{due_on(invoice, issuer):%Y%m%d}",
        "variable symbol": symbol_of(invoice),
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

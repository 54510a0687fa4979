"""Documents as files."""

from collections.abc import Sequence

from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language


def render_document(json: bytes, extension: str, issuer: Issuer) -> tuple[str, bytes]:
    """Its name and content. Raises MissingDetailsError."""
    from gridbill.documents.folder import file_stem
    from gridbill.documents.pdf.render import render_pdf
    from gridbill.documents.ubl import render_ubl

    invoice = Invoice.model_validate_json(json)
    render = {"pdf": render_pdf, "xml": render_ubl}.get(extension)
    return f"{file_stem(invoice)}.{extension}", render(invoice, issuer) if render else json


def render_archive(jsons: Sequence[bytes], issuer: Issuer, language: Language) -> bytes:
    from gridbill.documents.archive import render_zip

    invoices = sorted(map(Invoice.model_validate_json, jsons), key=lambda each: each.number)
    return render_zip(invoices, issuer, reader_language=language).content

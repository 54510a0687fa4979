"""An invoice or a correction as a PDF, typeset by Typst from `templates/document.typ`."""

import base64
import json
from datetime import UTC, datetime, time
from functools import cache
from importlib.resources import files
from pathlib import Path

import typst

from gridbill.documents.details import MissingDetailsError, require_details
from gridbill.documents.issued import issuer_of, logo_of
from gridbill.documents.locale import DocumentLocale, language_of
from gridbill.documents.pdf.content import pdf_content
from gridbill.documents.text import one_line
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language
from gridbill.wording.phrases import Wording

_TEMPLATE = Path(__file__).parents[1] / "templates/document.typ"
_DAMAGED_LOGO = Wording("the logo in the document is damaged", "logo v doklade je poškodené")


def render_pdf(invoice: Invoice, issuer: Issuer, language: Language | None = None) -> bytes:
    """The same bytes for the same input. Raises MissingDetailsError.

    `issuer` is that of the settings; the document's own comes before it. The language defaults to the contract's,
    then to the issuer's.
    """
    require_details([invoice], issuer, ["pdf"])
    issuer = issuer_of(invoice, issuer)
    content = pdf_content(invoice, issuer, DocumentLocale(language_of(invoice, issuer, language)))
    # Passed as data, so that no user's text is ever read as markup.
    inputs = {"content": json.dumps(_printable(content))}
    try:
        if logo := logo_of(issuer):
            inputs["logo"] = json.dumps(list(base64.b64decode(logo)))
        timestamp = datetime.combine(invoice.issued_on, time(), UTC)
        return typst.compile(_TEMPLATE, font_paths=_fonts(), sys_inputs=inputs, timestamp=timestamp)
    except (ValueError, typst.TypstError) as error:
        if logo and (isinstance(error, ValueError) or "image" in str(error)):
            raise MissingDetailsError([_DAMAGED_LOGO()]) from None
        raise


@cache
def _fonts() -> typst.Fonts:
    """No system fonts: a document must come out the same on every machine."""
    return typst.Fonts(include_system_fonts=False, font_paths=[str(files("font_source_sans_pro") / "files")])


def _printable(content: object) -> object:
    if isinstance(content, dict):
        return {name: _printable(value) for name, value in content.items()}
    if isinstance(content, list | tuple):
        return [_printable(value) for value in content]
    return one_line(content) if isinstance(content, str) else content

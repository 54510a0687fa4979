"""An invoice or a correction as a PDF, typeset by Typst from `templates/document.typ`."""

import json
from datetime import UTC, datetime, time
from functools import cache
from importlib.resources import files
from pathlib import Path

import typst

from gridbill.documents.details import require_details
from gridbill.documents.locale import DocumentLocale, language_of
from gridbill.documents.pdf_content import pdf_content
from gridbill.documents.text import one_line
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language

_TEMPLATE = Path(__file__).with_name("templates") / "document.typ"


def render_pdf(invoice: Invoice, issuer: Issuer, language: Language | None = None) -> bytes:
    """The same bytes for the same input. Raises MissingDetailsError.

    The language defaults to the contract's, then to the issuer's.
    """
    require_details([invoice], issuer, ["pdf"])
    content = pdf_content(invoice, issuer, DocumentLocale(language_of(invoice, issuer, language)))
    return typst.compile(
        _TEMPLATE,
        font_paths=_fonts(),
        # Passed as data, so that no user's text is ever read as markup.
        sys_inputs={"content": json.dumps(_printable(content))},
        timestamp=datetime.combine(invoice.issued_on, time(), UTC),
    )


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

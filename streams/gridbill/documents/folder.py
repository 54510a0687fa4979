"""Documents as files, under names that are safe everywhere and differ when the documents do."""

import hashlib
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from gridbill.documents.accounting_table import render_csv, render_xlsx
from gridbill.documents.details import Format, MissingDetailsError, needs_ubl, problems, require_details
from gridbill.documents.issued import is_draft
from gridbill.documents.locale import language_of
from gridbill.documents.pdf.render import render_pdf
from gridbill.documents.text import one_line, without_accents
from gridbill.documents.ubl import render_ubl
from gridbill.errors import UserError
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language
from gridbill.wording.phrases import Phrase

_RENDERERS: dict[Format, Callable[[Invoice, Issuer, Language | None], bytes]] = {"pdf": render_pdf, "ubl": render_ubl}
_TABLES: dict[Format, Callable[[Sequence[Invoice], Issuer, Language | None], bytes]] = {
    "csv": render_csv,
    "xlsx": render_xlsx,
}


class DocumentFile(NamedTuple):
    name: str
    content: bytes


@dataclass(frozen=True)
class LeftOut:
    """A document that could not be written in one format. A private buyer's UBL is left out, but is no failure."""

    document: Invoice
    format: Format
    reasons: tuple[Phrase, ...]
    is_failure: bool = True

    @property
    def name(self) -> str:
        return one_line(f"{self.document.number or 'draft'} ({self.document.point})")

    def text(self, language: Language = "en") -> str:
        return f"{self.name}, {self.format.upper()}: {'; '.join(reason.text(language) for reason in self.reasons)}"


def document_files(
    invoices: Iterable[Invoice], issuer: Issuer, formats: Collection[Format], language: Language | None = None
) -> Iterator[DocumentFile | LeftOut]:
    """A PDF and a UBL file for each document, then one CSV and one XLSX for them all; each is made when asked for."""
    documents = list({file_stem(invoice): invoice for invoice in invoices}.values())
    for invoice in documents:
        for kind in _RENDERERS:
            if kind in formats:
                yield document_file(invoice, issuer, kind, language)
    for kind in _TABLES:
        if kind in formats:
            yield from _table_file(documents, issuer, kind, language)


def write_documents(
    invoices: Iterable[Invoice],
    issuer: Issuer,
    folder: Path,
    formats: Collection[Format],
    language: Language | None = None,
) -> list[Path]:
    """All or nothing: if any details are missing, raises MissingDetailsError before anything is written."""
    documents = list(invoices)
    require_details(documents, issuer, formats)
    paths = []
    for made in document_files(documents, issuer, formats, language):
        if isinstance(made, LeftOut):
            raise MissingDetailsError(made.reasons)
        paths.append(write_file(folder, made))
    return paths


def write_file(folder: Path, file: DocumentFile) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return _write(folder / file.name, file.content)
    except FileExistsError:
        raise UserError(f"{folder}: is a file, not a folder") from None
    except OSError as error:
        raise UserError(f"{folder}: cannot write the documents: {error.strerror}") from None


def file_stem(invoice: Invoice) -> str:
    """The number, the point and a digest, such as `GB01-000017_SAWMILL-1_5d41402abc`.

    The digest covers the charges too, because `gridbill bill` gives the same id and number to changed readings.
    """
    charges = [f"{line.code} {line.quantity:f} {line.amount:f}" for line in invoice.lines]
    digest = _digest([invoice.id, invoice.number, str(invoice.issued_on), f"{invoice.total:f}", *charges])
    return f"{_safe(invoice.number or 'draft')}_{_safe(invoice.point)}_{digest}"


def document_file(
    invoice: Invoice, issuer: Issuer, kind: Format, language: Language | None = None
) -> DocumentFile | LeftOut:
    """One document as "pdf" or "ubl"."""
    ending = f"_{language_of(invoice, issuer, language)}.pdf" if kind == "pdf" else ".xml"
    try:
        return DocumentFile(file_stem(invoice) + ending, _RENDERERS[kind](invoice, issuer, language))
    except MissingDetailsError as error:
        return LeftOut(invoice, kind, error.phrases, kind == "pdf" or is_draft(invoice) or needs_ubl(invoice))


def _table_file(
    invoices: Sequence[Invoice], issuer: Issuer, kind: Format, language: Language | None
) -> Iterator[DocumentFile | LeftOut]:
    listed = []
    for invoice in invoices:
        if reasons := problems(invoice, issuer, kind):
            yield LeftOut(invoice, kind, tuple(reasons))
        else:
            listed.append(invoice)
    if listed:
        months = sorted({f"{invoice.period.last_day:%Y-%m}" for invoice in listed})
        stem = "_".join(["lines", *dict.fromkeys([months[0], months[-1]]), _digest(map(file_stem, listed))])
        yield DocumentFile(f"{stem}.{kind}", _TABLES[kind](listed, issuer, language))


def _safe(text: str) -> str:
    return re.sub("[^A-Za-z0-9]+", "-", without_accents(text))[:40].strip("-") or "x"


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256("\x1f".join(parts).encode()).hexdigest()[:10]


def _write(path: Path, content: bytes) -> Path:
    """Whole or not at all: another program may be collecting files from the folder."""
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        unfinished.write_bytes(content)
        return unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)

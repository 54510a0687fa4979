"""Writes documents into a folder, under names that are safe everywhere and differ when the documents do."""

import hashlib
import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from gridbill.documents.accounting_table import render_csv, render_xlsx
from gridbill.documents.details import Format, require_details
from gridbill.documents.locale import language_of
from gridbill.documents.pdf import render_pdf
from gridbill.documents.text import without_accents
from gridbill.documents.ubl import render_ubl
from gridbill.errors import UserError
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language


def write_documents(
    invoices: Iterable[Invoice],
    issuer: Issuer,
    folder: Path,
    formats: Collection[Format],
    language: Language | None = None,
) -> list[Path]:
    """A PDF and a UBL file for each document; one CSV and one XLSX for them all.

    If any details are missing, raises MissingDetailsError before anything is written.
    """
    documents = list({file_stem(invoice): invoice for invoice in invoices}.values())
    if not documents:
        return []
    require_details(documents, issuer, formats)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return [_write(folder / name, content) for name, content in _files(documents, issuer, formats, language)]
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
    return f"{_safe(invoice.number)}_{_safe(invoice.point)}_{digest}"


def _files(
    invoices: Sequence[Invoice], issuer: Issuer, formats: Collection[Format], language: Language | None
) -> Iterator[tuple[str, bytes]]:
    for invoice in invoices:
        if "pdf" in formats:
            name = f"{file_stem(invoice)}_{language_of(invoice, issuer, language)}.pdf"
            yield name, render_pdf(invoice, issuer, language)
        if "ubl" in formats:
            yield f"{file_stem(invoice)}.xml", render_ubl(invoice, issuer, language)
    months = sorted({f"{invoice.period.last_day:%Y-%m}" for invoice in invoices})
    table = "_".join(["lines", *dict.fromkeys([months[0], months[-1]]), _digest(map(file_stem, invoices))])
    if "csv" in formats:
        yield f"{table}.csv", render_csv(invoices, issuer, language)
    if "xlsx" in formats:
        yield f"{table}.xlsx", render_xlsx(invoices, issuer, language)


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

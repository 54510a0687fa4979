"""gridbill export: invoices and corrections as PDF, UBL, CSV or XLSX files."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gridbill.cli.options import checked_month
from gridbill.errors import UserError

if TYPE_CHECKING:
    from gridbill.documents.details import Format
    from gridbill.documents.source import Record
    from gridbill.messages import Invoice
    from gridbill.settings.model import Settings


class FileFormat(StrEnum):
    PDF = "pdf"
    UBL = "ubl"
    CSV = "csv"
    XLSX = "xlsx"


class Language(StrEnum):
    SK = "sk"
    EN = "en"


def export(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE", help="JSON Lines from `bill --json` or `tail`. Default, or -: a pipe."),
    ] = None,
    topic: Annotated[bool, typer.Option("--topic", help="Read the invoices topic to its end.")] = False,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder to write into.")] = Path("invoices"),
    formats: Annotated[
        list[FileFormat] | None,
        typer.Option("--format", metavar="FORMAT", help="pdf (default), ubl, csv or xlsx. Repeatable."),
    ] = None,
    language: Annotated[Language | None, typer.Option(help="Default: the contract's, then the issuer's.")] = None,
    month: Annotated[
        list[str] | None,
        typer.Option(metavar="YYYY-MM", parser=checked_month, help="Only periods that end in it. Repeatable."),
    ] = None,
    point: Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this point. Repeatable.")] = None,
    customer: Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this customer. Repeatable.")] = None,
    businesses_only: Annotated[
        bool, typer.Option("--businesses-only", help="Leave out buyers with no IČO, DIČ or IČ DPH.")
    ] = False,
    contracts: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Fills in buyers' details that a document lacks.")
    ] = None,
) -> None:
    """Write invoices and corrections as PDF, Peppol UBL, CSV or XLSX, and print the files' paths."""
    from gridbill.documents.folder import write_documents
    from gridbill.documents.source import read_invoices
    from gridbill.settings.loading import load_settings

    settings = load_settings()
    found = read_invoices(_records(files or [], settings, topic=topic))
    chosen = [
        invoice
        for invoice in found
        if (not month or f"{invoice.period.last_day:%Y-%m}" in month)
        and (not point or invoice.point in point)
        and (not customer or invoice.customer in customer)
    ]
    if contracts:
        chosen = _filled_in(chosen, contracts)
    if businesses_only:
        chosen = _businesses(chosen)
    if not chosen:
        raise UserError(f"none of the {len(found)} documents passes the filters" if found else "no documents were read")
    _warn_of_shared_symbols(chosen)
    kinds: list[Format] = [kind.value for kind in formats] if formats else ["pdf"]
    paths = write_documents(chosen, settings.issuer, out, kinds, language.value if language else None)
    print(*paths, sep="\n")
    print(f"Documents exported: {len(chosen)}. Files in {out}: {len(paths)}.", file=sys.stderr)


def _records(files: list[Path], settings: "Settings", *, topic: bool) -> "Iterator[Record]":
    from gridbill.documents.source import json_lines

    if topic:
        from gridbill.kafka.tail import read_topic

        for number, record in enumerate(read_topic(settings, "invoices"), start=1):
            yield f"the invoices topic, document {number}", record
    elif not files:
        if sys.stdin.isatty():
            raise UserError("name a file of invoices, pipe them in, or give --topic")
        files = [Path("-")]
    for path in files:
        if path == Path("-"):
            yield from json_lines("standard input", sys.stdin.buffer.read())
            continue
        try:
            yield from json_lines(str(path), path.read_bytes())
        except OSError as error:
            raise UserError(f"{path}: cannot read it: {error.strerror}") from None


def _filled_in(invoices: "list[Invoice]", contracts: Path) -> "list[Invoice]":
    from gridbill.cli.files import load_contracts
    from gridbill.documents.details import with_buyer_details

    rows_by_customer = defaultdict(list)
    for row in load_contracts(contracts):
        rows_by_customer[row.customer].append(row)
    return [with_buyer_details(invoice, rows_by_customer[invoice.customer]) for invoice in invoices]


def _businesses(invoices: "list[Invoice]") -> "list[Invoice]":
    from gridbill.documents.details import is_business

    if left_out := dict.fromkeys(invoice.customer for invoice in invoices if not is_business(invoice.buyer)):
        print(f"Left out, with no IČO, DIČ or IČ DPH: {', '.join(left_out)}", file=sys.stderr)
    return [invoice for invoice in invoices if is_business(invoice.buyer)]


def _warn_of_shared_symbols(invoices: "list[Invoice]") -> None:
    """Two runs of `gridbill bill` on different points number their documents alike."""
    from gridbill.invoicing.numbers import variable_symbol

    by_symbol = defaultdict(list)
    for invoice in invoices:
        by_symbol[variable_symbol(invoice.number)].append(f"{invoice.number} for {invoice.point}")
    for symbol, documents in by_symbol.items():
        if len(documents) > 1:
            print(f"warning: {' and '.join(documents)} share the variable symbol {symbol}", file=sys.stderr)

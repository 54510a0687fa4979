"""gridbill export: invoices and corrections as PDF, UBL, CSV or XLSX files."""

import sys
from collections import defaultdict
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gridbill.cli.options import EXIT_HELD, checked_day, checked_month
from gridbill.errors import UserError

if TYPE_CHECKING:
    from gridbill.documents.details import Format
    from gridbill.documents.folder import LeftOut
    from gridbill.messages import Invoice


_MOST_NAMED = 20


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
        typer.Argument(
            metavar="FILE",
            help="JSON Lines from `bill`, `drafts` or `tail`; - is a pipe. Default: a pipe, or the books.",
        ),
    ] = None,
    stored: Annotated[
        bool, typer.Option("--stored", "--topic", help="Read the issued documents from the books, or from Kafka.")
    ] = False,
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
    issued_from: Annotated[
        date | None,
        typer.Option(metavar="YYYY-MM-DD", parser=checked_day, help="Only those issued on this day or later."),
    ] = None,
    issued_to: Annotated[
        date | None,
        typer.Option(metavar="YYYY-MM-DD", parser=checked_day, help="Only those issued on this day or before."),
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
    """Write invoices and corrections as PDF, Peppol UBL, CSV or XLSX, and print the files' paths.

    What cannot be written is named, and the exit status is 3, or 1 if nothing was written.
    """
    from gridbill.cli.month_end.export_input import read_into
    from gridbill.documents.cautions import export_warnings
    from gridbill.documents.folder import LeftOut, document_files, write_file
    from gridbill.documents.source import Selection
    from gridbill.settings.loading import load_settings

    if issued_from and issued_to and issued_from > issued_to:
        raise UserError(f"--issued-from {issued_from} is after --issued-to {issued_to}")
    settings = load_settings()
    selection = Selection(
        lambda invoice: (
            (not month or f"{invoice.period.last_day:%Y-%m}" in month)
            and (issued_from or date.min) <= invoice.issued_on <= (issued_to or date.max)
            and (not point or invoice.point in point)
            and (not customer or invoice.customer in customer)
        )
    )
    read_into(selection, files or [], settings, stored=stored)
    chosen = selection.chosen
    if contracts:
        chosen = _filled_in(chosen, contracts)
    if businesses_only:
        chosen = _businesses(chosen)
    if not chosen:
        raise UserError(f"none of the {selection.count_read} documents passes the filters")
    kinds: list[Format] = [kind.value for kind in formats] if formats else ["pdf"]
    for warning in export_warnings(chosen, settings.issuer, kinds):
        print(f"warning: {warning}", file=sys.stderr)
    written, left_out = 0, []
    for made in document_files(chosen, settings.issuer, kinds, language.value if language else None):
        if isinstance(made, LeftOut):
            left_out.append(made)
        else:
            print(write_file(out, made))
            written += 1
    failed = [each for each in left_out if each.is_failure]
    if not written:
        raise UserError(_listed("nothing could be written:", left_out))
    if without_ubl := [each for each in left_out if not each.is_failure]:
        print(_listed("No UBL is due for these:", without_ubl), file=sys.stderr)
    if failed:
        print(_listed("These could not be written:", failed), file=sys.stderr)
    print(f"Documents chosen: {len(chosen)}. Files written to {out}: {written}.", file=sys.stderr)
    if failed:
        raise typer.Exit(EXIT_HELD)


def _listed(title: str, left_out: "list[LeftOut]") -> str:
    """A line for each cause, with the documents that it concerns: one gap in the settings may stop hundreds."""
    by_cause: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for each in left_out:
        for reason in each.reasons:
            by_cause[reason.text("en")][each.name].append(each.format)
    lines = [title]
    for cause, formats_by_name in by_cause.items():
        named = [f"{name} as {', '.join(formats)}" for name, formats in formats_by_name.items()]
        lines += [f"  {cause}", *(f"    {name}" for name in named[:_MOST_NAMED])]
        if len(named) > _MOST_NAMED:
            lines.append(f"    and {len(named) - _MOST_NAMED} more")
    return "\n".join(lines)


def _filled_in(invoices: "list[Invoice]", contracts: Path) -> "list[Invoice]":
    from gridbill.cli.files import load_contracts
    from gridbill.documents.parties import with_buyer_details

    rows_by_customer = defaultdict(list)
    for row in load_contracts(contracts):
        rows_by_customer[row.customer].append(row)
    return [with_buyer_details(invoice, rows_by_customer[invoice.customer]) for invoice in invoices]


def _businesses(invoices: "list[Invoice]") -> "list[Invoice]":
    from gridbill.documents.parties import is_business

    if left_out := dict.fromkeys(invoice.customer for invoice in invoices if not is_business(invoice.buyer)):
        print(f"Left out, with no IČO, DIČ or IČ DPH: {', '.join(left_out)}", file=sys.stderr)
    return [invoice for invoice in invoices if is_business(invoice.buyer)]

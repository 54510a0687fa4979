"""gridbill bill"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gridbill.cli.files import FileOptions, load_contracts, load_readings, with_file_options
from gridbill.cli.options import EXIT_HELD, checked_month
from gridbill.errors import UserError


@with_file_options
def bill(
    contracts: Annotated[Path, typer.Option(help="Contract rows: YAML, JSON, CSV or XLSX.")],
    readings: Annotated[list[Path] | None, typer.Argument(help="Meter files.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="JSON Lines instead of tables.")] = False,
    month: Annotated[
        list[str] | None, typer.Option(metavar="YYYY-MM", parser=checked_month, help="Only this month; repeatable.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Also bill held months, estimating every gap.")] = False,
    series: Annotated[str, typer.Option(help="Letters that start the invoice numbers.")] = "F",
    *,
    file_options: FileOptions,
) -> None:
    """A calculator: price every month that the files touch. It stores and issues nothing; the books do."""
    from datetime import datetime

    from gridbill.documents.parties import contract_warnings
    from gridbill.invoicing.calculator import Contracts, Remark, bill_all
    from gridbill.invoicing.invoice import WARNING_NOTES
    from gridbill.metering.calendar import ZONE, month_named
    from gridbill.settings.loading import load_settings
    from gridbill.settings.rules import load_rulebook
    from gridbill.settings.tariff_files import decision_warnings

    if not readings and not month:
        raise UserError("give meter files, or --month YYYY-MM to bill unmetered points")
    if not (series.isascii() and series.isalnum()):
        raise UserError("--series: use letters and digits only")
    rules, today = load_rulebook(load_settings()), datetime.now(ZONE).date()
    rows = load_contracts(contracts, file_options)
    try:
        admitted = Contracts(rows, rules.catalog)
    except UserError as error:
        raise UserError(f"{contracts}: {error}") from None
    loaded = load_readings(readings or [], file_options, rows)
    running = {row.operator for row in rows if row.last_day is None or row.last_day >= today}
    for warning in [*admitted.warnings, *contract_warnings(rows), *decision_warnings(rules.catalog, running, today)]:
        print(f"warning: {warning}", file=sys.stderr)

    months, unbilled, billed = [month_named(name) for name in month or ()], False, False
    for result in bill_all(admitted, loaded, rules, issued_on=today, months=months, force=force, series_prefix=series):
        if isinstance(result, Remark):
            print(f"{result.point} {result.month}: {result.message}", file=sys.stderr)
            unbilled = unbilled or result.unbilled
            continue
        billed = True
        if as_json:
            sys.stdout.buffer.write(result.to_json() + b"\n")
        else:
            from gridbill.cli.invoice_table import print_invoice

            print_invoice(result)
        place = f"{result.point} {result.period.first_day:%Y-%m}"
        if filled := result.usage.filled_quarter_hours:
            print(f"{place}: {filled} quarter-hours estimated", file=sys.stderr)
        for note in result.notes:
            if note.code in WARNING_NOTES:
                print(f"warning: {place}: {note.text}", file=sys.stderr)
    if unbilled:
        print("Not everything was billed. --force overrides gaps and implausible readings only.", file=sys.stderr)
        raise typer.Exit(EXIT_HELD)
    if not billed:
        history = f", and months before first_month ({first})" if (first := rules.policy.first_month) else ""
        print(f"There is nothing to bill. --month YYYY-MM bills unmetered points{history}.", file=sys.stderr)

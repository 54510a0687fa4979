"""gridbill send"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gridbill.cli.files import FileOptions, load_contracts, load_readings, with_file_options
from gridbill.errors import UserError


@with_file_options
def send(
    readings: Annotated[list[Path] | None, typer.Argument(help="Meter files.")] = None,
    contracts: Annotated[Path | None, typer.Option(help="Contract rows: YAML, JSON, CSV or XLSX.")] = None,
    *,
    file_options: FileOptions,
) -> None:
    """Put contracts and readings on the input topics."""
    from rich.console import Console
    from rich.progress import Progress

    from gridbill.invoicing.calculator import Contracts
    from gridbill.kafka.clients import run_client
    from gridbill.kafka.send import send_all
    from gridbill.settings.loading import load_settings
    from gridbill.settings.tariff_files import load_catalog
    from gridbill.wording.english import counted

    if not readings and not contracts:
        raise UserError("nothing to send: give meter files, --contracts FILE, or both")
    settings = load_settings()
    rows = load_contracts(contracts, file_options) if contracts else []
    if rows:
        # The workers decide: they know the earlier rows, and may have other decision files.
        checked = Contracts(rows, load_catalog(settings.tariffs_dir), strict=False)
        for error in checked.errors:
            print(f"warning: {error}. Expect it in `gridbill tail rejects --to-end`.", file=sys.stderr)
        for warning in checked.warnings:
            print(f"warning: {warning}", file=sys.stderr)
    loaded = load_readings(readings or [], file_options, rows)
    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task("Sending", total=loaded.count)
        sent = run_client(
            settings, send_all(settings, rows, loaded.rows(), lambda count: progress.advance(task, count))
        )
    amounts = f"{counted(len(rows), 'contract row')}, {counted(sent, 'quarter-hour')}"
    print(f"Sent to {settings.kafka}: {amounts}. `gridbill tail rejects --to-end` shows any refusals.", file=sys.stderr)

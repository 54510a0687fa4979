"""gridbill readings: any meter file as plain readings CSV."""

import csv
import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from gridbill.cli.files import FileOptions, load_contracts, load_readings, with_file_options


@with_file_options
def readings(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Meter files; a later one wins.")],
    contracts: Annotated[Path | None, typer.Option(help="Contracts, which say which points are of type C.")] = None,
    *,
    file_options: FileOptions,
) -> None:
    """Print meter files as plain readings CSV, and say how each was understood."""
    from gridbill.messages.reading import CHANNELS
    from gridbill.metering.cells import fields_of

    found = load_readings(files, file_options, load_contracts(contracts, file_options) if contracts else ())
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # It is a file to be read back, whatever the locale.
    writer = csv.DictWriter(
        sys.stdout, ["point", "start", *CHANNELS, "band", "quality", "version", "spread"], lineterminator="\n"
    )
    writer.writeheader()
    for row in found.rows():
        writer.writerows(fields | {"spread": "true"} if "spread" in fields else fields for fields in fields_of(row))

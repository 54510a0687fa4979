"""gridbill send"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gridbill.cli.files import FileOptions, load_contracts, load_readings, load_samples, with_file_options
from gridbill.errors import UserError

_LEAST_SAMPLES_PER_S = 2000


@with_file_options
def send(
    readings: Annotated[list[Path] | None, typer.Argument(help="Meter files.")] = None,
    contracts: Annotated[Path | None, typer.Option(help="Contract rows: YAML, JSON, CSV or XLSX.")] = None,
    samples: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Samples: a table or JSON Lines. Repeatable.")
    ] = None,
    wait: Annotated[
        float, typer.Option(min=0, help="On Kafka: seconds to wait for running workers to say what it changed.")
    ] = 30,
    *,
    file_options: FileOptions,
) -> None:
    """Store contracts, readings and samples, and say what they changed."""
    from rich.console import Console
    from rich.progress import Progress

    from gridbill.cli.homes import at_home
    from gridbill.cli.month_end.send_text import changes, remarks, sample_remarks
    from gridbill.documents.parties import contract_warnings
    from gridbill.feeds.records import records_of
    from gridbill.home.protocol import Home
    from gridbill.home.sending import Sending
    from gridbill.settings.loading import load_settings
    from gridbill.settings.tariff_files import load_catalog

    if not (readings or contracts or samples):
        raise UserError("nothing to send: give meter files, --contracts FILE or --samples FILE")
    settings = load_settings()
    rows = load_contracts(contracts, file_options) if contracts else []
    for warning in contract_warnings(rows):
        print(f"warning: {warning}", file=sys.stderr)

    sampled = load_samples(samples, file_options) if samples else []

    async def work(home: Home) -> None:
        if readings or contracts:
            await send_files(home)
        if samples:
            wait_s = wait if wait and await home.is_answering() else 0
            rejects = await home.send_samples(
                records_of(sampled), wait_s + len(sampled) / _LEAST_SAMPLES_PER_S if wait_s else 0
            )
            print(*sample_remarks(home.place, len(sampled), rejects), sep="\n", file=sys.stderr)

    async def send_files(home: Home) -> None:
        sending = await Sending.begin(home, rows, load_catalog(settings.tariffs_dir), wait)
        await sending.add(load_readings(readings or [], file_options, sending.contracts))
        with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
            task = progress.add_task("Sending", total=sending.readings.count)
            rejects = await sending.finish(lambda count: progress.advance(task, count))
        print(*remarks(sending, rejects), sep="\n", file=sys.stderr)
        for line in changes(sending):
            print(line)

    at_home(work, settings)

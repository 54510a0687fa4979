"""gridbill advise"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gridbill.cli.files import FileOptions, load_contracts, load_readings, with_file_options
from gridbill.cli.options import EXIT_HELD
from gridbill.errors import UserError


@with_file_options
def advise(
    contracts: Annotated[Path, typer.Option(help="Contract rows: YAML, JSON, CSV or XLSX.")],
    readings: Annotated[list[Path], typer.Argument(help="Meter files, best of a whole year.")],
    as_json: Annotated[bool, typer.Option("--json", help="JSON Lines, with the advised contract rows.")] = False,
    *,
    file_options: FileOptions,
) -> None:
    """Find the RK, rate, breaker and compensation that would have cost least.

    Advises on every point in the readings, or only on --point.
    """
    from gridbill.advice.point import advise_point
    from gridbill.advice.report import NoAdvice
    from gridbill.cli.offline.advice_text import print_advice
    from gridbill.invoicing.calculator import Contracts
    from gridbill.settings.loading import load_settings
    from gridbill.settings.rules import load_rulebook

    rules, rows = load_rulebook(load_settings()), load_contracts(contracts)
    try:
        admitted = Contracts(rows, rules.catalog)
    except UserError as error:
        raise UserError(f"{contracts}: {error}") from None
    if file_options.point and file_options.point not in admitted.by_point:
        raise UserError(f"--point {file_options.point}: {contracts} has no row for it")
    loaded = load_readings(readings, file_options, rows)
    for warning in admitted.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if not (points := [file_options.point] if file_options.point else loaded.points()):
        raise UserError("the meter files hold no readings")

    unadvised = False
    for point in points:
        try:
            found = advise_point(point, admitted, loaded, rules)
        except NoAdvice as reason:
            print(f"{point}: no advice. {reason}", file=sys.stderr)
            unadvised = True
            continue
        for advice in found:
            if as_json:
                sys.stdout.buffer.write(advice.to_json() + b"\n")
            else:
                print_advice(advice)
    if unadvised:
        raise typer.Exit(EXIT_HELD)

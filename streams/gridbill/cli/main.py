"""The entry point: gathers the commands and turns a user's mistake into one line."""

import gc
import importlib
import io
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from gridbill.errors import UserError

# Each module holds a function of its own name, or a Typer called `app` for a group.
COMMANDS = (
    *("running.demo", "offline.init", "offline.bill", "offline.readings", "offline.advise", "offline.tariffs"),
    *("month_end.send", "month_end.status", "month_end.close", "month_end.drafts", "month_end.approve"),
    *("month_end.deliver", "month_end.export"),
    *("mending.cancel", "mending.adjust", "mending.contracts", "mending.withdraw", "mending.rebill", "mending.discard"),
    *("safekeeping.backup", "safekeeping.restore", "safekeeping.current", "safekeeping.audit", "safekeeping.metered"),
    *("running.broker", "running.worker", "running.tail", "running.notify", "running.simulate"),
    *("running.clerk", "running.doctor"),
)

app = typer.Typer(
    help="Alerts and invoices from quarter-hour meter readings, by the price decisions of ÚRSO.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"gridbill {version('gridbill')}")
        raise typer.Exit


@app.callback()
def _options(
    config: Annotated[
        Path | None, typer.Option(help="Settings file. Default: GRIDBILL_CONFIG, or ./gridbill.yaml if it exists.")
    ] = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    if config:
        os.environ["GRIDBILL_CONFIG"] = str(config)


for _path in COMMANDS:
    _module, _name = importlib.import_module(f"gridbill.cli.{_path}"), _path.partition(".")[2]
    if hasattr(_module, "app"):
        app.add_typer(_module.app, name=_name)
    else:
        app.command(_name)(getattr(_module, _name))

# Readings are millions of short-lived tuples in no cycle; at its default the collector walks them again and again.
GC_THRESHOLDS = 200_000, 20, 100


def run() -> None:
    gc.set_threshold(*GC_THRESHOLDS)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Redirected on Windows, it would have a code page with no €, × or φ.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app(prog_name="gridbill")
    except UserError as error:
        print(f"gridbill: {error}", file=sys.stderr)
        sys.exit(1)

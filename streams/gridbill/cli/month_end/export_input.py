"""Where `gridbill export` takes its documents from: files, a pipe, the books or the invoices topic."""

import sys
from collections.abc import Sequence
from contextlib import aclosing
from pathlib import Path

from gridbill.cli.homes import at_home
from gridbill.documents.source import Selection, json_lines
from gridbill.errors import UserError
from gridbill.home.protocol import Home
from gridbill.settings.model import Settings

_PIPE = Path("-")


def read_into(selection: Selection, files: Sequence[Path], settings: Settings, *, stored: bool) -> None:
    """With no file named, a pipe that holds anything comes before the books. Raises UserError if nothing is read."""
    if not files and not stored:
        if sys.stdin is not None and not sys.stdin.isatty():
            _read_file(selection, _PIPE)
        elif not settings.books:
            raise UserError("name a file of invoices, pipe them in, or give --stored to read the invoices topic")
        stored = settings.books is not None and not selection.count_read
    if stored:
        _read_home(selection, settings)
    for path in files:
        _read_file(selection, path)
    if not selection.count_read:
        hint = ": none has been issued yet. `gridbill status` says what a month still needs" if stored else ""
        raise UserError(f"no documents were read{hint}")


def _read_file(selection: Selection, path: Path) -> None:
    name = "standard input" if path == _PIPE else str(path)
    try:
        content = sys.stdin.buffer.read() if path == _PIPE else path.read_bytes()
    except OSError as error:
        raise UserError(f"{name}: cannot read it: {error.strerror}") from None
    for place, record in json_lines(name, content):
        selection.add(place, record)


def _read_home(selection: Selection, settings: Settings) -> None:
    async def read(home: Home) -> None:
        print(f"Reading the issued documents from {home.place}.", file=sys.stderr)
        async with aclosing(home.follow("invoices", to_end=True)) as records:
            async for record in records:
                selection.add(f"{home.place}, document {selection.count_read + 1}", record)

    at_home(read, settings)

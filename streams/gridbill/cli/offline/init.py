"""gridbill init: starter files to edit."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gridbill.errors import UserError

_STARTERS = {"gridbill.yaml": "gridbill.example.yaml", "contracts.csv": "contracts.example.csv"}


def init(folder: Annotated[Path, typer.Argument(help="Where to write them.")] = Path()) -> None:
    """Write a starter settings file and contracts table. A file that exists is left as it is."""
    from gridbill.settings.shipped import shipped_config

    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, example in _STARTERS.items():
            _write_new(folder / name, (shipped_config() / example).read_bytes())
    except OSError as error:
        raise UserError(f"{error.filename or folder}: cannot be written: {error.strerror}") from None
    print(
        "Put your points in contracts.csv, then, in that folder: gridbill bill --contracts contracts.csv METER_FILE",
        file=sys.stderr,
    )


def _write_new(path: Path, content: bytes) -> None:
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        print(f"{path} exists and is left as it is.", file=sys.stderr)
    else:
        print(path)

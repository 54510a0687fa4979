"""gridbill init: starter files to edit."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gridbill.errors import UserError

_STARTERS = {"gridbill.yaml": "gridbill.example.yaml", "contracts.csv": "contracts.example.csv"}


def init(
    folder: Annotated[Path, typer.Argument(help="Where to write them.")] = Path(),
    books: Annotated[
        bool, typer.Option("--books", help="Keep everything in one file, with no Kafka, and approve each invoice.")
    ] = False,
) -> None:
    """Write a starter settings file and contracts table. A file that exists is left as it is."""
    from gridbill.settings.shipped import shipped_config

    starters = {name: (shipped_config() / example).read_bytes() for name, example in _STARTERS.items()}
    if books:
        settings = starters["gridbill.yaml"].replace(b"\n#books:", b"\nbooks:")
        starters["gridbill.yaml"] = settings.replace(b"\n#approval: auto", b"\napproval: manual")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        written = [name for name, content in starters.items() if _write_new(folder / name, content)]
    except OSError as error:
        raise UserError(f"{error.filename or folder}: cannot be written: {error.strerror}") from None
    if books and "gridbill.yaml" not in written:
        print("For the books, it needs the lines `books: books.sqlite` and `approval: manual`.", file=sys.stderr)
    first = "Put your details and taxes in gridbill.yaml, and" if books else "Put"
    command = f"gridbill {'send' if books else 'bill'} --contracts contracts.csv METER_FILE"
    print(f"{first} your points in contracts.csv, then, in that folder: {command}", file=sys.stderr)


def _write_new(path: Path, content: bytes) -> bool:
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        print(f"{path} exists and is left as it is.", file=sys.stderr)
        return False
    print(path)
    return True

"""gridbill clerk"""

import sys
from pathlib import Path

import typer

from gridbill.errors import UserError

app = typer.Typer(help="Who may change things from the pages.", no_args_is_help=True, rich_markup_mode=None)


@app.command()
def add(name: str) -> None:
    """Let NAME sign in, or set a new password. It is asked for, or read from a pipe. No restart is needed."""
    from gridbill.settings.clerks import name_key, new_clerk, read_clerks, write_clerks

    path = _path()
    clerks, clerk = read_clerks(path), new_clerk(name, _password())
    write_clerks(path, (clerks | {name_key(name): clerk}).values())
    print(f"{clerk.name} {'has a new password' if name_key(name) in clerks else 'can now sign in'} ({path}).")


@app.command()
def remove(name: str) -> None:
    """Take NAME's access away, open sessions included."""
    from gridbill.settings.clerks import name_key, read_clerks, write_clerks

    path = _path()
    clerks = read_clerks(path)
    if clerks.pop(name_key(name), None) is None:
        raise UserError(f"{path} has no clerk named {name}")
    write_clerks(path, clerks.values())
    print(f"{name} can no longer sign in.")


@app.command("list")
def names() -> None:
    """Name the clerks."""
    from gridbill.settings.clerks import read_clerks

    clerks = read_clerks(_path())
    for clerk in clerks.values():
        print(clerk.name)
    if not clerks:
        print("There is no clerk yet: `gridbill clerk add NAME` makes one.", file=sys.stderr)


def _path() -> Path:
    from gridbill.settings.clerks import clerks_path
    from gridbill.settings.loading import load_settings

    return clerks_path(load_settings().web)


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    try:
        return sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise UserError("the password is not UTF-8 text") from None

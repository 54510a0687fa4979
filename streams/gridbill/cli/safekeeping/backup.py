"""gridbill backup"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gridbill.cli.options import PatienceOption
from gridbill.cli.posix import require_posix
from gridbill.errors import UserError

if TYPE_CHECKING:
    from gridbill.backup.taking import Taken
    from gridbill.settings.model import Settings


def backup(
    file: Path,
    wait: PatienceOption = 120,
    data_dir: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FOLDER",
            help="On Kafka, when no worker can run: save what is left in the topics and in a worker's data folder. "
            "Give it once for each worker.",
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="With --data-dir: go on though some state is gone.")] = False,
) -> None:
    """Write the whole installation into one file, as of one moment. Input may go on meanwhile."""
    from gridbill.backup.taking import take_backup
    from gridbill.cli.homes import at_home
    from gridbill.kafka.state.loss import loss_note
    from gridbill.settings.loading import load_settings
    from gridbill.wording.english import counted

    settings = load_settings()
    if settings.books and data_dir:
        raise UserError("--data-dir is for Kafka, but the setting `books` names a file")
    if settings.books and not settings.books.exists():
        raise UserError(f"{settings.books}: does not exist, so there is nothing to back up")
    if not settings.books and not data_dir and loss_note(settings).exists():
        _warn(f"A worker has found that Kafka lost records, so {settings.data_dir} is read, as with --data-dir.")
        data_dir = [settings.data_dir]
    if data_dir:
        taken = _salvage(settings, data_dir, file, force=force)
    else:
        taken = at_home(lambda home: take_backup(home, file, wait), settings)
    print(f"{file}: {counted(taken.points, 'point')}, {counted(taken.documents, 'document')}.")


def _salvage(settings: "Settings", folders: list[Path], file: Path, *, force: bool) -> "Taken":
    require_posix("reading a worker's data folder", "faust", "rocksdict")
    from gridbill.agents.salvage.home import SalvagedHome
    from gridbill.backup.taking import take_backup
    from gridbill.kafka.clients import run_client
    from gridbill.settings.rules import load_rulebook

    home = SalvagedHome(settings, folders, load_rulebook(settings), _warn, force=force)
    taken = run_client(settings, take_backup(home, file, 0))
    _warn("Commands that were not yet carried out are not in it: give them again after the restore.")
    return taken


def _warn(text: str) -> None:
    print(text, file=sys.stderr)

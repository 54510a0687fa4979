"""gridbill restore"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gridbill.cli.options import PatienceOption
from gridbill.errors import UserError


def restore(
    file: Path,
    invoices: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A later `gridbill tail invoices`, so that no month is billed twice."),
    ] = None,
    wait: PatienceOption = 600,
) -> None:
    """Put a backup into empty books, or into Kafka under a new topic prefix. If it breaks off, run it again."""
    from gridbill.backup import restoring
    from gridbill.backup.file import BackupFile
    from gridbill.cli.homes import at_home
    from gridbill.documents.source import json_lines
    from gridbill.settings.loading import load_settings
    from gridbill.settings.rules import load_rulebook
    from gridbill.wording.english import counted

    settings, backup = load_settings(), BackupFile(file)
    try:
        later = list(json_lines(str(invoices), invoices.read_bytes())) if invoices else []
    except OSError as error:
        raise UserError(f"{invoices}: cannot read it: {error.strerror}") from None
    rules = load_rulebook(settings)
    done = at_home(lambda home: restoring.restore(home, backup, later, rules, wait), settings)
    of_them = f", {done.later_documents} of them from {invoices}" if invoices else ""
    print(f"Restored {counted(done.points, 'point')} and {counted(done.documents, 'document')}{of_them}.")
    if done.later_points:
        print(f"Their contract rows and readings are not in that file: {', '.join(done.later_points)}.")
    print(
        f"Numbers go on in a new series, from {done.first_number}. Documents may have been issued since the backup, so "
        "everything now waits for approval. Send the later input again, check `gridbill drafts`, and then run "
        "`gridbill current`.",
        file=sys.stderr,
    )

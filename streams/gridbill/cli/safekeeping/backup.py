"""gridbill backup"""

from pathlib import Path

from gridbill.cli.options import PatienceOption
from gridbill.errors import UserError


def backup(file: Path, wait: PatienceOption = 120) -> None:
    """Write the whole installation into one file, as of one moment. Input may go on meanwhile."""
    from gridbill.backup.taking import take_backup
    from gridbill.cli.homes import at_home
    from gridbill.settings.loading import load_settings
    from gridbill.wording.english import counted

    settings = load_settings()
    if settings.books and not settings.books.exists():
        raise UserError(f"{settings.books}: does not exist, so there is nothing to back up")
    taken = at_home(lambda home: take_backup(home, file, wait), settings)
    print(f"{file}: {counted(taken.points, 'point')}, {counted(taken.documents, 'document')}.")

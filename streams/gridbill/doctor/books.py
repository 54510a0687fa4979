"""Whether the books can be used, and are whole."""

import os
from contextlib import closing
from pathlib import Path

from gridbill.books.file import BooksFile
from gridbill.books.tables import Tables
from gridbill.doctor.seen import Seen
from gridbill.errors import UserError
from gridbill.monitoring.diagnosis import Diagnosis
from gridbill.wording.english import counted


def examine_books(path: Path) -> Seen:
    seen = Seen()
    if not path.parent.is_dir():
        return Seen(
            [Diagnosis("fault", f"{path}: its folder does not exist.", "Make it, or mend the setting `books`.")]
        )
    if not os.access(path.parent, os.W_OK) or (path.exists() and not _is_writable(path)):
        text = f"{path}: is read-only, or its folder is."
        seen.diagnoses.append(Diagnosis("fault", text, "Give this user the right to write both."))
    if not path.exists():
        remedy = "The first `gridbill send` makes it. If you have billed before, mend the setting `books`."
        return Seen([*seen.diagnoses, Diagnosis("warning", f"{path}: does not exist yet.", remedy)])
    try:
        file = BooksFile(path)
        with closing(file.connection), file.explained():
            file.check()
            tables = Tables(file.connection)
            for _ in tables.scan(b""):  # Reading a row verifies its checksum.
                pass
            seen.read(tables)
    except UserError as error:
        return Seen([*seen.diagnoses, Diagnosis("fault", str(error))])
    seen.diagnoses.insert(0, Diagnosis("ok", f"{path} is whole, with {counted(len(seen.contracts), 'contract row')}."))
    return seen


def _is_writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)

"""Saves a form's files to a folder as they come, within the limits that hold for any file."""

import asyncio
import re
from pathlib import Path

from aiohttp import BodyPartReader, MultipartReader, web

from gridbill.importers.files.sources import MAX_FILE_MIB, MIB
from gridbill.web.access.cross_site import require_form_token
from gridbill.web.access.sessions import Session
from gridbill.web.html.forms import UNREADABLE
from gridbill.web.problems import FaultError, RequestError, TooLargeError
from gridbill.wording.phrases import Wording

MAX_FILES = 1000
_CHUNK_BYTES = 2**16
_TOO_LARGE = Wording(
    "One upload takes at most {mib} MiB in {files} files. Split it, or pack the files in a ZIP.",
    "Naraz sa dá nahrať najviac {mib} MiB v {files} súboroch. Rozdeľte ich alebo ich zbaľte do ZIP.",
)
_NO_FILE = Wording("Choose at least one file.", "Vyberte aspoň jeden súbor.")
_NO_ROOM = Wording("The server could not save the file: {cause}.", "Server nedokázal súbor uložiť: {cause}.")


async def receive(request: web.Request, session: Session, folder: Path) -> dict[str, list[Path]]:
    """The files of the fields `contracts` and `readings`. The form's token must come first, before any is saved."""
    saved: dict[str, list[Path]] = {"contracts": [], "readings": []}
    if request.content_type != "multipart/form-data":
        raise RequestError(UNREADABLE())
    try:
        parts, room, count = await request.multipart(), MAX_FILE_MIB * MIB, 0
        require_form_token(session, await _form_token(parts))
        while isinstance(part := await parts.next(), BodyPartReader):
            if part.filename and part.name in saved:
                count += 1
                saved[part.name].append(path := folder / str(count) / _safe_name(part.filename))
                room -= await _save(part, path, room)
                if room < 0 or count > MAX_FILES:
                    raise TooLargeError(_TOO_LARGE(mib=MAX_FILE_MIB, files=MAX_FILES))
    except (ValueError, LookupError, AssertionError, ConnectionError):  # aiohttp asserts on a body that ends early.
        raise RequestError(UNREADABLE()) from None
    except OSError as error:
        raise FaultError(_NO_ROOM(cause=error.strerror)) from None
    if not count:
        raise RequestError(_NO_FILE())
    return saved


async def _form_token(parts: MultipartReader) -> str:
    part = await parts.next()
    is_token = isinstance(part, BodyPartReader) and part.name == "form_token"
    return (await part.read_chunk()).decode("latin-1") if is_token and isinstance(part, BodyPartReader) else ""


async def _save(part: BodyPartReader, path: Path, room: int) -> int:
    """Its size; it stops as soon as that is over `room`."""
    path.parent.mkdir()
    size = 0
    with path.open("wb") as file:
        while size <= room and (chunk := await part.read_chunk(_CHUNK_BYTES)):
            size += await asyncio.to_thread(file.write, chunk)
    return size


def _safe_name(given: str) -> str:
    """It keeps what it can, since reports name the file and the reader may take a point's id from it."""
    last = re.split(r"[/\\]", given)[-1]
    name = "".join(each if each.isprintable() and each not in ':*?"<>|' else "_" for each in last)
    name = name.encode()[-200:].decode(errors="ignore").strip(". ")
    is_device = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", name)  # on Windows
    return f"_{name}" if is_device or not name else name

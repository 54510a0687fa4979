"""The uploads that this worker holds, each in a temporary folder, until they are an hour old or pushed out."""

import asyncio
import shutil
import tempfile
from collections.abc import Awaitable, Callable
from pathlib import Path

from gridbill.web.access.sessions import Session
from gridbill.web.jobs.reading import Input
from gridbill.web.problems import NotFoundError, UnavailableError
from gridbill.web.services import Services
from gridbill.web.uploads.upload import Upload
from gridbill.wording.phrases import Wording

_KEPT_S = 3600
_KEPT_PER_CLERK = 5
_GONE = Wording(
    "This upload is no longer here. If you had not confirmed it, nothing was stored: upload it again.",
    "Toto nahrávanie tu už nie je. Ak ste ho nepotvrdili, nič sa neuložilo: nahrajte ho znova.",
)
_BUSY = Wording("Your earlier uploads are still being worked on.", "Vaše predošlé súbory sa ešte spracúvajú.")


class PendingUploads:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._by_id: dict[str, Upload] = {}

    async def add(self, session: Session, fill: Callable[[Path], Awaitable[Input]]) -> Upload:
        """`fill` puts the input in the folder that it is given."""
        assert session.clerk is not None
        own = [each for each in self._by_id.values() if each.clerk == session.clerk.name]
        if len(own) >= _KEPT_PER_CLERK:
            if not (idle := [each for each in own if not each.is_busy]):
                raise UnavailableError(_BUSY())
            self.drop(idle[0])
        folder = Path(tempfile.mkdtemp(prefix="gridbill-upload-"))
        try:
            upload = Upload(self._services, session.clerk.name, await fill(folder))
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        self._by_id[upload.id] = upload
        asyncio.get_running_loop().call_later(_KEPT_S, self._expire, upload.id)
        return upload

    def find(self, session: Session, upload_id: str) -> Upload:
        upload = self._by_id.get(upload_id)
        if upload is None or session.clerk is None or upload.clerk != session.clerk.name:
            raise NotFoundError(_GONE())
        return upload

    def drop(self, upload: Upload) -> None:
        """Never while it is being stored."""
        if upload.stage != "storing" and upload.id in self._by_id:
            del self._by_id[upload.id]
            upload.work.cancel()
            asyncio.get_running_loop().run_in_executor(None, shutil.rmtree, upload.given.folder, True)

    async def close(self) -> None:
        for upload in self._by_id.values():
            upload.work.cancel()
            shutil.rmtree(upload.given.folder, ignore_errors=True)

    def _expire(self, upload_id: str) -> None:
        if (upload := self._by_id.get(upload_id)) and upload.is_busy:
            asyncio.get_running_loop().call_later(_KEPT_S, self._expire, upload_id)
        elif upload:
            self.drop(upload)

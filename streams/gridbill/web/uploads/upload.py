"""One upload: it is read and previewed, again after each answer, and stored only when the clerk confirms."""

import asyncio
import logging
import secrets
import shutil
from collections import Counter
from collections.abc import AsyncIterator, Coroutine
from functools import partial
from typing import Any, Literal

from gridbill.errors import UserError
from gridbill.home.preview import MonthChange, RowChanges, preview_readings
from gridbill.messages.reject import RejectReason
from gridbill.web.jobs.reading import Input, Portion, Understanding, load_portion, read_input
from gridbill.web.problems import RequestError
from gridbill.web.services import Services
from gridbill.web.uploads.answers import Answer, as_options
from gridbill.wording.phrases import Phrase, Wording

Stage = Literal["reading", "read", "storing", "stored"]
_PAUSE_S = 0.005
_WAIT_S = 60
_FAULT = Wording("A fault in gridbill. The worker's log has the cause.", "Chyba programu. Príčina je v logu servera.")
log = logging.getLogger(__name__)


class Upload:
    def __init__(self, services: Services, clerk: str, given: Input) -> None:
        self.id, self.clerk, self.given = secrets.token_hex(16), clerk, given
        self.stage: Stage = "reading"
        self.round = 0  # Counts the readings of it, so that a confirmation is of the preview that was seen.
        self.answers: list[Answer] = []
        self.found = Understanding()
        self.months: list[MonthChange] = []
        self.portions_done = 0
        self.rejects: Counter[tuple[str | None, RejectReason, str]] = Counter()
        self.is_applied = True  # False if Kafka holds it, but the workers did not say what came of it.
        self.failure: Phrase | str = ""
        self._services = services
        self.work = self._begin(self._read(), then="read")

    @property
    def is_busy(self) -> bool:
        return self.stage in ("reading", "storing")

    @property
    def changes_anything(self) -> bool:
        rows = self.found.rows
        return bool(rows.new or rows.changed or any(each.new or each.changed for each in self.months))

    @property
    def can_be_stored(self) -> bool:
        """Readings sent beside a rejected row would be billed under the old one, so that is mended first."""
        sound = not (self.failure or self.found.problems or self.found.rows.errors)
        return self.stage == "read" and sound and bool(self.found.portions)

    def read_again(self, answers: list[Answer]) -> None:
        if self.stage == "read":
            self.stage, self.answers, self.round = "reading", answers, self.round + 1
            self.work = self._begin(self._read(), then="read")

    def confirm(self, round_seen: str) -> None:
        if self.can_be_stored and round_seen == str(self.round):
            self.stage = "storing"
            self.work = self._begin(self._store(), then="stored")

    def _begin(self, work: Coroutine[Any, Any, None], then: Stage) -> asyncio.Task[None]:
        async def guarded() -> None:
            try:
                await work
            except RequestError as error:
                self.failure = error.cause
            except UserError as error:
                self.failure = str(error)
            except Exception:
                log.exception("an upload failed")
                self.failure = _FAULT()
            self.stage = then

        self.failure, self.portions_done = "", 0
        return asyncio.create_task(guarded())

    async def _read(self) -> None:
        services, given = self._services, self.given
        self.found, self.months = Understanding(), []
        stored = await services.questions.contracts([row.point for row in given.rows])
        job = partial(
            read_input,
            given,
            as_options(self.answers),
            stored,
            services.settings.tariffs_dir,
            services.home.months_per_call,
        )
        self.found = await (services.quick_jobs if given.rows else services.long_jobs).run(job)
        async for portion in self._portions():
            rows = RowChanges(rows_by_point=portion.rows_by_point)
            self.months += await preview_readings(services.questions, portion.readings, rows)

    async def _store(self) -> None:
        async for portion in self._portions():
            rejects = await self._services.home.send(portion.rows, portion.readings, lambda count: None, _WAIT_S)
            self.is_applied &= rejects is not None
            self.rejects.update((each.point, each.reason, each.message) for each in rejects or ())
        names = [path.name for path in (*self.given.contract_files, *self.given.meter_files)]
        rows = [f"the row of {row.point} from {row.first_day}" for row in self.given.rows]
        log.info("%s stored %s", self.clerk, ", ".join([*rows, *names]))
        await asyncio.to_thread(shutil.rmtree, self.given.folder, ignore_errors=True)

    async def _portions(self) -> AsyncIterator[Portion]:
        for path in self.found.portions:
            yield load_portion(path)
            self.portions_done += 1
            await asyncio.sleep(_PAUSE_S)

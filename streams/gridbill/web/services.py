"""What the routes work with."""

from datetime import date
from typing import Any

from gridbill import clock
from gridbill.home.protocol import Home
from gridbill.home.questions import Questions
from gridbill.invoicing.tax_gaps import tax_warnings
from gridbill.messages.status import MonthStatus, PointStatus
from gridbill.metering.calendar import local_time
from gridbill.notify.mailing.states import with_mail
from gridbill.settings.model import Settings
from gridbill.web.access.gate import Access
from gridbill.web.side_process import SideProcess
from gridbill.web.state.installation import Installation
from gridbill.web.worker import Worker

_ANSWER_WAIT_S = 30


def today() -> date:
    return local_time(clock.now_ms()).date()


class Services:
    def __init__(self, settings: Settings, worker: Worker) -> None:
        self.settings = settings
        self.access = Access(settings)
        self.installation = Installation(worker, self.access.token)
        # Two, so that one PDF never waits behind a month's ZIP or an upload.
        self.quick_jobs = SideProcess(timeout_s=120)
        self.long_jobs = SideProcess(timeout_s=1800)
        self._worker = worker

    @property
    def home(self) -> Home:
        return self._worker.home

    @property
    def questions(self) -> Questions:
        return Questions(self.home, _ANSWER_WAIT_S)

    async def status(self, month: str | None) -> MonthStatus:
        """As `gridbill status` gives it."""
        warnings = tax_warnings(self.settings.taxes, self.settings.issuer, today())
        status = await with_mail(self.home, await self.questions.status(month))
        return status.model_copy(update={"warnings": [*status.warnings, *warnings]})

    async def point_status(self, month: str, point: str) -> PointStatus | None:
        found = await self.questions.point_status(month, point)
        alone: dict[str, Any] = {"points": [found]}  # Mail states need nothing else of a month's status.
        return found and (await with_mail(self.home, MonthStatus.model_construct(**alone))).points[0]

    @property
    def can_mail(self) -> bool:
        return self.settings.notify.sends_email and bool(self.settings.notify.sender or self.settings.issuer.email)

    async def close(self) -> None:
        await self.installation.close()
        await self.quick_jobs.close()
        await self.long_jobs.close()

"""Checks the topics' settings at a worker's start and from then on."""

import asyncio
import logging

from gridbill.errors import UserError
from gridbill.home.protocol import NoAnswerError
from gridbill.kafka import clients
from gridbill.kafka.checks.topic_settings import check_topics
from gridbill.kafka.topics import survey_topics
from gridbill.monitoring.diagnosis import Diagnosis
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings

EVERY_S = 120
log = logging.getLogger(__name__)


class TopicWatch:
    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        self._settings = settings
        self._metrics = metrics
        self._logged: set[Diagnosis] = set()

    async def check(self) -> None:
        """Raises UserError over a setting that loses records. Anything else is logged, once while it lasts."""
        async with clients.admin(self._settings) as admin:
            report = await check_topics(admin, self._settings, await survey_topics(admin, self._settings))
        if report.refusals:
            raise UserError("\n".join(["no worker runs on topics that lose records.", *map(str, report.refusals)]))
        for found in report.others:
            if found not in self._logged:
                log.log(logging.ERROR if found.grade == "fault" else logging.WARNING, "%s", found)
        self._logged = set(report.others)
        self._metrics.topic_faults.set(sum(found.grade == "fault" for found in report.others))

    async def run(self) -> None:
        while True:
            await asyncio.sleep(EVERY_S)
            try:
                await self.check()
            except (NoAnswerError, *clients.BROKER_TROUBLE) as error:
                log.debug("the topics could not be checked: %r", error)

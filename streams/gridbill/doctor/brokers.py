"""Kafka's examination, and what its changelog holds."""

import asyncio
import logging
from contextlib import closing, suppress

from gridbill.doctor.seen import Seen
from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.checks.examination import examine
from gridbill.kafka.loss import WAY_OUT
from gridbill.kafka.scratch import Scratch
from gridbill.kafka.topics import partition_counts, topic_name
from gridbill.monitoring.diagnosis import Diagnosis
from gridbill.settings.model import Settings

_CHANGELOG_PATIENCE_S = 30


async def examine_kafka(settings: Settings) -> Seen:
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)
    seen = Seen(await examine(settings))
    if seen.diagnoses[0].grade == "ok":
        patience = asyncio.timeout(_CHANGELOG_PATIENCE_S)
        with suppress(UserError, *clients.BROKER_TROUBLE):  # A missing right has been reported.
            async with patience:
                await _read_changelog(settings, seen)
        if patience.expired():
            text = f"the changelog was not read whole in {_CHANGELOG_PATIENCE_S} s, so some contracts were not seen."
            seen.diagnoses.append(Diagnosis("warning", text, "The workers' logs and metrics tell of their decisions."))
    return seen


async def _read_changelog(settings: Settings, seen: Seen) -> None:
    """Asking the workers would write a command."""
    async with clients.admin(settings) as admin:
        count = (await partition_counts(admin, settings)).get("changelog", 0)
    for number in range(count):
        with closing(Scratch()) as stored:
            if await stored.read_changelog(settings, number):
                seen.read(stored)
            else:
                text = f"{topic_name(settings, 'changelog')} partition {number} has lost records."
                seen.diagnoses.append(Diagnosis("fault", text, WAY_OUT))

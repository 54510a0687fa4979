"""Kafka's examination, and what its changelog holds."""

import asyncio
import logging
from contextlib import closing, suppress

from gridbill.doctor.seen import Seen
from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.checks.examination import examine
from gridbill.kafka.checks.logs import journal_partition, require_same_journal
from gridbill.kafka.state.loss import WAY_OUT, LossError
from gridbill.kafka.state.scratch import Scratch
from gridbill.kafka.tail import follow, id_of
from gridbill.kafka.topics import partition_counts, topic_name
from gridbill.monitoring.diagnosis import Diagnosis
from gridbill.settings.model import Settings
from gridbill.stored import state
from gridbill.wording.english import counted

_PATIENCE_S = 60


async def examine_kafka(settings: Settings) -> Seen:
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)
    seen = Seen(await examine(settings))
    if seen.diagnoses[0].grade == "ok":
        patience = asyncio.timeout(_PATIENCE_S)
        with suppress(UserError, *clients.BROKER_TROUBLE):  # A missing right has been reported.
            async with patience:
                await _read_state(settings, seen)
        if patience.expired():
            text = f"the state was not read whole in {_PATIENCE_S} s, so some contracts and documents were not seen."
            seen.diagnoses.append(Diagnosis("warning", text, "The workers' logs and metrics tell of their decisions."))
    return seen


async def _read_state(settings: Settings, seen: Seen) -> None:
    """From the changelog: asking the workers would write a command."""
    async with clients.admin(settings) as admin:
        counts = await partition_counts(admin, settings, "changelog", "journal", "invoices")
    sent: set[str | bytes] = set()
    for number in range(counts.get("changelog", 0)):
        with closing(Scratch()) as stored:
            if not await stored.read_changelog(settings, number):
                text = f"{topic_name(settings, 'changelog')} partition {number} has lost records."
                seen.diagnoses.append(Diagnosis("fault", text, WAY_OUT))
            elif head := stored.head():
                seen.read(stored)
                keys = {key for key, _ in stored.scan(state.key(state.DOCUMENT))} - set(head.outbox)
                sent.update(key.rpartition(b"\0")[2].decode() for key in keys)
                if number < counts.get("journal", 0):
                    seen.diagnoses += await _journal_fault(settings, number, head)
    async for json in follow(settings, "invoices", to_end=True):
        sent.discard(id_of(json))
    if sent:
        text = f"{topic_name(settings, 'invoices')} has lost {counted(len(sent), 'document')}, which the state holds."
        remedy = "`gridbill backup` saves them, and a restore under a new topic_prefix publishes them again."
        seen.diagnoses.append(Diagnosis("fault", text, remedy))


async def _journal_fault(settings: Settings, number: int, head: state.Head) -> list[Diagnosis]:
    try:
        async with clients.consumer(settings, fetch_wait_ms=20) as reader:
            await require_same_journal(reader, journal_partition(settings, number), head)
    except LossError as error:
        return [Diagnosis("fault", str(error))]
    return []

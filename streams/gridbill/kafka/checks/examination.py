"""All that `gridbill doctor` asks of Kafka. It creates and writes nothing."""

import asyncio
from typing import Any

from gridbill.errors import UserError
from gridbill.kafka import clients, reach
from gridbill.kafka.checks.rights import check_rights
from gridbill.kafka.checks.topic_settings import check_topics
from gridbill.kafka.home import KafkaHome
from gridbill.kafka.state.layout import read_layout, require_same_partitions
from gridbill.kafka.state.loss import WAY_OUT, loss_note
from gridbill.kafka.topics import REQUIRED, Survey, missing_specs, survey_topics
from gridbill.monitoring.diagnosis import Diagnosis
from gridbill.settings.model import Settings
from gridbill.wording.english import counted


async def examine(settings: Settings) -> list[Diagnosis]:
    found: list[Diagnosis] = []
    try:
        async with clients.admin(settings) as admin:
            survey = await survey_topics(admin, settings)
            lacking, topics = await check_rights(admin, settings, survey), await check_topics(admin, settings, survey)
            found += [*lacking, *topics.refusals, *topics.others, *await _missing(admin, settings, survey)]
        found += await _silent_addresses(settings)
        if survey.replicas.keys() >= {"layout", "journal"} and not any(each.grade == "fault" for each in lacking):
            found += await _workers(settings, survey)
        brokers = counted(len(survey.live_brokers), "broker")
        text = f"{settings.kafka} answers, with {brokers} and {counted(len(survey.replicas), 'topic')} of gridbill's."
        return [Diagnosis("ok", text), *found]
    except UserError as error:
        return [*found, Diagnosis("fault", str(error))]
    except clients.BROKER_TROUBLE as error:
        return [*found, Diagnosis("fault", clients.failure_text(settings, error), "Look at the brokers' logs.")]


async def _silent_addresses(settings: Settings) -> list[Diagnosis]:
    addresses, options, found = settings.kafka.split(","), reach.connection(settings), []
    outcomes = await asyncio.gather(*(reach.connect(each, options) for each in addresses), return_exceptions=True)
    for address, outcome in zip(addresses, outcomes, strict=True):
        if isinstance(outcome, BaseException):
            found.append(Diagnosis("warning", f"{address}: {reach.cause_of(outcome, settings)}."))
        else:
            outcome.close()
    return found


async def _missing(admin: Any, settings: Settings, survey: Survey) -> list[Diagnosis]:
    missing = [role for role in REQUIRED if role not in survey.replicas and role not in survey.forbidden]
    if not missing:
        return []
    specs = await missing_specs(admin, settings, survey, missing)
    names = ", ".join(spec.name for spec in specs)
    if "layout" in survey.replicas and {"journal", "changelog", "invoices"} & set(missing):
        return [Diagnosis("fault", f"{names}: missing, though a worker has run here.", WAY_OUT)]
    text = f"{counted(len(specs), 'topic')} not made yet: {names}."
    return [Diagnosis("warning", text, "Start a worker. If it may not create them, it prints the commands that do.")]


async def _workers(settings: Settings, survey: Survey) -> list[Diagnosis]:
    async with clients.consumer(settings, fetch_wait_ms=20) as reader:
        if layout := await read_layout(settings, reader):
            require_same_partitions(settings, survey.counts, layout.partitions)
    if (note := loss_note(settings)).exists():
        return [Diagnosis("fault", f"a worker has stopped: {note.read_text(encoding='utf-8').strip()}")]
    if await KafkaHome(settings).is_answering():
        return [Diagnosis("ok", "a worker is running.")]
    return [Diagnosis("warning", "no worker is running, so input waits.", "Start `gridbill worker`.")]

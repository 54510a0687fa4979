"""Sends a command and collects the answers of every partition."""

import time
import uuid

from aiokafka import TopicPartition

from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.allowances import pace_empty_fetches, safe_start, whole_fetch
from gridbill.kafka.topics import INPUTS, ensure_topics, topic_name
from gridbill.messages import Command, Notice
from gridbill.settings.model import Settings


async def give_order(settings: Settings, command: Command, wait_s: float) -> list[Notice]:
    """With `wait_s` 0, returns no answers as soon as the broker holds the command."""
    command = command.model_copy(update={"id": uuid.uuid4().hex})
    counts = await ensure_topics(settings, [*INPUTS, "notices"])
    partitions = [TopicPartition(topic_name(settings, "notices"), number) for number in range(counts["notices"])]
    async with clients.producer(settings) as producer, clients.consumer(settings) as reader:
        pace_empty_fetches(reader)
        reader.assign(partitions)
        beginnings = await reader.beginning_offsets(partitions)
        for partition, end in (await reader.end_offsets(partitions)).items():
            reader.seek(partition, safe_start(end, beginnings[partition], end))
        await producer.send_and_wait(topic_name(settings, "commands"), command.to_json())
        answers: dict[str, Notice] = {}
        deadline_s = time.monotonic() + wait_s
        while wait_s and not _all_answered(list(answers.values())):
            if time.monotonic() > deadline_s:
                raise UserError(
                    f"no full answer in {wait_s:g} s. Is a worker running? The command stays queued and will be "
                    "carried out; `gridbill tail notices` shows the result."
                )
            for records in (await whole_fetch(reader, 200)).values():
                notices = (Notice.model_validate_json(r.value) for r in records if str(command.id).encode() in r.value)
                answers.update({notice.id: notice for notice in notices})
        return list(answers.values())


def _all_answered(notices: list[Notice]) -> bool:
    results = [notice.result for notice in notices if notice.result]
    return bool(results) and len({result.partition for result in results}) == results[0].partitions

"""Sends a command or a question, and collects what every partition says to it."""

import time
import uuid
from collections.abc import AsyncGenerator
from contextlib import aclosing

import msgspec

from gridbill.billing.state.replies import Reply
from gridbill.home.protocol import NoAnswerError
from gridbill.kafka import clients
from gridbill.kafka.allowances import whole_fetch
from gridbill.kafka.tail import reading_from_now
from gridbill.kafka.topics import Role, ensure_topics, topic_name
from gridbill.messages import Command, Notice
from gridbill.messages.command import Question
from gridbill.settings.model import Settings

_WHY_NOT = "Is a worker running? Is it of an older release, or held up by a producer's open transaction?"
_STAYS_QUEUED = " The command stays queued and will be carried out; `gridbill tail notices` shows the result."


async def give_command(settings: Settings, command: Command, wait_s: float) -> list[Notice]:
    """With `wait_s` 0, returns no answers as soon as the broker holds the command."""
    answers: dict[str, Notice] = {}
    async with aclosing(_exchange(settings, command, "notices", wait_s)) as values:
        async for value in values:
            notice = Notice.model_validate_json(value)
            answers[notice.id] = notice
            if notice.result and sum(bool(each.result) for each in answers.values()) == notice.result.partitions:
                break
    return list(answers.values())


async def ask(settings: Settings, question: Question, wait_s: float) -> list[bytes]:
    bodies: dict[tuple[int, int], bytes] = {}
    counts: dict[int, int] = {}  # by partition, once its last reply has come
    command = Command(command="ask", question=question)
    async with aclosing(_exchange(settings, command, "replies", max(wait_s, 0.001))) as values:
        async for value in values:
            reply = msgspec.msgpack.decode(value, type=Reply)
            if reply.body is None:
                counts[reply.partition] = reply.index
            else:
                bodies[reply.partition, reply.index] = reply.body
            if len(counts) == reply.partitions and len(bodies) == sum(counts.values()):
                break
    return list(bodies.values())


async def _exchange(settings: Settings, command: Command, role: Role, wait_s: float) -> AsyncGenerator[bytes]:
    """The records of `role` that name the command, until there has been none for `wait_s`."""
    command_id = command.id or uuid.uuid4().hex
    counts = await ensure_topics(settings, ["commands", role])
    async with clients.producer(settings) as producer, reading_from_now(settings, role, counts[role]) as reader:
        value = command.model_copy(update={"id": command_id}).model_dump_json(exclude_defaults=True).encode()
        await producer.send_and_wait(topic_name(settings, "commands"), value)
        deadline_s = time.monotonic() + wait_s
        while wait_s:
            if time.monotonic() > deadline_s:
                queued = "" if command.command == "ask" else _STAYS_QUEUED
                raise NoAnswerError(f"no full answer in {wait_s:g} s. {_WHY_NOT}{queued}")
            for records in (await whole_fetch(reader, 200)).values():
                for record in records:
                    if command_id.encode() in (record.value or b""):
                        yield record.value
                        deadline_s = time.monotonic() + wait_s

"""Puts contracts and readings on the input topics."""

import asyncio
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby, islice
from typing import Any

import msgspec
from aiokafka.errors import KafkaError

from gridbill.kafka.topics import Role, topic_name
from gridbill.messages import Contract
from gridbill.metering.cells import Row, fields_of
from gridbill.metering.register_steps import RegisterStep, spread_between
from gridbill.settings.model import Settings

_READINGS_PER_RECORD = 960
_RECORDS_IN_FLIGHT = 64
# Topic, partition and offset.
Landed = set[tuple[str, int, int]]


async def send_values(
    settings: Settings, producer: Any, role: Role, values: Iterable[tuple[str | None, bytes]]
) -> Landed:
    """Each value with its point, if it has one. Returns once the broker holds them all."""
    topic, remaining, landed = topic_name(settings, role), iter(values), Landed()
    while some := await _next_values(remaining):
        try:
            landed |= await _send_some(producer, topic, some)
        except KafkaError as error:
            if not error.retriable:
                raise
            # A hung leader uses up the producer's whole patience. All go again, so that their order holds.
            landed |= await _send_some(producer, topic, some)
    return landed


async def _next_values(remaining: Iterator[tuple[str | None, bytes]]) -> list[tuple[str | None, bytes]]:
    some = []
    for value in islice(remaining, _RECORDS_IN_FLIGHT):
        some.append(value)
        await asyncio.sleep(0)  # Each may take milliseconds to make, and the caller may be a worker.
    return some


async def _send_some(producer: Any, topic: str, some: list[tuple[str | None, bytes]]) -> Landed:
    sends = [await producer.send(topic, value, point.encode() if point else None) for point, value in some]
    await asyncio.gather(*sends, return_exceptions=True)
    return {(each.topic, each.partition, each.offset) for each in (send.result() for send in sends)}


async def send_contracts(settings: Settings, producer: Any, contracts: Sequence[Contract]) -> Landed:
    values = ((row.point, row.model_dump_json(exclude_defaults=True).encode()) for row in contracts)
    return await send_values(settings, producer, "contracts", values)


async def send_rows(
    settings: Settings,
    producer: Any,
    rows: Iterable[Row],
    progress: Callable[[int], None] = lambda count: None,
    steps: Mapping[str, Sequence[RegisterStep]] | None = None,
) -> Landed:
    def values() -> Iterator[tuple[str, bytes]]:
        for point, own_rows in groupby(rows, key=lambda row: row[0]):
            starting = {step.first_quarter: step for step in (steps or {}).get(point, ())}
            while chunk := list(islice(own_rows, _READINGS_PER_RECORD)):
                yield (
                    point,
                    msgspec.json.encode([each for row in chunk for each in _messages(row, starting.get(row[1]))]),
                )
                progress(len(chunk))

    return await send_values(settings, producer, "readings", values())


def _messages(row: Row, step: RegisterStep | None) -> Sequence[Mapping[str, object]]:
    messages = fields_of(row)
    return [{**messages[0], "spread_between": spread_between(step)}, *messages[1:]] if step else messages

"""Puts contracts and readings on the input topics."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, islice
from typing import Any

import msgspec

from gridbill.kafka import clients
from gridbill.kafka.topics import INPUTS, ensure_topics, topic_name
from gridbill.messages import Contract
from gridbill.metering.cells import Row, fields_of
from gridbill.settings.model import Settings

_READINGS_PER_RECORD = 960
_RECORDS_IN_FLIGHT = 32


async def send_all(
    settings: Settings,
    contracts: Sequence[Contract],
    rows: Iterable[Row],
    progress: Callable[[int], None] = lambda count: None,
) -> int:
    """Returns the number of quarter-hours, once the broker holds everything."""
    await ensure_topics(settings, INPUTS)
    async with clients.producer(settings) as producer:
        await send_contracts(settings, producer, contracts)
        return await send_rows(settings, producer, rows, progress)


async def send_contracts(settings: Settings, producer: Any, contracts: Sequence[Contract]) -> None:
    topic, deliveries = topic_name(settings, "contracts"), []
    for contract in contracts:
        value = contract.model_dump_json(exclude_defaults=True).encode()
        deliveries.append(await producer.send(topic, value, contract.point.encode()))
    await asyncio.gather(*deliveries)


async def send_rows(
    settings: Settings, producer: Any, rows: Iterable[Row], progress: Callable[[int], None] = lambda count: None
) -> int:
    topic, sent, deliveries = topic_name(settings, "readings"), 0, []
    for point, own_rows in groupby(rows, key=lambda row: row[0]):
        while chunk := list(islice(own_rows, _READINGS_PER_RECORD)):
            value = msgspec.json.encode([fields for row in chunk for fields in fields_of(row)])
            deliveries.append(await producer.send(topic, value, point.encode()))
            sent += len(chunk)
            progress(len(chunk))
            if len(deliveries) >= _RECORDS_IN_FLIGHT:
                await asyncio.gather(*deliveries)
                deliveries.clear()
    await asyncio.gather(*deliveries)
    return sent

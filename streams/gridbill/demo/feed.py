"""Sends the park's readings and samples as its meters would."""

import asyncio
from collections.abc import Iterable
from typing import Any

from gridbill import clock
from gridbill.demo.park import Park
from gridbill.kafka import clients
from gridbill.kafka.send import send_contracts, send_rows, send_values
from gridbill.kafka.topics import INPUTS, ensure_topics
from gridbill.messages import Sample
from gridbill.metering.calendar import QUARTER_MS, Month, month_of
from gridbill.settings.model import Settings

_SAMPLE_EVERY_MS = 10_000


async def send_samples(settings: Settings, producer: Any, samples: Iterable[Sample]) -> None:
    values = ((each.point, each.model_dump_json(exclude_none=True).encode()) for each in samples)
    await send_values(settings, producer, "samples", values)


def last_month() -> Month:
    return month_of(clock.now_ms() // QUARTER_MS).plus(-1)


async def feed_live(settings: Settings, producer: Any, park: Park, quarter: int, caught_up: asyncio.Event) -> None:
    """From this quarter-hour to now at once; then each one as it ends, with samples in between, for ever."""
    may_sample, next_ms = "samples" in await ensure_topics(settings, INPUTS, if_allowed=["samples"]), 0
    while True:
        now_ms = clock.now_ms()
        now = now_ms // QUARTER_MS
        await send_rows(settings, producer, park.rows(range(quarter, now)))
        moments = range(max(next_ms, now * QUARTER_MS), now_ms + 1, _SAMPLE_EVERY_MS)
        if may_sample:
            await send_samples(settings, producer, (each for at_ms in moments for each in park.samples(at_ms)))
        quarter, next_ms = max(quarter, now), now_ms - now_ms % _SAMPLE_EVERY_MS + _SAMPLE_EVERY_MS
        caught_up.set()
        await asyncio.sleep((next_ms - clock.now_ms()) / 1000 + 0.1)


async def simulate_site(settings: Settings, park: Park) -> None:
    """Starting again changes nothing: the readings are the same, and the contracts' terms too."""
    await ensure_topics(settings, INPUTS)
    month = last_month()
    async with clients.producer(settings) as producer:
        await send_contracts(settings, producer, park.contracts(month.first_day))
        await feed_live(settings, producer, park, month.first_quarter, asyncio.Event())

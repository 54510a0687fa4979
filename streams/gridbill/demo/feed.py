"""Sends the park's readings as its meters would."""

import asyncio
from typing import Any

from gridbill import clock
from gridbill.demo.park import Park
from gridbill.kafka import clients
from gridbill.kafka.send import send_contracts, send_rows
from gridbill.kafka.topics import INPUTS, ensure_topics
from gridbill.metering.calendar import QUARTER_MS, Month, month_of
from gridbill.settings.model import Settings


def last_month() -> Month:
    return month_of(clock.now_ms() // QUARTER_MS).plus(-1)


async def feed_live(settings: Settings, producer: Any, park: Park, quarter: int, caught_up: asyncio.Event) -> None:
    """From this quarter-hour to now at once; then each one as it ends, for ever."""
    while True:
        now = clock.now_ms() // QUARTER_MS
        await send_rows(settings, producer, park.rows(range(quarter, now)))
        quarter = max(quarter, now)
        caught_up.set()
        await asyncio.sleep(((now + 1) * QUARTER_MS - clock.now_ms()) / 1000 + 0.1)


async def simulate_site(settings: Settings, park: Park) -> None:
    """Starting again changes nothing: the readings are the same, and the contracts' terms too."""
    await ensure_topics(settings, INPUTS)
    month = last_month()
    async with clients.producer(settings) as producer:
        await send_contracts(settings, producer, park.contracts(month.first_day))
        await feed_live(settings, producer, park, month.first_quarter, asyncio.Event())

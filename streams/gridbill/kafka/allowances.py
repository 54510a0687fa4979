"""Where the two embedded brokers differ from Apache Kafka. Each allowance is harmless on Kafka itself."""

import asyncio
import time
from contextlib import suppress
from typing import Any

# Tansu's. It hangs up when it is asked for a broker's settings.
EMBEDDED_CLUSTER_ID = "tansu_cluster"


async def whole_fetch(consumer: Any, timeout_ms: int) -> dict[Any, list[Any]]:
    """Everything fetched, never a part of it.

    Tansu gives as a partition's end offset the first offset of its last batch, plus one. Whoever takes whole fetches
    and has passed that offset has read the whole batch, and so stands at the true end.
    """
    fetched: dict[Any, list[Any]] = await consumer.getmany(timeout_ms=timeout_ms, max_records=None)
    return fetched


def safe_start(wanted: int, beginning: int, end: int) -> int:
    """By the same fault, an offset at or past the end may yet lie inside the last batch: start where that does."""
    return max(min(wanted, end - 1), beginning)


def set_on_topic(config_source: int, cluster_id: str) -> bool:
    """Kafka says so with the source 1. Tansu lists only the settings that were given, and calls them defaults."""
    return config_source == 1 or cluster_id == EMBEDDED_CLUSTER_ID


def pace_empty_fetches(consumer: Any, least_s: float = 0.02) -> None:
    """noida-db answers an empty fetch at once instead of waiting, and a started consumer would spin."""
    fetcher = consumer._fetcher
    fetch = fetcher._proc_fetch_request

    async def paced(*arguments: Any) -> Any:
        began_s = time.monotonic()
        if not (found := await fetch(*arguments)):
            with suppress(asyncio.CancelledError):  # aiokafka expects a cancelled fetch to return
                await asyncio.sleep(began_s + least_s - time.monotonic())
        return found

    fetcher._proc_fetch_request = paced

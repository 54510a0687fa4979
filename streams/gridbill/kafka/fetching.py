"""Tunes an aiokafka consumer for the worker, by way of its internals."""

import asyncio
import time
import weakref
from functools import partial
from typing import Any

from aiokafka.consumer.fetcher import FetchResult
from aiokafka.errors import CorruptRecordException

# Of one partition: enough for a run of each point's quarter-hours. What unpacks to more waits for the next call.
BYTES_AT_ONCE = 5_000_000


def _whole_batches(result: Any, _max_records: None) -> list[Any]:
    """In place of `FetchResult.getall`."""
    if not result.has_more() or not result.check_assignment(result._topic_partition):
        return []
    fetched, size = result._partition_records, 0
    batches, next_offset = fetched._records, fetched.next_fetch_offset
    records: list[Any] = []
    while size < BYTES_AT_ONCE and batches.has_next():
        batch = batches.next_batch()
        if not batch.validate_crc():
            result._partition_records = None  # The position has not moved, so all of it is fetched again.
            raise CorruptRecordException(f"Invalid CRC - {result._topic_partition}")
        own = [] if batch.is_control_batch else list(batch)
        if own and own[0].offset < next_offset:
            own = [record for record in own if record.offset >= next_offset]
        records += own
        size += sum([len(record.value or b"") for record in own])
        next_offset = max(next_offset, batch.next_offset)
    fetched.next_fetch_offset = next_offset
    result._update_position()
    if not batches.has_next():
        result._partition_records = None
    return records


def fetch_bare_records(consumer: Any) -> None:
    """For a started consumer that is read by `whole_fetch` alone. Records have `offset`, `timestamp` and `value`.

    They come as aiokafka's C parser made them. Its copy of each in Python costs more than parsing the reading does.
    """
    fetcher = consumer._fetcher
    fetcher._max_partition_fetch_bytes = BYTES_AT_ONCE
    fetch = fetcher._proc_fetch_request

    async def bare(*arguments: Any) -> Any:
        found = await fetch(*arguments)
        for result in fetcher._records.values():
            # Sorting out aborted transactions is left to aiokafka.
            if (
                type(result) is FetchResult
                and result.has_more()
                and not result._partition_records._aborted_transactions
            ):
                # No cycles: one would hold the fetched bytes until the garbage collector's rare full run.
                result.getall = partial(_whole_batches, weakref.proxy(result))
                result._partition_records._records_iterator = None
        return found

    fetcher._proc_fetch_request = bare


def gather_trickles(consumer: Any, least_s: float) -> None:
    """Ask each broker no more often than this. Waiting after a fetch instead would age what has just come."""
    fetcher = consumer._fetcher
    asked_s: dict[int, float] = {}
    fetch = fetcher._proc_fetch_request

    async def spaced(assignment: Any, node: int, request: Any) -> Any:
        try:
            await asyncio.sleep(asked_s.get(node, 0.0) + least_s - time.monotonic())
        except asyncio.CancelledError:
            return False  # aiokafka expects a cancelled fetch to return
        asked_s[node] = time.monotonic()
        return await fetch(assignment, node, request)

    fetcher._proc_fetch_request = spaced


def fetch_partitions_together(consumer: Any) -> None:
    """After 0.1 s aiokafka leaves a partition with unread records out of the next fetch, and it must wait that out."""
    consumer._fetcher._prefetch_backoff = 1.0

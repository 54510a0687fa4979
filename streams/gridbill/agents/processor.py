"""The journal partitions that this worker owns, and what happens when one of them fails."""

import asyncio
import logging
import random
from collections.abc import Callable
from contextlib import suppress

from gridbill.agents.runner import PART, Runner, Wiring
from gridbill.agents.table import Overtaken
from gridbill.billing.partition import Partition
from gridbill.kafka.clients import BROKER_TROUBLE
from gridbill.kafka.log import SILENCE_MS
from gridbill.stored.store import StoreError

_INBOX_RECORDS, _INBOX_BYTES = 64, 8_000_000
log = logging.getLogger(__name__)


class _Lane:
    """One partition's records, taken in order. While it awaits a checkpoint, the other lanes go on.

    There is one remedy for every failure: forget the partition, and restore it when its next record comes.
    """

    def __init__(self, wiring: Wiring, number: int, on_change: Callable[[], None]) -> None:
        self.inbox: asyncio.Queue[tuple[int, bytes]] = asyncio.Queue(_INBOX_RECORDS)
        self.owned = False
        self.runner: Runner | None = None
        self._wiring = wiring
        self._number = number
        self._on_change = on_change
        self._busy = asyncio.Lock()
        self._distrusted = False  # the local copy

    async def run(self) -> None:
        while True:
            record = await self._next_record()
            async with self._busy:
                failure = await self._take(record) if self.owned else None
            if failure:
                log.warning("partition %s goes back to its last checkpoint: %s", self._number, failure)
                self._wiring.metrics.retries.labels(PART).inc()
                self._on_change()
            # Random, so that two workers who both think they own it do not keep spoiling each other's checkpoints.
            await asyncio.sleep(random.uniform(0.1, 0.5) if failure else 0)

    async def close(self, *, checkpoint: bool) -> None:
        async with self._busy:
            if self.owned:
                return
            runner, self.runner = self.runner, None
            try:
                if runner and checkpoint:
                    await runner.checkpoint()
            except (StoreError, Overtaken, *BROKER_TROUBLE) as error:
                log.warning("partition %s stops without a checkpoint and will be replayed: %r", self._number, error)
            self._wiring.table.rocks.close(self._number)

    async def _next_record(self) -> tuple[int, bytes] | None:
        """None after a silence, which is amiss: the journal gets a mark every second."""
        if self.inbox.empty():
            with suppress(TimeoutError):
                async with asyncio.timeout(SILENCE_MS / 1000):
                    return await self.inbox.get()
        return None if self.inbox.empty() else self.inbox.get_nowait()

    async def _take(self, record: tuple[int, bytes] | None) -> str | None:
        try:
            if self.runner is None:
                self.runner = await Runner.restore(self._wiring, self._number, rebuild=self._distrusted)
                self._distrusted = False
                self._on_change()
            await (self.runner.take(*record) if record else self.runner.read_on())
        except BaseException as error:
            self.runner = None  # It may be half-changed, and must never be checkpointed.
            if isinstance(error, StoreError):
                self._distrusted = True
                return f"its local state is unusable and will be rebuilt: {error}"
            if isinstance(error, Overtaken):
                return str(error)
            if isinstance(error, BROKER_TROUBLE):
                return f"Kafka failed: {error!r}"
            raise
        return None


class Processor:
    def __init__(self, wiring: Wiring) -> None:
        self._wiring = wiring
        self._lanes = [_Lane(wiring, number, self._report) for number in range(wiring.partitions)]
        self._assigned: set[int] | None = None

    @property
    def partitions(self) -> dict[int, Partition]:
        """Those being processed here. Good until the next await."""
        return {number: lane.runner.partition for number, lane in enumerate(self._lanes) if lane.owned and lane.runner}

    @property
    def is_ready(self) -> bool:
        return self._assigned is not None and self._assigned == self.partitions.keys()

    def assign(self, owned: set[int]) -> None:
        if owned != self._assigned:
            log.info("processing partitions %s of %s", sorted(owned), len(self._lanes))
        self._own(owned)

    async def take(self, number: int, offset: int, value: bytes) -> None:
        inbox = self._lanes[number].inbox
        while len(value) * inbox.qsize() > _INBOX_BYTES:
            await asyncio.sleep(0.01)
        await inbox.put((offset, value))

    async def run(self) -> None:
        """Ends only by raising."""
        await asyncio.gather(self._keep_tidy(), *(lane.run() for lane in self._lanes))

    async def stop(self) -> None:
        """Checkpoint everything and take no more records."""
        owned = self._assigned or set()
        self._own(None)
        await asyncio.gather(*(lane.close(checkpoint=number in owned) for number, lane in enumerate(self._lanes)))

    async def _keep_tidy(self) -> None:
        """Let go of partitions that have moved on. Their new owner replays what was not checkpointed."""
        while True:
            if self._assigned == set():
                self._wiring.health.progressed(PART)
            for lane in self._lanes:
                if self._assigned is not None and lane.runner and not lane.owned:
                    await lane.close(checkpoint=False)
            await asyncio.sleep(1)

    def _own(self, owned: set[int] | None) -> None:
        self._assigned = owned
        for number, lane in enumerate(self._lanes):
            lane.owned = number in (owned or ())
        self._report()

    def _report(self) -> None:
        self._wiring.health.set_ready(PART, self.is_ready)

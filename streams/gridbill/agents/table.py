"""The state as a Faust Table, written in sealed checkpoints.

Faust's own writes go to RocksDB before the changelog, one key at a time, with nothing to stop a former owner. Here the
changelog comes first, all keys together or none; stored/changelog.py has the protocol.
"""

import logging
from collections.abc import Callable
from typing import Any, cast

import faust
from aiokafka import TopicPartition
from faust.types import StoreT

from gridbill.agents.rocks import CheckpointStore, LocalCopy
from gridbill.clock import now_ms
from gridbill.errors import UserError
from gridbill.kafka.log import OutsideLog, read_log
from gridbill.stored.changelog import Changes, Replay, Seal, digest_after, sealed
from gridbill.stored.store import StoreError

_RESTORE_KEYS_PER_WRITE = 20_000
log = logging.getLogger(__name__)


class Overtaken(Exception):
    """Someone else wrote to the changelog. The checkpoint may or may not count: restore, and see."""


class Lease:
    """A partition as restored. It holds until another writer touches the changelog."""

    def __init__(self, changelog: TopicPartition, local: LocalCopy, replay: Replay) -> None:
        self.local = local
        self._changelog = changelog
        self._seal = replay.seal or Seal()
        self._end = replay.end
        self._void_keys = set(replay.void)

    @property
    def needs_mending(self) -> bool:
        return self._end != self._seal.offset + 1

    async def commit(self, producer: Any, changes: Changes) -> None:
        records, seal = sealed(changes, self._void_keys, self._seal, self._end, self.local.get)
        batch = producer.create_batch()
        for key, value in records:
            if batch.append(key=key, value=value, timestamp=None) is None:
                await self._append(producer, batch)
                batch = producer.create_batch()
                batch.append(key=key, value=value, timestamp=None)
        await self._append(producer, batch)
        self.local.write(changes, seal)
        self._seal, self._void_keys = seal, set()

    async def _append(self, producer: Any, batch: Any) -> None:
        count = batch.record_count()
        landed = await (await producer.send_batch(batch, self._changelog.topic, partition=self._changelog.partition))
        if landed.offset != self._end:
            raise Overtaken(f"expected offset {self._end}, got {landed.offset}")
        self._end += count


class CheckpointTable(faust.Table[bytes, bytes]):
    logger = logging.getLogger("faust")

    def _new_store(self) -> StoreT[bytes, bytes]:
        return CheckpointStore("rocksdb://", self.app, self, table_name=self.name)

    @property
    def rocks(self) -> CheckpointStore:
        return cast(CheckpointStore, self.data)

    async def restore(self, partition: int, reader: Any, progressed: Callable[[], None]) -> Lease:
        """Bring the local copy up to the last valid checkpoint, from nothing if it turns out to be no use."""
        changelog = TopicPartition(self.changelog_topic.get_topic_name(), partition)
        try:
            local = self.rocks.open(partition)
            start = local.seal().offset
            replay = await self._replay(local, changelog, reader, progressed)
            if replay.matches(local.seal().digest):
                return Lease(changelog, local, replay)
        except (StoreError, OutsideLog) as error:
            log.warning("the local state of partition %s is unusable (%s); rebuilding it", partition, error)
            self.rocks.discard(partition)
        else:
            if start >= 0:
                # If the changelog was lost, this may be the only copy.
                kept = self.rocks.discard(partition, keep_as=f"set-aside-{now_ms()}")
                log.warning("the local state of partition %s is not this cluster's; kept as %s", partition, kept)
        local = self.rocks.open(partition)
        replay = await self._replay(local, changelog, reader, progressed)
        if not replay.matches(local.seal().digest):
            self.rocks.discard(partition)
            raise UserError(
                f"{changelog.topic} partition {partition} does not add up to its last checkpoint: records were "
                "deleted or changed. Nothing is billed from it. See 'Recovery' in docs/guarantees.md."
            )
        return Lease(changelog, local, replay)

    async def _replay(
        self, local: LocalCopy, changelog: TopicPartition, reader: Any, progressed: Callable[[], None]
    ) -> Replay:
        # From the local seal itself: a log that does not hold it, or a later one, is not the log of this copy.
        start = local.seal().offset
        replay = Replay(max(start, 0))

        def save() -> None:
            if replay.seal and replay.seal.offset > local.seal().offset:
                digest = digest_after(local.seal().digest, replay.committed, local.get)
                local.write(replay.committed, Seal(offset=replay.seal.offset, digest=digest))
            replay.committed.clear()

        async for records in read_log(reader, changelog, start if start >= 0 else None):
            for record in records:
                replay.feed(record.offset, record.key or b"", record.value)
            if len(replay.committed) > _RESTORE_KEYS_PER_WRITE:
                save()
            progressed()
        save()
        return replay

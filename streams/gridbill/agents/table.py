"""The state as a Faust Table, written in sealed checkpoints.

Faust's own writes go to RocksDB before the changelog, one key at a time, with nothing to stop a former owner. Here the
changelog comes first, all keys together or none; stored/changelog.py has the protocol.
"""

import logging
from typing import Any, cast

import faust
from aiokafka import TopicPartition
from faust.types import StoreT

from gridbill.agents.rocks import CheckpointStore, LocalCopy
from gridbill.stored.changelog import Changes, Replay, Seal, sealed


class Overtaken(Exception):
    """The changelog is not as its writer left it. The checkpoint may or may not count: restore, and see."""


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
            cause = "another worker wrote to its changelog" if landed.offset > self._end else "its changelog has shrunk"
            raise Overtaken(f"{cause}: expected offset {self._end}, got {landed.offset}")
        self._end += count


class CheckpointTable(faust.Table[bytes, bytes]):
    logger = logging.getLogger("faust")

    def _new_store(self) -> StoreT[bytes, bytes]:
        return CheckpointStore("rocksdb://", self.app, self, table_name=self.name)

    @property
    def rocks(self) -> CheckpointStore:
        return cast(CheckpointStore, self.data)

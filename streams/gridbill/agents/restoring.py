"""Brings a partition's local copy up to the changelog. A copy is given up only for one that is whole and no older."""

import logging
from collections.abc import Callable
from contextlib import aclosing
from dataclasses import dataclass
from typing import Any

from aiokafka import TopicPartition

from gridbill.agents.rocks import CheckpointStore, LocalCopy
from gridbill.billing.commands.queue import CLOCK_SKEW_MS
from gridbill.kafka.log import OutsideLog, beginning_of, read_log
from gridbill.kafka.state.layout import Layout
from gridbill.kafka.state.loss import LossError
from gridbill.stored.changelog import SEAL_PREFIX, Replay, Seal, digest_after, read_seal
from gridbill.stored.state import Head
from gridbill.stored.store import StoreError

_KEYS_PER_WRITE = 20_000
_MAX_HELD_KEYS = 10 * _KEYS_PER_WRITE
log = logging.getLogger(__name__)


class _Parted(Exception):
    """The changelog has another record where this copy's seal was."""


@dataclass(frozen=True)
class Restoring:
    rocks: CheckpointStore
    changelog: TopicPartition
    layout: Layout
    reader: Any
    progressed: Callable[[], None]

    @property
    def _number(self) -> int:
        return int(self.changelog.partition)

    async def run(self, *, rebuild: bool) -> tuple[LocalCopy, Replay]:
        """Raises LossError if the changelog is not whole, or has less than the copy."""
        beginning = await beginning_of(self.reader, self.changelog)
        if not self.rocks.partition_path(self._number).exists():
            return await self._rebuild(beginning, None)
        old = None
        try:
            local = self.rocks.open(self._number)
            if (old := local.head()) and is_foreign(old, self.changelog.topic, self.layout):
                self._set_aside("is not this cluster's")
                old = None
            # Once the log's start has moved, only reading all of it shows whether it is whole.
            elif old and not rebuild and local.beginning == beginning and (replay := await self._catch_up(local)):
                return local, replay
        except StoreError as error:
            log.warning("the local state of partition %s is unusable (%s); rebuilding it", self._number, error)
            return await self._rebuild(beginning, old, keep_if_empty=True)
        except _Parted:
            return await self._rebuild(beginning, old, keep_since="has checkpoints that the changelog went on without")
        except OutsideLog:
            pass
        rebuilt = await self._rebuild(beginning, old)
        if old and not rebuild:
            log.info("the local state of partition %s was too old to be caught up, and has been rebuilt", self._number)
        return rebuilt

    async def _catch_up(self, local: LocalCopy) -> Replay | None:
        """Writes only what adds up to a seal, so a log that has lost records cannot spoil the copy."""
        start = local.seal()
        replay, limit = Replay(start.offset), _KEYS_PER_WRITE
        async with aclosing(read_log(self.reader, self.changelog, start.offset)) as changelog:
            async for records in changelog:
                if records[0].offset == start.offset and not _is_seal(records[0], start):
                    raise _Parted
                self._feed(replay, records)
                if len(replay.committed) > limit:
                    if not (saved := _save_if_whole(local, replay)) and limit > _MAX_HELD_KEYS:
                        return None
                    limit = _KEYS_PER_WRITE if saved else 2 * limit
        return replay if replay.seal and _save_if_whole(local, replay) else None

    async def _rebuild(
        self, beginning: int, old: Head | None, *, keep_since: str = "", keep_if_empty: bool = False
    ) -> tuple[LocalCopy, Replay]:
        with self.rocks.beside(self._number) as fresh:
            replay = Replay(0)
            async for records in read_log(self.reader, self.changelog):
                self._feed(replay, records)
                if len(replay.committed) > _KEYS_PER_WRITE:
                    _save(fresh, replay)
            _save(fresh, replay)
            new = fresh.head() or Head()
            if not replay.matches(fresh.seal().digest) or (beginning and not replay.seal):
                raise self._loss("does not add up to its last checkpoint: records were deleted or changed")
            if old and (new.next_offset < old.next_offset or new.documents < old.documents):
                raise self._loss("has lost checkpoints: this worker's data folder holds a later one")
            fresh.beginning = beginning
            if keep_since or (keep_if_empty and not replay.seal):
                self._set_aside(keep_since or "cannot be read, and the changelog is empty")
        return self.rocks.open(self._number), replay

    def _feed(self, replay: Replay, records: list[Any]) -> None:
        for record in records:
            replay.feed(record.offset, record.key or b"", record.value)
        self.progressed()

    def _set_aside(self, why: str) -> None:
        kept = self.rocks.set_aside(self._number)
        log.warning("the local state of partition %s %s; kept as %s", self._number, why, kept)

    def _loss(self, problem: str) -> LossError:
        return LossError(f"{self.changelog.topic} partition {self._number} {problem}")


def is_foreign(head: Head, changelog_topic: str, layout: Layout | None) -> bool:
    """Whether a state has read topics of another prefix, or had ended before this installation began."""
    prefixes = {source.rpartition(".")[0] for source in head.marks}
    if prefixes and changelog_topic.rpartition(".")[0] not in prefixes:
        return True
    return layout is not None and head.now_ms < layout.founded_ms - CLOCK_SKEW_MS


def _is_seal(record: Any, seal: Seal) -> bool:
    found = read_seal(record.value) if (record.key or b"").startswith(SEAL_PREFIX) and record.value else Seal()
    return (found.offset, found.digest) == (seal.offset, seal.digest)


def _save_if_whole(local: LocalCopy, replay: Replay) -> bool:
    """A compacted log adds up only towards its end."""
    if whole := replay.matches(digest_after(local.seal().digest, replay.committed, local.get)):
        _save(local, replay, replay.seal)
    return whole


def _save(local: LocalCopy, replay: Replay, seal: Seal | None = None) -> None:
    if replay.seal and replay.seal.offset > local.seal().offset:
        digest = seal.digest if seal else digest_after(local.seal().digest, replay.committed, local.get)
        local.write(replay.committed, Seal(offset=replay.seal.offset, digest=digest))
    replay.committed.clear()

"""Finds each partition's latest whole checkpoint."""

from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

from gridbill.agents.rocks import copies_in, open_copy
from gridbill.errors import UserError
from gridbill.kafka.state.scratch import Scratch
from gridbill.stored import state
from gridbill.stored.changelog import SEAL_PREFIX
from gridbill.stored.journal import partition_of
from gridbill.stored.store import StoreError

Checkpoints = dict[int, Scratch]  # by partition


def read_folders(folders: Sequence[Path], warn: Callable[[str], None]) -> list[tuple[int, Scratch]]:
    """Every copy that adds up to its seal, with its partition. The folders are not changed."""
    found = []
    for folder in folders:
        try:
            paths = copies_in(folder)
        except OSError as error:
            raise UserError(f"{folder}: cannot read the data folder: {error.strerror}") from None
        if not paths:
            warn(f"{folder} holds no state.")
        for number, path in sorted(paths.items()):
            try:
                found.append((number, _read_copy(path)))
            except StoreError as error:
                warn(f"{path} is left out: {error}.")
    return [(number, scratch) for number, scratch in found if scratch.head()]


def _read_copy(path: Path) -> Scratch:
    scratch = Scratch()
    with closing(open_copy(path, read_only=True)) as local:
        scratch.write(entry for entry in local.scan(b"") if not entry[0].startswith(SEAL_PREFIX))
        if scratch.digest() != local.seal().digest:
            raise StoreError("it does not add up to its checkpoint")
    return scratch


def latest(candidates: list[tuple[int, Scratch]]) -> Checkpoints:
    def progress(candidate: tuple[int, Scratch]) -> tuple[int, int]:
        head = candidate[1].head() or state.Head()
        return head.documents, head.next_offset

    return dict(sorted(candidates, key=progress))


def least_partition_count(checkpoints: Checkpoints, least: int) -> int:
    """Where Kafka no longer says: the first count that puts each point where it lies."""
    points = [
        (state.point_of(key) or "", number)
        for number, scratch in checkpoints.items()
        for key, _ in scratch.scan(state.key(state.POINT))
    ]
    for count in range(max([least, *(number + 1 for number in checkpoints)]), 1001):
        if all(partition_of(point, count) == number for point, number in points):
            return count
    raise UserError("the data folders are not all of one installation")

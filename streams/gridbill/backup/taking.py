"""Writes a home into a backup file."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from gridbill.backup.file import BackupFile, BackupWriter
from gridbill.billing.state.point_data import PeerMonth
from gridbill.errors import UserError
from gridbill.home.protocol import Home
from gridbill.messages import Invoice
from gridbill.notify.ledger import Ledger, encode, key_of
from gridbill.stored import state


@dataclass
class Taken:
    points: int = 0
    documents: int = 0
    # Of the state's moment: the documents that it holds, and each point's last dropped month.
    unlisted: dict[str, tuple[str, bytes]] = field(default_factory=dict)
    dropped_through: dict[str, str] = field(default_factory=dict)


async def take_backup(home: Home, path: Path, wait_s: float) -> Taken:
    """Whole or not at all. It replaces only an earlier backup, and only one with no more documents."""
    earlier = _documents_in(path)
    unfinished, taken = path.with_name(f".{path.name}.{os.getpid()}.part"), Taken()
    try:
        with unfinished.open("wb") as file:
            writer = BackupWriter(file)
            await _add_state(home, writer, taken, wait_s)
            await _add_documents(home, writer, taken)
            for delivery in Ledger(await home.read_ledger()).deliveries:
                writer.add("delivery", key_of(delivery), encode(delivery))
            writer.finish()
        if earlier > taken.documents or (earlier >= 0 and not taken.points):
            raise UserError(f"{path}: holds more than {home.place} does, so it is left as it is. Name another file.")
        unfinished.replace(path)
    except OSError as error:
        raise UserError(f"{path}: cannot write the backup: {error.strerror}") from None
    finally:
        with suppress(OSError):
            unfinished.unlink()
    return taken


def _documents_in(path: Path) -> int:
    """-1 if there is nothing to lose."""
    if not path.exists() or not path.stat().st_size:
        return -1
    try:
        backup = BackupFile(path)
    except UserError as error:
        raise UserError(f"{error}. It is left as it is: name another file.") from None
    has_points = any(key.startswith(state.key(state.POINT)) for key, _ in backup.items("state"))
    return sum(1 for _ in backup.items("document")) if has_points else -1


async def _add_state(home: Home, writer: BackupWriter, taken: Taken, wait_s: float) -> None:
    rules: set[bytes] = set()
    async for key, value in home.state(wait_s):
        kind = key[:1].decode()
        if key == state.HEAD_KEY:
            if msgspec.msgpack.decode(value, type=state.Head).restoring:
                raise UserError(f"{home.place}: a restore into it has not finished. Run that again first.")
            continue
        if key in rules:
            continue
        # A peer's versions follow its journal's offsets, which mean nothing elsewhere.
        if kind == state.POINT:
            point = state.decode_point(value)
            for peer in point.peers.values():
                peer.version = min(peer.version, 0)
            value, taken.dropped_through[point.point] = state.encode(point), point.dropped_through
            taken.points += 1
        elif kind == state.PEER_MONTH:
            value = state.encode((0, msgspec.msgpack.decode(value, type=PeerMonth)[1]))
        elif kind == state.DOCUMENT:
            taken.unlisted[key.rpartition(b"\0")[2].decode()] = state.point_of(key) or "", value
        elif kind == state.RULES:
            rules.add(key)
        writer.add("state", key, value)


async def _add_documents(home: Home, writer: BackupWriter, taken: Taken) -> None:
    """In order of issue. Those issued after the state's moment are left out."""
    async for json in home.follow("invoices", to_end=True):
        with suppress(ValueError):  # Anyone may have written to the topic.
            document = Invoice.model_validate_json(json)
            dropped = f"{document.period.last_day:%Y-%m}" <= taken.dropped_through.get(document.point, "")
            if taken.unlisted.pop(document.id, None) or dropped:
                writer.add("document", document.point.encode(), json)
                taken.documents += 1
    for point, json in taken.unlisted.values():
        writer.add("document", point.encode(), json)
        taken.documents += 1

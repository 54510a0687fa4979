"""All that the notifier remembers, as keyed records of which the last one counts."""

from collections.abc import Iterable
from typing import Literal

import msgspec

from gridbill.errors import UserError
from gridbill.home.protocol import LedgerRecord
from gridbill.notify.delivery import Delivery, Enclosure

FORMAT_VERSION = 1


class Position(msgspec.Struct, frozen=True, tag="position"):
    """Every message of a source partition before `offset` has its deliveries in the ledger."""

    id: str
    offset: int


class Request(msgspec.Struct, frozen=True, tag="request"):
    """The operator's wish for the delivery `id`. Only the active notifier changes a delivery."""

    id: str
    action: Literal["resend", "dismiss"]


class Order(msgspec.Struct, frozen=True, tag="order"):
    """The clerk's wish to mail one customer's documents, each to its addresses."""

    id: str
    documents: tuple[tuple[Enclosure, tuple[str, ...]], ...]
    again: bool = False  # though they have been mailed
    by: str | None = None


class Start(msgspec.Struct, frozen=True, tag="start"):
    """When a notifier first ran in this installation."""

    at_ms: int
    id: str = "first"


Wish = Request | Order
Entry = Delivery | Position | Wish | Start


class _Version(msgspec.Struct):
    version: int


class _Record(_Version):
    entry: Entry


def key_of(entry: Entry) -> bytes:
    return f"{entry.__struct_config__.tag}/{entry.id}".encode()


def encode(entry: Entry) -> bytes:
    return msgspec.json.encode(_Record(FORMAT_VERSION, entry))


def records_of(entries: Iterable[Entry]) -> list[LedgerRecord]:
    return [(key_of(entry), encode(entry)) for entry in entries]


def decode(value: bytes) -> Entry | None:
    """None for what no notifier wrote. A later format is refused: to misread it would send mail twice."""
    try:
        if (version := msgspec.json.decode(value, type=_Version).version) > FORMAT_VERSION:
            raise UserError(f"the record of deliveries has format {version}, from a later gridbill: upgrade this one")
        return msgspec.json.decode(value, type=_Record).entry
    except (msgspec.DecodeError, UnicodeDecodeError):
        return None


class Ledger:
    def __init__(self, records: Iterable[LedgerRecord] = ()) -> None:
        self._entries: dict[bytes, Entry] = {}
        for key, value in records:
            self.apply(key, value)

    def apply(self, key: bytes, value: bytes | None) -> None:
        if not value:
            self._entries.pop(key, None)
        elif entry := decode(value):
            self._entries[key] = entry

    @property
    def deliveries(self) -> list[Delivery]:
        found = (entry for entry in self._entries.values() if isinstance(entry, Delivery))
        return sorted(found, key=lambda delivery: delivery.turn)

    @property
    def offsets(self) -> dict[str, int]:
        return {entry.id: entry.offset for entry in self._entries.values() if isinstance(entry, Position)}

    @property
    def wishes(self) -> list[Wish]:
        """Those that no notifier has taken up yet."""
        return [entry for entry in self._entries.values() if isinstance(entry, Wish)]

    @property
    def start(self) -> Start | None:
        return next((entry for entry in self._entries.values() if isinstance(entry, Start)), None)

    @property
    def troubled(self) -> list[Delivery]:
        """What has failed or is being retried, unless the operator has just dealt with it."""
        asked = {wish.id for wish in self.wishes}
        return [delivery for delivery in self.deliveries if delivery.error and delivery.id not in asked]

"""A partition's keys and values: the last checkpoint, under the changes made since."""

from collections.abc import Iterator
from typing import Protocol


class StoreError(Exception):
    """The local copy cannot be read. Never one point's fault, so it is never caught as one."""


class Snapshot(Protocol):
    def get(self, key: bytes, /) -> bytes | None: ...
    def scan(self, prefix: bytes, /) -> Iterator[tuple[bytes, bytes]]: ...


class _Excerpt(dict[bytes, bytes]):
    def scan(self, prefix: bytes, /) -> Iterator[tuple[bytes, bytes]]:
        return (item for item in self.items() if item[0].startswith(prefix))


class Store:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self.changes: dict[bytes, bytes | None] = {}

    def get(self, key: bytes) -> bytes | None:
        return self.changes[key] if key in self.changes else self._snapshot.get(key)

    def __setitem__(self, key: bytes, value: bytes) -> None:
        self.changes[key] = value

    def __delitem__(self, key: bytes) -> None:
        self.changes[key] = None

    def read_ahead(self, prefix: bytes) -> "Store":
        """For reading many keys with this prefix, and no others: one scan costs less than a look-up for each."""
        view = Store(_Excerpt(self._snapshot.scan(prefix)))
        view.changes = self.changes
        return view

    def scan(self, prefix: bytes) -> Iterator[bytes]:
        """The values of the keys with this prefix."""
        yield from (value for key, value in self._snapshot.scan(prefix) if key not in self.changes)
        yield from [value for key, value in self.changes.items() if value is not None and key.startswith(prefix)]

"""Keeps costly answers for a while, so that the work for pages does not grow with the number of people looking."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

FRESH_S = 1.0
_PATIENCE_S = 0.5
_STALE_S = 60
_T = TypeVar("_T")


@dataclass
class _Kept(Generic[_T]):
    value: _T
    fresh_until_s: float
    removal: asyncio.TimerHandle


class Cache(Generic[_T]):
    """Nothing is made unless it is asked for, and nothing is held for long after."""

    def __init__(self, rest_factor: float = 0) -> None:
        """A value stays fresh for `rest_factor` times as long as it took to make, and at least FRESH_S."""
        self._rest_factor = rest_factor
        self._kept: dict[Hashable, _Kept[_T]] = {}
        self._making: dict[Hashable, asyncio.Task[_T]] = {}

    async def get(self, key: Hashable, make: Callable[[], Awaitable[_T]]) -> _T:
        """The last value stands in while a slow successor is being made."""
        kept = self._kept.get(key)
        if kept and time.monotonic() < kept.fresh_until_s:
            return kept.value
        if (task := self._making.get(key)) is None:
            task = self._making[key] = asyncio.create_task(self._make(key, make))
            task.add_done_callback(lambda done: done.cancelled() or done.exception())  # Nobody may be waiting by then.
        await asyncio.wait([task], timeout=_PATIENCE_S if kept else None)
        return kept.value if kept and not task.done() else task.result()

    def close(self) -> None:
        for task in self._making.values():
            task.cancel()

    async def _make(self, key: Hashable, make: Callable[[], Awaitable[_T]]) -> _T:
        began_s = time.monotonic()
        try:
            value = await make()
        finally:
            del self._making[key]
            if earlier := self._kept.pop(key, None):
                earlier.removal.cancel()
        fresh_s = min(max(FRESH_S, self._rest_factor * (time.monotonic() - began_s)), _STALE_S)
        removal = asyncio.get_running_loop().call_later(fresh_s + _STALE_S, self._kept.pop, key)
        self._kept[key] = _Kept(value, time.monotonic() + fresh_s, removal)
        return value

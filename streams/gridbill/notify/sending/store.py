"""What the active notifier needs of its home. `books/notifier.py` and `kafka/notifier_store.py` provide it."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from contextlib import AbstractAsyncContextManager
from typing import NamedTuple, Protocol

from gridbill.home.protocol import LedgerRecord
from gridbill.notify.delivery import News
from gridbill.notify.ledger import Ledger, Wish

log = logging.getLogger(__name__)


class Arrival(NamedTuple):
    """An alert or a notice, unread."""

    source: str  # the id of its `Position`
    offset: int
    model: type[News]
    json: bytes


class Store(Protocol):
    def opened(self) -> AbstractAsyncContextManager[Ledger]:
        """For one turn. Gives the ledger as the turn finds it."""

    async def fetch(self) -> tuple[list[Wish], list[Arrival]]:
        """What has come since that ledger's positions, or the last call. Waits a moment if nothing has."""

    async def write(self, records: Sequence[LedgerRecord]) -> None:
        """Waits until it has succeeded: a mail that went out must not be forgotten."""

    async def confirm_turn(self) -> None:
        """Returns only while no other notifier has taken over."""


class Insistence:
    """Repeats a call until the home's trouble has passed, and says so once."""

    def __init__(self, trouble: tuple[type[Exception], ...]) -> None:
        self._trouble = trouble
        self._said = False

    async def on(self, call: Callable[[], Awaitable[None]]) -> None:
        while True:
            try:
                await call()
            except self._trouble as error:
                if not self._said:
                    log.warning("the notifier waits for its store: %s", str(error) or repr(error))
                self._said = True
                await asyncio.sleep(1)
            else:
                self._said = False
                return

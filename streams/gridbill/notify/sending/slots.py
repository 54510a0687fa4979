"""Limits how many attempts are under way at once."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext

from gridbill.notify.delivery import Delivery

# Microsoft 365 refuses a fourth.
_MAIL_CONNECTIONS = 3
_WEBHOOKS_AT_ONCE = 20
_LONGEST_HOLD_S = 1


class Slots:
    def __init__(self) -> None:
        self._mail = asyncio.Semaphore(_MAIL_CONNECTIONS)
        # One connection is kept for forecasts.
        self._unhurried = asyncio.Semaphore(_MAIL_CONNECTIONS - 1)
        # Documents go one mail at a time, so that a crash can repeat only one.
        self._documents = asyncio.Semaphore(1)
        # Retries queue apart, so that receivers known to be in trouble keep no one else waiting.
        self._first_posts, self._retried_posts = (asyncio.Semaphore(_WEBHOOKS_AT_ONCE) for _ in range(2))

    def one_for(self, delivery: Delivery) -> AbstractAsyncContextManager[None]:
        if delivery.channel == "email":
            return self._connection(delivery)
        return _briefly(self._retried_posts if delivery.attempts else self._first_posts)

    @asynccontextmanager
    async def _connection(self, delivery: Delivery) -> AsyncIterator[None]:
        async with (
            self._documents if delivery.documents else nullcontext(),
            nullcontext() if delivery.expires_ms else self._unhurried,
            self._mail,
        ):
            yield


@asynccontextmanager
async def _briefly(free: asyncio.Semaphore) -> AsyncIterator[None]:
    """An attempt that hangs gives its slot back after a second, and hangs on without one."""
    await free.acquire()
    released: asyncio.Future[None] = asyncio.get_running_loop().create_future()
    released.add_done_callback(lambda _: free.release())
    timer = asyncio.get_running_loop().call_later(_LONGEST_HOLD_S, released.cancel)
    try:
        yield
    finally:
        timer.cancel()
        released.cancel()

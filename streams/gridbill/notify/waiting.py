"""Lets a command wait until the active notifier has done what it asked for."""

import asyncio
import time
from collections.abc import Sequence

from gridbill import clock
from gridbill.home.protocol import Home
from gridbill.notify.delivery import Delivery
from gridbill.notify.ledger import Ledger, Order, Wish

# Retries are waited for if they fall due within this time of the first trouble.
_RETRIES_AWAITED_MS = 30_000
_LEAST_POLL_S = 0.1


async def see_through(home: Home, wishes: Sequence[Wish], patience_s: float) -> None:
    """Returns when each message is sent, has failed or must wait long; or when nothing has moved for `patience_s`."""
    ids = {wish.id for wish in wishes}
    documents = {each.id for wish in wishes if isinstance(wish, Order) for each, _ in wish.documents}
    before, moved_s, troubled_ms = None, time.monotonic(), 0
    while time.monotonic() - moved_s < patience_s:
        began_s = time.monotonic()
        ledger = Ledger(await home.read_ledger())
        untaken = sum(wish.id in ids for wish in ledger.wishes)
        pending = [each for each in ledger.deliveries if each.state == "pending"]
        ours = [each for each in pending if each.id in ids or any(d.id in documents for d in each.documents)]
        if not troubled_ms and not untaken and any(each.error for each in ours):
            troubled_ms = clock.now_ms()
        if not untaken and not _goes_on(pending, ours, (troubled_ms or clock.now_ms()) + _RETRIES_AWAITED_MS):
            return
        if (untaken, ours) != before:
            before, moved_s = (untaken, ours), time.monotonic()
        # A long ledger is not read over and over.
        await asyncio.sleep(max(_LEAST_POLL_S, 5 * (time.monotonic() - began_s)))


def _goes_on(pending: Sequence[Delivery], ours: Sequence[Delivery], until_ms: int) -> bool:
    """Only a lane's first can move. One that was merely held up by a fault waits for the one that met it."""
    firsts = {each.lane: each for each in reversed(pending)}
    movers = [firsts[lane] for lane in {each.lane for each in ours}]
    if any(not each.fault and each.due_ms <= until_ms for each in movers):
        return True
    tried_ms = [each.due_ms for each in pending if each.fault and each.attempts]
    return any(each.fault for each in movers) and max(tried_ms, default=until_ms + 1) <= until_ms

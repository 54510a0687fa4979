"""Gets the notifier to do something now."""

from collections.abc import Sequence

from gridbill.books.home import BooksHome
from gridbill.books.notifier import standing_in
from gridbill.home.protocol import Home
from gridbill.notify.ledger import Order, Wish, records_of
from gridbill.notify.sending import attempts
from gridbill.notify.waiting import see_through
from gridbill.settings.model import Settings


async def have_notifier_do(wishes: Sequence[Wish], home: Home, settings: Settings, patience_s: float) -> None:
    """On the books, this process is the notifier for as long as no other runs."""
    await home.write_ledger(records_of(wishes))
    if not isinstance(home, BooksHome):
        await see_through(home, wishes, patience_s)
        return
    ids, mailing = {each.id for each in wishes}, any(isinstance(each, Order) for each in wishes)
    attempts.log.disabled = True  # The command reports each outcome itself.
    try:
        async with standing_in(settings, home, lambda each: each.id in ids or (mailing and bool(each.documents))):
            await see_through(home, wishes, patience_s)
    finally:
        attempts.log.disabled = False

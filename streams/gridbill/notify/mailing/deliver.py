"""Has a month's issued documents mailed. The active notifier does the sending."""

import asyncio
import uuid
from collections.abc import Collection, Iterator
from contextlib import suppress

from gridbill.errors import UserError
from gridbill.home.protocol import Home
from gridbill.home.questions import Questions
from gridbill.messages.status import MonthStatus
from gridbill.notify.delivery import Enclosure
from gridbill.notify.ledger import Order, records_of
from gridbill.notify.mailing.states import with_mail
from gridbill.notify.waiting import see_through
from gridbill.settings.model import Settings

# More would not fit a mail, and the order must fit a Kafka record.
_MOST_DOCUMENTS = 200


async def deliver(
    home: Home,
    settings: Settings,
    month: str,
    *,
    wait_s: float = 0,
    numbers: Collection[str] | None = None,
    again: bool = False,
    by: str | None = None,
) -> MonthStatus:
    """Orders the mails, waits up to `wait_s` for them, and says how they stand. See `orders_for`."""
    require_mail(settings)
    status = await with_mail(home, await Questions(home).status(month))
    if orders := orders_for(status, numbers, again=again, by=by):
        await home.write_ledger(records_of(orders))
        with suppress(TimeoutError):
            async with asyncio.timeout(wait_s):
                await see_through(home, orders, wait_s)
    return await with_mail(home, status)


def require_mail(settings: Settings) -> None:
    if not settings.notify.sends_email:
        raise UserError("there is no mail server to send with: set notify.smtp_host (see docs/notifications.md)")
    if not (settings.notify.sender or settings.issuer.email):
        raise UserError("e-mail needs a From address: set notify.sender")


def orders_for(status: MonthStatus, numbers: Collection[str] | None, *, again: bool, by: str | None) -> list[Order]:
    """For the documents with these numbers, or all. Those that were mailed, or perhaps were, go only `again`."""
    issued = {each.number for point in status.points for each in point.documents}
    if unknown := sorted(set(numbers or ()) - issued):
        raise UserError(f"{', '.join(unknown)}: not among the documents of {status.month}")
    passed_over = ("no_address",) if again else ("no_address", "sent", "unsure")
    by_customer: dict[str, list[tuple[Enclosure, tuple[str, ...]]]] = {}
    for point in sorted(status.points, key=lambda each: each.point):
        for each in point.documents:
            if (numbers is None or each.number in numbers) and each.mail not in passed_over:
                document = Enclosure(each.id, each.number, point.point, status.month)
                by_customer.setdefault(each.customer, []).append((document, each.emails))

    def orders() -> Iterator[Order]:
        for documents in by_customer.values():
            for start in range(0, len(documents), _MOST_DOCUMENTS):
                yield Order(uuid.uuid4().hex, tuple(documents[start : start + _MOST_DOCUMENTS]), again, by)

    return list(orders())

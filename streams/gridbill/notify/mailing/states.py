"""Which of a month's documents have been mailed, to whom and when."""

from collections import Counter

from gridbill.home.protocol import Home
from gridbill.messages.status import DocumentBrief, Mailing, MailState, MonthStatus
from gridbill.metering.calendar import local_time
from gridbill.notify.delivery import Delivery
from gridbill.notify.ledger import Ledger, Order
from gridbill.wording.phrases import Wording

# A document with several addresses is in the first of these states that any of its mails is in.
MAIL_STATES: dict[MailState, Wording] = {
    "failed": Wording("failed", "odoslanie zlyhalo"),
    "retrying": Wording("being retried", "odoslanie sa zopakuje"),
    "sending": Wording("on its way", "odosiela sa"),
    "unsure": Wording("perhaps sent after the backup", "možno odoslané po zálohe"),
    "sent": Wording("sent", "odoslané"),
    "dismissed": Wording("dismissed", "odoslanie zrušené"),
    "unsent": Wording("not sent yet", "zatiaľ neodoslané"),
    "no_address": Wording("no address", "bez e-mailovej adresy"),
}


async def with_mail(home: Home, status: MonthStatus) -> MonthStatus:
    """Adds each issued document's mail state."""
    if not any(point.documents for point in status.points):
        return status
    return in_the_light_of(Ledger(await home.read_ledger()), status)


def in_the_light_of(ledger: Ledger, status: MonthStatus) -> MonthStatus:
    ordered = {each.id for wish in ledger.wishes if isinstance(wish, Order) for each, _ in wish.documents}
    latest: dict[str, dict[str, Delivery]] = {}  # by document, then by address
    for delivery in ledger.deliveries:
        for document in delivery.documents:
            known = latest.setdefault(document.id, {})
            if delivery.ending == "sent" or delivery.to.lower() not in known:  # A dismissed repeat undoes nothing.
                known[delivery.to.lower()] = delivery

    def told(brief: DocumentBrief) -> DocumentBrief:
        own = latest.get(brief.id, {})
        # A restore's mark has no address, and counts only until the document is mailed.
        mailings = tuple(_mailing(each) for address, each in own.items() if address)
        states: set[MailState] = {each.state for each in mailings} or {
            "unsure" if own else "unsent" if brief.emails else "no_address"
        }
        state = "sending" if brief.id in ordered else next(each for each in MAIL_STATES if each in states)
        return brief.model_copy(update={"mail": state, "mailings": mailings})

    points = [point.model_copy(update={"documents": list(map(told, point.documents))}) for point in status.points]
    counts = Counter(each.mail for point in points for each in point.documents)
    return status.model_copy(update={"points": points, "mail_counts": dict(counts)})


def _mailing(delivery: Delivery) -> Mailing:
    state: MailState
    if delivery.state == "pending":
        state = "retrying" if delivery.error else "sending"
    elif delivery.state == "failed":
        state = "unsure" if delivery.unsure else "failed"
    else:
        state = "sent" if delivery.ending == "sent" else "dismissed"
    return Mailing(
        id=delivery.id,
        to=delivery.to,
        state=state,
        at=local_time(delivery.changed_ms),
        by=delivery.ordered_by,
        error=delivery.error or None,
        note=delivery.note or None,
    )

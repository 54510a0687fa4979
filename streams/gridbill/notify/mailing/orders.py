"""Turns the clerk's order into mails. Only the active notifier does this, so no two orders mail the same thing."""

from collections.abc import Callable, Collection, Mapping

from msgspec.structs import replace

from gridbill.messages import Invoice
from gridbill.notify.delivery import Delivery, Enclosure, digest
from gridbill.notify.ledger import Order


def plan(
    order: Order,
    known: Mapping[str, Delivery],
    with_document: Callable[[str], list[Delivery]],
    under_way: Collection[str],
    now_ms: int,
) -> tuple[list[Delivery], list[Delivery]]:
    """The deliveries that are new or changed, and those that are left with nothing to carry."""
    changed: dict[str, Delivery] = {}
    to_mail: dict[str, tuple[str, list[Enclosure]]] = {}
    for document, emails in order.documents:
        earlier, wanted = with_document(document.id), {address.lower(): address for address in emails}
        if not order.again and _is_dealt_with(earlier):
            continue
        failed = {each.to.lower() for each in earlier if each.state == "failed"}
        for each in earlier:
            address, delivery = each.to.lower(), changed.get(each.id, each)
            if each.state == "finished":
                if not order.again and address not in failed:
                    wanted.pop(address, None)
            elif each.id in under_way:
                wanted.pop(address, None)
            elif each.state == "pending" and address in wanted:
                del wanted[address]
                changed[each.id] = delivery.afresh(now_ms)
            else:  # It has failed, or the contract no longer names its address.
                changed[each.id] = replace(delivery, documents=tuple(d for d in delivery.documents if d != document))
        for name, address in wanted.items():
            to_mail.setdefault(name, (address, []))[1].append(document)
    emptied = {each.id: each for each in changed.values() if not each.documents}
    mails = [
        _mail(order, address, documents, known.keys() - emptied.keys(), now_ms)
        for address, documents in to_mail.values()
    ]
    return [*filter(None, mails), *(each for each in changed.values() if each.documents)], list(emptied.values())


def perhaps_mailed(document: Invoice, now_ms: int) -> Delivery:
    """A restore's mark on a document that was issued after the backup. It names no address."""
    documents = (Enclosure(document.id, document.number, document.point, f"{document.period.last_day:%Y-%m}"),)
    mark = Delivery(id=digest(document.id), channel="email", to="", state="finished", changed_ms=now_ms, unsure=True)
    return replace(mark, source="documents", documents=documents)


def _is_dealt_with(earlier: list[Delivery]) -> bool:
    """An address that is added to the contract gets no documents that have already gone out."""
    open_ones = [each for each in earlier if each.state != "finished"]
    if open_ones:
        return any(each.unsure for each in open_ones)
    return any(each.ending == "sent" for each in earlier)


def _mail(
    order: Order, address: str, documents: list[Enclosure], taken: Collection[str], now_ms: int
) -> Delivery | None:
    """Its id, and with it the Message-ID, is the same in a restored installation. None if this order has made it."""
    address_digest = digest(address.lower())
    usual_id = digest(address_digest, *(each.id for each in documents))
    own_id = digest(usual_id, order.id) if order.again or usual_id in taken else usual_id
    if own_id in taken:
        return None
    return Delivery(
        id=own_id,
        channel="email",
        to=address,
        state="pending",
        changed_ms=now_ms,
        address_digest=address_digest,
        source="documents",
        documents=tuple(documents),
        ordered_by=order.by,
        queued_ms=now_ms,
    )

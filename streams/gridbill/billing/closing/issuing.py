"""Gives documents their numbers, and enters them in their month's closure."""

from collections.abc import Sequence

from gridbill.billing.closing.owed import Owed
from gridbill.billing.state.portfolio import Portfolio
from gridbill.invoicing.numbers import document_number, stamped
from gridbill.messages import Invoice
from gridbill.stored import state
from gridbill.stored.state import Cancellation, Closure, MonthState, Pins, key


def issue(portfolio: Portfolio, stored: MonthState, owed: Sequence[Owed]) -> list[Invoice]:
    """The month must have a closure. The documents leave with the next checkpoint."""
    head, rules, closure = portfolio.head, portfolio.rules, stored.closure
    assert closure is not None
    # Whatever can fail comes first, so that a number is never taken by a document that is not stored.
    written = []
    for count, (draft, billed, _) in enumerate(owed, head.documents + 1):
        number = document_number(rules.policy.number_prefix, head.series, portfolio.partition, count)
        document = stamped(draft, number, draft.issued_on, rules.issuer)
        total = document if draft.kind == "invoice" else billed
        written.append((document, document.to_json(), billed_json(total) if total else None))
    for document, json, sum_json in written:
        document_key = key(state.DOCUMENT, stored.point, stored.month, document.id)
        portfolio.store[document_key] = json
        head.outbox.append(document_key)
        head.documents += 1
        enter(closure, document, sum_json, (head.rules, head.rules))
        portfolio.effects.issued.append(document)
        if document.kind == "correction":
            closure.corrected_ms = head.now_ms
    return [document for document, _, _ in written]


def billed_json(billed: Invoice) -> bytes:
    return billed.model_dump_json(exclude={"load_curve", "issuer"}).encode()


def enter(closure: Closure, document: Invoice, sum_json: bytes | None, pins: Pins) -> None:
    """`sum_json` is its customer's new sum of documents, or None if it cancels them. An invoice keeps `pins`."""
    customer = document.customer
    closure.documents.append(document.id)
    if sum_json is None:
        closure.billed.pop(customer, None)
        closure.later_pins.pop(customer, None)
        first = document.corrects or "", document.corrects_number or ""
        closure.cancelled[customer] = Cancellation(*first, document.revision, document.reason or "")
        return
    if customer not in closure.billed and pins != (closure.tariff_rules, closure.tax_rules):
        closure.later_pins[customer] = pins
    closure.billed[customer] = sum_json
    closure.cancelled.pop(customer, None)

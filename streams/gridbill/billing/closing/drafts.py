"""Documents that wait for approval. They are worked out anew whenever their month changes, and again to be issued."""

import hashlib
from collections.abc import Sequence
from decimal import Decimal

from gridbill.billing.closing.owed import Owed
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.invoicing.concerns import MONTHS_COMPARED, concerns_of
from gridbill.messages import Invoice
from gridbill.metering.calendar import Month
from gridbill.stored import state
from gridbill.stored.state import MonthState, StoredDraft, decode_drafts, encode, key


def fingerprint(owed: Sequence[Owed]) -> str:
    """Of all that a clerk can see in them but the dates, which move by themselves."""
    texts = (each.document.model_dump_json(exclude={"issued_on", "due_on"}) for each in owed)
    return hashlib.blake2b("".join(texts).encode(), digest_size=8).hexdigest()


def save_drafts(portfolio: Portfolio, point: Point, live: LiveMonth, owed: Sequence[Owed]) -> None:
    drafts = [
        StoredDraft(
            document.to_json(), concerns_of(document, bill, _earlier_nets(portfolio, point, live.month, document))
        )
        for document, _, bill in owed
    ]
    portfolio.store[_key(live.state)] = encode(drafts)
    live.state.drafted = fingerprint(owed)


def clear_drafts(portfolio: Portfolio, live: LiveMonth) -> None:
    if live.state.drafted:
        live.state.drafted = ""
        del portfolio.store[_key(live.state)]


def drafts_of(portfolio: Portfolio, stored: MonthState) -> list[StoredDraft]:
    value = portfolio.store.get(_key(stored)) if stored.drafted else None
    return decode_drafts(value) if value else []


def _key(stored: MonthState) -> bytes:
    return key(state.DRAFTS, stored.point, stored.month)


def _earlier_nets(portfolio: Portfolio, point: Point, month: Month, draft: Invoice) -> list[Decimal]:
    earlier = (portfolio.stored_month(point, month.plus(-back)) for back in range(1, MONTHS_COMPARED + 1))
    sums = (each.closure.billed.get(draft.customer) for each in earlier if each and each.closure)
    return [Invoice.model_validate_json(json).net for json in sums if json]

"""Enters documents that were issued after a backup into its state, so that their months are not billed twice."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gridbill.billing.closing.issuing import billed_json, enter
from gridbill.billing.closing.retention import drop_time_ms
from gridbill.billing.state.coverage import rows_in
from gridbill.errors import UserError
from gridbill.home.protocol import StateEntry
from gridbill.invoicing.adjustments import ADJUSTMENT
from gridbill.invoicing.correction import billed_with
from gridbill.invoicing.rulebook import Rulebook, digest_of
from gridbill.messages import Invoice
from gridbill.metering.calendar import month_named
from gridbill.stored import state
from gridbill.stored.state import Adjustment, Closure, MonthState, PointState, encode, key

Documents = Sequence[tuple[Invoice, bytes]]


def with_documents(
    entries: Iterator[StateEntry], later: Documents, rules: Rulebook, now_ms: int
) -> Iterator[StateEntry]:
    """Their months come to rest as billed. What they rested on is unknown until its input is sent again."""
    months = sorted({(document.point, _month_of(document)) for document, _ in later})
    kinds = (state.ACTIVE_MONTH, state.RESTING_MONTH, state.DRAFTS)
    wanted = {key(kind, *each) for each in months for kind in kinds} | {key(state.POINT, each) for each, _ in months}
    held_back = {}
    for entry in entries:
        if entry.key in wanted:
            held_back[entry.key] = entry.value
        else:
            yield entry
    digest, points = digest_of(rules.packed), {}
    yield StateEntry(key(state.RULES, digest), rules.packed)
    for name, month in months:
        if name not in points:
            value = held_back.get(key(state.POINT, name))
            points[name] = state.decode_point(value) if value else PointState(name)
        value = held_back.get(key(state.ACTIVE_MONTH, name, month)) or held_back.get(
            key(state.RESTING_MONTH, name, month)
        )
        stored = state.decode_month(value) if value else MonthState(name, month)
        stored.closure = stored.closure or Closure(digest, digest)
        own = [pair for pair in later if (pair[0].point, _month_of(pair[0])) == (name, month)]
        for document, json in sorted(own, key=lambda pair: pair[0].revision):
            _enter(stored, stored.closure, document, digest)
            yield StateEntry(key(state.DOCUMENT, name, month, document.id), json)
        stored.pending, stored.held, stored.drafted, stored.causes = False, None, "", []
        points[name].closed.setdefault(month, drop_time_ms(now_ms, month_named(month), rules.policy, yearly=False))
        stored.pending = bool(stored.closure.cancelled)  # It still owes the reissue.
        stored.needs_approval = True  # A difference may be no more than input that has not been sent again.
        with_rows = {row.customer for row, _, _ in rows_in(points[name].rows, month_named(month))}
        stored.rows_awaited = sorted(stored.closure.billed.keys() - with_rows)
        if stored.adjustments and month not in points[name].adjusted:
            points[name].adjusted.append(month)
        yield StateEntry(
            key(state.ACTIVE_MONTH if stored.pending else state.RESTING_MONTH, name, month), encode(stored)
        )
    yield from (StateEntry(key(state.POINT, name), encode(point)) for name, point in points.items())


def _month_of(document: Invoice) -> str:
    return f"{document.period.last_day:%Y-%m}"


def _enter(stored: MonthState, closure: Closure, document: Invoice, digest: str) -> None:
    customer = document.customer
    before = Invoice.model_validate_json(closure.billed[customer]) if customer in closure.billed else None
    last = before or closure.cancelled.get(customer)
    if document.revision != (last.revision if last else 0) + 1 or (before is None) != (document.kind == "invoice"):
        raise UserError(
            f"{document.number} is revision {document.revision} for {document.point} {stored.month}, but the backup "
            f"and the file reach revision {last.revision if last else 0} before it: one is missing or is there twice"
        )
    after = None if document.cancels else billed_with(before, document) if before else document
    enter(closure, document, billed_json(after) if after else None, (digest, digest))
    known = Counter((each.cents, each.reason) for each in stored.adjustments if each.customer == customer)
    for line in (line for line in (after.lines if after else ()) if line.code == ADJUSTMENT):
        cents = int(line.unit_price * 100)
        unknown = int(line.quantity) - known[cents, line.description]
        stored.adjustments += [Adjustment(document.id, customer, cents, line.description)] * unknown
        known[cents, line.description] += max(unknown, 0)

"""Closes a month into invoices, or a closed month's changes into corrections."""

from collections.abc import Iterator

from gridbill.billing.alerting import tell
from gridbill.billing.holds import contained, hold
from gridbill.billing.live_month import LiveMonth
from gridbill.billing.point_data import StoredPoint
from gridbill.billing.portfolio import Point, Portfolio
from gridbill.billing.retention import drop_time_ms
from gridbill.contracts.terms import Unbillable
from gridbill.invoicing.correction import billed_after, correction_for, differs_in_money, withdrawn
from gridbill.invoicing.invoice import document_id, invoice_for
from gridbill.invoicing.plausibility import Implausible
from gridbill.invoicing.rater import Force, Rated, stray_readings
from gridbill.messages import Invoice
from gridbill.metering.calendar import Month, local_time
from gridbill.stored import state
from gridbill.stored.state import Closure, MonthState, key

# A document to issue, and its customer's sum of documents once it is.
Draft = tuple[Invoice, Invoice]


def settle(
    portfolio: Portfolio, point: Point, live: LiveMonth, *, force: bool = False, newest_tariffs: bool = False
) -> int:
    """Issue what the month owes, or hold it. Returns the number of documents."""
    stored = live.state
    stored.pending = False
    portfolio.changed_months.add(live)
    with contained(portfolio, point, live):
        try:
            rated = _rate(portfolio, point, live, force=force, newest_tariffs=newest_tariffs)
        except Unbillable as cause:
            hold(portfolio, point, live, cause.reason, str(cause))
            return 0
        drafts = list(draft_documents(portfolio, point, live.month, stored, rated))
        for watch in live.watches:
            subperiods = [each for each in rated.subperiods if each.terms.contract.customer == watch.row.customer]
            tell(portfolio, live, watch, subperiods, cause=None, closing=True)
        _issue(portfolio, point, live, rated, drafts, newest_tariffs=newest_tariffs)
        return len(drafts)
    return 0


def _rate(portfolio: Portfolio, point: Point, live: LiveMonth, *, force: bool, newest_tariffs: bool) -> Rated:
    """Forcing accepts only what stands in the way, so that forcing a whole site does not loosen its sound months."""
    stored, data = live.state, StoredPoint(portfolio, point)
    rater, accepted = data.rater(stored, newest_tariffs=newest_tariffs), data.force_of(live.month)
    while True:
        try:
            rated = rater.rate(live.month, accepted)
            break
        except Unbillable as cause:
            if force and isinstance(cause, Implausible):
                accepted = Force(accepted.gaps, cause.micro)
            elif force and not accepted.gaps:
                accepted = Force(True, accepted.up_to_micro)
            else:
                raise
    if accepted.up_to_micro != stored.accepted_micro:
        stored.coverage_mark = 0  # The running totals have left those readings out.
    stored.forced, stored.accepted_micro = accepted.gaps, int(accepted.up_to_micro)
    return rated


def draft_documents(
    portfolio: Portfolio, point: Point, month: Month, stored: MonthState, rated: Rated
) -> Iterator[Draft]:
    """Numbered as if issued now. Changes nothing."""
    issued_on, count = local_time(portfolio.head.now_ms).date(), portfolio.head.documents
    billed = {
        who: Invoice.model_validate_json(json) for who, json in (stored.closure or Closure("", "")).billed.items()
    }
    bills = {bill.customer: bill for bill in rated.bills}
    for customer in {**billed, **bills}:
        number = f"{portfolio.rules.policy.number_prefix}{portfolio.partition + 1:02}-{count + 1:06}"
        before = billed.get(customer)
        if bill := bills.get(customer):
            owed = invoice_for(bill, month, rated.series, rated.register_steps, number=number, issued_on=issued_on)
        else:
            owed = withdrawn(billed[customer]).model_copy(update={"issued_on": issued_on})
        if before is None:
            yield owed, owed
        elif differs_in_money(before, owed):
            new_id = document_id(point.id, customer, month, before.revision + 1)
            yield correction_for(before, owed, document_id=new_id, number=number), billed_after(before, owed)
        else:
            continue
        count += 1


def _issue(
    portfolio: Portfolio, point: Point, live: LiveMonth, rated: Rated, drafts: list[Draft], *, newest_tariffs: bool
) -> None:
    stored, head = live.state, portfolio.head
    # Whatever can fail comes first, so that a number is never taken by a document that is not stored.
    written = [(new, new.to_json(), total.model_dump_json(exclude={"load_curve"}).encode()) for new, total in drafts]
    terms = [subperiod.terms for subperiod in rated.subperiods]
    if stray := stray_readings(rated.series, terms):
        message = f"{stray} readings fall on days with no contract, and are billed if one comes"
        portfolio.notify("readings_waiting", point, message, once_per=stray, month=live.month)
    if stored.closure is None:
        yearly = any(each.yearly for each in terms)
        point.state.closed[stored.month] = drop_time_ms(head.now_ms, live.month, portfolio.rules.policy, yearly=yearly)
        stored.closure = Closure(head.rules, head.rules)
    # Not in the same breath: a document must stay until it has been sent.
    point.state.closed[stored.month] = max(point.state.closed[stored.month], head.now_ms + 60_000)
    if newest_tariffs:
        stored.closure.tariff_rules = head.rules
    for document, json, billed in written:
        document_key = key(state.DOCUMENT, point.id, stored.month, document.id)
        portfolio.store[document_key] = json
        head.outbox.append(document_key)
        head.documents += 1
        stored.closure.billed[document.customer] = billed
        stored.closure.documents.append(document.id)
        portfolio.effects.issued.append(document)
        if document.kind == "correction":
            stored.closure.corrected_ms = head.now_ms
    stored.held = None
    portfolio.retire(point, live, keep=True)

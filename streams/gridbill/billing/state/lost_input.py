"""Finds input that never reached the journal, and keeps its gaps from being estimated."""

from collections.abc import Sequence

from gridbill.billing.state.portfolio import Portfolio
from gridbill.contracts.unbillable import Unbillable
from gridbill.messages import Notice
from gridbill.messages.base import stable_id
from gridbill.metering.calendar import QUARTER_MS, local_time, month_named
from gridbill.rating.bills import Bill
from gridbill.stored.journal import Span, Taken
from gridbill.stored.state import Head, MonthState

_ADVICE = "Send it again from its source; a repeat does no harm. Months with gaps are held, not estimated."


def apply_taken(portfolio: Portfolio, record: Taken) -> bool:
    """True if it shows a loss."""
    head, lost = portfolio.head, False
    head.now_ms = max(head.now_ms, record.at_ms)
    for span in record.spans:
        known = _journalled_until(head, span)
        head.taken[span.source] = max(known, span.end) if span.began == "continued" else span.end
        if loss := _loss(span, known):
            _report(portfolio, span.source, loss, record.at_ms)
            lost = True
    return lost


def refuse_estimates(head: Head, stored: MonthState, bills: Sequence[Bill]) -> None:
    """The gaps of a month that had begun by a loss may be readings that were sent. Raises Unbillable."""
    invoiced = stored.closure and stored.closure.documents
    if invoiced or month_named(stored.month).first_quarter * QUARTER_MS >= head.input_lost_ms:
        return
    filled = (totals for bill in bills for subperiod in bill.subperiods for totals in subperiod.filled.values())
    if missing := sum(totals.quarter_hours for totals in filled):
        day = local_time(head.input_lost_ms).date()
        raise Unbillable("gaps", f"{missing} quarter-hours are missing, and none is estimated: input was lost by {day}")


def _journalled_until(head: Head, span: Span) -> int:
    # The first release read its sources without saying how far.
    upgraded = span.began == "continued" and span.source in head.marks
    return head.taken.get(span.source, span.start if upgraded else 0)


def _loss(span: Span, known: int) -> str | None:
    if span.began == "rewritten":
        return "has lost its latest records, or was made anew, and input that was unread then is gone"
    if span.start <= known:
        return None
    if span.began == "log_start":
        return f"now begins at offset {span.start}, and input before that was deleted unread"
    return f"offsets {known} to {span.start - 1} are not in the journal: it has lost records, or the group skipped them"


def _report(portfolio: Portfolio, source: str, loss: str, at_ms: int) -> None:
    """Each partition that lacks the input says so, under the same id."""
    topic, _, number = source.rpartition("/")
    portfolio.head.input_lost_ms = max(portfolio.head.input_lost_ms, at_ms)
    portfolio.effects.notices.append(
        Notice(
            id=stable_id("input_lost", source, at_ms),
            kind="input_lost",
            issued_at=local_time(at_ms),
            message=f"{topic} partition {number} {loss}. {_ADVICE}",
        )
    )

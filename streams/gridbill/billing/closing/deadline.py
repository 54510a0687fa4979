"""Warns when a month that is drafted or held nears the last day on which its invoice may be issued."""

from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.portfolio import NEVER_MS, Point, Portfolio
from gridbill.invoicing.numbers import last_issue_day
from gridbill.metering.calendar import DAY, QUARTER_MS, first_quarter_of

WARNING_DAYS = 5
# Its invoices are the first to be issued under the duty to send them in structured form.
_FIRST_WARNED_MONTH = "2026-12"


def deadline_due_ms(live: LiveMonth) -> int:
    stored = live.state
    if not (stored.drafted or stored.held) or stored.deadline_told or stored.month < _FIRST_WARNED_MONTH:
        return NEVER_MS
    if stored.closure and stored.closure.documents:
        return NEVER_MS
    return first_quarter_of(last_issue_day(live.month.last_day) - WARNING_DAYS * DAY) * QUARTER_MS


def report_deadline(portfolio: Portfolio, point: Point, live: LiveMonth) -> None:
    live.state.deadline_told = True
    portfolio.changed_months.add(live)
    held = live.state.held
    message = f"{'held' if held else 'not approved'}, and must be invoiced by {last_issue_day(live.month.last_day)}"
    portfolio.notify("deadline_near", point, message, once_per="", month=live.month, reason=held[0] if held else None)

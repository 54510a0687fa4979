"""Tells when a meter has gone silent, and when it is back."""

from decimal import Decimal

from gridbill.alerts.message import alert_for
from gridbill.alerts.steps import Step
from gridbill.billing.state.coverage import contract_of, rows_in
from gridbill.billing.state.portfolio import NEVER_MS, Point, Portfolio
from gridbill.messages.alert import AlertState
from gridbill.metering.calendar import QUARTER_MS, first_quarter_of, month_of
from gridbill.rating.findings import Finding
from gridbill.stored.state import Silence


def silence_due_ms(portfolio: Portfolio, point: Point) -> int:
    """When the point will have been silent too long while a contract expected readings."""
    stored, policy = point.state, portfolio.rules.policy
    if stored.silence and stored.silence.active:
        return NEVER_MS
    month = month_of(max(portfolio.head.clock_ms, portfolio.head.now_ms) // QUARTER_MS)
    live = point.months.get(month.name)
    # It doubles each time the meter comes back, so one that reports once a day is soon left in peace.
    patience_ms = int(policy.silence_s * 1000) << min(stored.silence.messages // 2 if stored.silence else 0, 4)
    for terms in live.coverage.terms if live else ():
        start_ms, end_ms = ((month.first_quarter + slot) * QUARTER_MS for slot in (terms.slots.start, terms.slots.stop))
        began_ms = start_ms if any(row.first_day == terms.first_day.isoformat() for row in stored.rows) else 0
        quiet_ms = max(point.heard_ms or stored.contract_ms, began_ms) + patience_ms
        due_ms = max(
            quiet_ms, start_ms, portfolio.head.resumed_ms + int(min(policy.backfill_wait_s, policy.silence_s) * 1000)
        )
        if not terms.yearly and max(due_ms, portfolio.head.clock_ms) < end_ms:
            return due_ms
    return NEVER_MS


def report_silence(portfolio: Portfolio, point: Point) -> None:
    now = portfolio.head.clock_ms // QUARTER_MS
    month, earlier = month_of(now), point.state.silence
    today = [
        row
        for row, first, _ in rows_in(point.state.rows, month)
        if first <= str(month.starts[now - month.first_quarter].date())
    ]
    row = today[-1] if today else point.state.rows[-1]
    messages = earlier.messages + 1 if earlier and earlier.month == month.name else 1
    point.state.silence = Silence(month.name, messages, row.json)
    ends = [live.month.first_quarter + live.state.next_slot for live in point.months.values() if live.state.cells]
    since = max(ends, default=max(month.first_quarter, first_quarter_of(contract_of(row.json).first_day)))
    _say(portfolio, point, point.state.silence, "raised" if messages == 1 else "worsened", since, max(now - since, 0))


def end_silence(portfolio: Portfolio, point: Point, quarter: int) -> None:
    if (silence := point.state.silence) and silence.active:
        silence.active = False
        silence.messages += 1
        _say(portfolio, point, silence, "cleared", quarter, 0)


def _say(portfolio: Portfolio, point: Point, silence: Silence, state: AlertState, quarter: int, missing: int) -> None:
    limit = Decimal(int(portfolio.rules.policy.silence_s * 1000) // QUARTER_MS)
    finding = Finding("data_gap", Decimal(missing), limit, quarter, Decimal("0.00"), True, None, None)
    step, contract = Step(finding, state, silence.messages), contract_of(silence.contract)
    portfolio.effects.alerts.append(
        alert_for(step, contract, silence.month, cause=quarter, now_ms=portfolio.head.now_ms)
    )
    portfolio.changed_points.add(point)

"""Closes a month into invoices, or a closed month's changes into corrections; or into drafts of either."""

from collections.abc import Callable

from gridbill.billing.closing.drafts import clear_drafts, fingerprint, save_drafts
from gridbill.billing.closing.issuing import issue
from gridbill.billing.closing.owed import Reckoning
from gridbill.billing.closing.retention import drop_time_ms
from gridbill.billing.state.holds import contained, hold
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.warnings.alerting import tell
from gridbill.contracts.terms import Unbillable
from gridbill.invoicing.plausibility import Implausible
from gridbill.invoicing.rater import Force, Rated, stray_readings
from gridbill.messages import Invoice
from gridbill.stored.state import Closure


def settle(
    portfolio: Portfolio,
    point: Point,
    live: LiveMonth,
    *,
    force: bool = False,
    newest_tariffs: bool = False,
    approves: Callable[[str], bool] = lambda _: False,
) -> list[Invoice]:
    """Issue what the month owes, draft it or hold it. `approves` is asked with the fingerprint of the drafts."""
    stored = live.state
    stored.pending = False
    portfolio.changed_months.add(live)
    clear_drafts(portfolio, live)
    if portfolio.is_history(stored):
        _mark_closed(portfolio, point, live)
        _rest(portfolio, point, live)
        return []
    with contained(portfolio, point, live):
        reckoning = Reckoning(portfolio, point, stored, newest_tariffs)
        try:
            rated = _rate(reckoning, force=force)
        except Unbillable as cause:
            hold(portfolio, point, live, cause.reason, str(cause))
            return []
        owed = list(reckoning.documents(rated))
        _tell_last(portfolio, point, live, rated)
        stored.held, stored.rows_awaited = None, []
        if newest_tariffs:
            _pin_newest_tariffs(portfolio, live)
        if owed and portfolio.needs_approval(stored) and not approves(fingerprint(owed)):
            save_drafts(portfolio, point, live, owed)
            return []
        _mark_closed(portfolio, point, live)
        issued = issue(portfolio, stored, owed)
        stored.needs_approval = stored.needs_approval and not issued
        _rest(portfolio, point, live)
        return issued
    return []


def _rate(reckoning: Reckoning, *, force: bool) -> Rated:
    """Forcing accepts only what stands in the way, so that forcing a whole site does not loosen its sound months."""
    stored = reckoning.stored
    accepted = Force(stored.forced, stored.accepted_micro)
    while True:
        try:
            rated = reckoning.rate(accepted)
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


def _tell_last(portfolio: Portfolio, point: Point, live: LiveMonth, rated: Rated) -> None:
    """No month closes with a penalty that had no alert, or with readings that nobody knows are unbilled."""
    for watch in live.watches:
        subperiods = [each for each in rated.subperiods if each.terms.contract.customer == watch.row.customer]
        tell(portfolio, live, watch, subperiods, cause=None, closing=True)
    stray = live.state.stray = stray_readings(rated.series, [subperiod.terms for subperiod in rated.subperiods])
    if stray:
        message = f"{stray} readings fall on days with no contract, and are billed if one comes"
        portfolio.notify("readings_waiting", point, message, once_per=stray, month=live.month)


def _pin_newest_tariffs(portfolio: Portfolio, live: LiveMonth) -> None:
    if closure := live.state.closure:
        newest = closure.tariff_rules = portfolio.head.rules
        closure.later_pins = {customer: (newest, taxes) for customer, (_, taxes) in closure.later_pins.items()}
        live.state.causes = list(dict.fromkeys([*live.state.causes, "rebill"]))


def _mark_closed(portfolio: Portfolio, point: Point, live: LiveMonth) -> None:
    stored, head, closed = live.state, portfolio.head, point.state.closed
    if stored.closure is None:
        yearly = any(each.yearly for each in live.coverage.terms)
        closed[stored.month] = drop_time_ms(head.now_ms, live.month, portfolio.rules.policy, yearly=yearly)
        stored.closure = Closure(head.rules, head.rules)
    # Not in the same breath: a document must stay until it has been sent.
    closed[stored.month] = max(closed[stored.month], head.now_ms + 60_000)


def _rest(portfolio: Portfolio, point: Point, live: LiveMonth) -> None:
    live.state.held, live.state.causes = None, []
    portfolio.retire(point, live, keep=True)

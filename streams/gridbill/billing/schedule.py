"""When a point next needs attention, and the work that is then due.

All times are on the partition's clock, which stands still while input is unread: no month closes and no alarm goes
off over readings that are already on their way.
"""

from gridbill.billing.closing.deadline import deadline_due_ms, report_deadline
from gridbill.billing.closing.retention import drop
from gridbill.billing.closing.settle import settle
from gridbill.billing.samples.forecasts import all_clear_due_ms, clear_by_the_clock
from gridbill.billing.state.coverage import rows_in
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.point_data import StoredPoint
from gridbill.billing.state.portfolio import NEVER_MS, Point, Portfolio
from gridbill.billing.warnings.silence import report_silence, silence_due_ms
from gridbill.contracts.terms import terms_in
from gridbill.invoicing.rater import peer_gaps
from gridbill.metering.calendar import DAY_MS, QUARTER_MS, Month, month_named, month_of, months_between
from gridbill.stored.store import StoreError

# Long enough for a file of another channel, sent in the same breath, to join a complete month.
COMPLETE_QUIET_MS = 1000
# Units of work: rating a month costs about as much as looking at this many points.
RATING_COST = 100


def current_month(portfolio: Portfolio) -> Month:
    return month_of(portfolio.head.now_ms // QUARTER_MS)


def plan_wake(portfolio: Portfolio, point: Point) -> None:
    months = (min(month_due_ms(portfolio, point, live), deadline_due_ms(live)) for live in point.months.values())
    portfolio.wake(
        point,
        min(
            [
                _sweep_due_ms(portfolio, point),
                silence_due_ms(portfolio, point),
                all_clear_due_ms(point),
                *months,
                *_drop_times_ms(point).values(),
            ]
        ),
    )


def attend(portfolio: Portfolio, point: Point) -> int:
    """Do what is due for a point, but rate one month at most. Returns the units of work done."""
    clock_ms, work = portfolio.head.clock_ms, 1
    if all_clear_due_ms(point) <= clock_ms:
        clear_by_the_clock(portfolio, point)
    if _sweep_due_ms(portfolio, point) <= clock_ms:
        sweep(portfolio, point)
    if silence_due_ms(portfolio, point) <= clock_ms:
        report_silence(portfolio, point)
        work += RATING_COST // 10
    for live in point.months.values():
        if deadline_due_ms(live) <= clock_ms:
            report_deadline(portfolio, point, live)
    due = [live for _, live in sorted(point.months.items()) if month_due_ms(portfolio, point, live) <= clock_ms]
    expired = [name for name, drop_ms in _drop_times_ms(point).items() if drop_ms <= clock_ms]
    if due and due[0].waiting:
        _report_waiting(portfolio, point, due[0])
    elif due:
        settle(portfolio, point, due[0])
    elif expired:
        drop(portfolio, point, month_named(min(expired)))
    plan_wake(portfolio, point)
    return work + RATING_COST * bool(due or expired)


def month_due_ms(portfolio: Portfolio, point: Point, live: LiveMonth) -> int:
    stored, policy = live.state, portfolio.rules.policy
    if not stored.pending:
        return NEVER_MS
    if stored.closure:
        # A month forced before its end still gets live readings, and must not get a correction for each.
        rested_ms = min(stored.closure.corrected_ms + DAY_MS, live.month.end_ms)
        return max(stored.changed_ms + int(policy.quiet_s * 1000), rested_ms if live.missing else 0)
    if live.waiting:
        return stored.changed_ms + int(policy.settle_s * 1000)
    earliest_ms = 0 if stored.requested else live.month.end_ms + int(policy.grace_days * DAY_MS)
    if earliest_ms > portfolio.head.now_ms:
        return earliest_ms
    if not live.missing and _peers_complete(portfolio, point, live):
        return max(earliest_ms, stored.changed_ms + COMPLETE_QUIET_MS)
    # Readings that stop short are most likely a load still in progress; a hole with readings after it is a real gap.
    went_on = stored.next_slot >= live.coverage.last_slot or any(name > stored.month for name in point.state.closed)
    went_on = went_on or any(name > stored.month and other.state.cells for name, other in point.months.items())
    wait_ms = int((policy.settle_s if went_on else policy.backfill_wait_s) * 1000)
    return max(
        earliest_ms,
        _backfilled_ms(portfolio, point) + wait_ms,
        portfolio.head.resumed_ms + int(policy.backfill_wait_s * 1000),
    )


def is_ripe(portfolio: Portfolio, live: LiveMonth) -> bool:
    """Whether the month has changes that only a wait for quiet keeps from being settled."""
    stored, grace_ms = live.state, int(portfolio.rules.policy.grace_days * DAY_MS)
    begun = stored.closure or stored.requested or live.month.end_ms + grace_ms <= portfolio.head.now_ms
    return stored.pending and not live.waiting and bool(begun)


def _drop_times_ms(point: Point) -> dict[str, int]:
    """A month that has accepted a change is corrected before it is dropped."""
    busy = {name for name, live in point.months.items() if live.state.pending or live.state.drafted}
    return {name: at for name, at in point.state.closed.items() if name not in busy}


def _backfilled_ms(portfolio: Portfolio, point: Point) -> int:
    """When the point last got a contract row or a reading for a month that had ended."""
    ended = [
        live.state
        for live in point.months.values()
        if live.month.end_ms <= portfolio.head.now_ms or live.state.requested
    ]
    return max([point.state.contract_ms, point.state.heard_ms, *(stored.changed_ms for stored in ended)])


def _peers_complete(portfolio: Portfolio, point: Point, live: LiveMonth) -> bool:
    if not point.state.peers:
        return True
    data, catalog = StoredPoint(portfolio, point), portfolio.rules.catalog
    try:
        terms = terms_in(live.month, data.contracts, catalog)
        return not any(peer_gaps(peer, live.month, terms, catalog)[0] for peer in data.peers(live.month))
    except StoreError:
        raise
    except Exception:  # The attempt to close meets the same fault, and reports it.
        return False


def _sweep_due_ms(portfolio: Portfolio, point: Point) -> int:
    stored = point.state
    if not stored.rows or not stored.sweep_from or stored.rows[-1].last_day < stored.sweep_from:
        return NEVER_MS
    month = month_named(stored.sweep_from)
    start_ms = month.first_quarter * QUARTER_MS
    if month.end_ms > portfolio.head.now_ms:
        return start_ms
    return max(start_ms, _backfilled_ms(portfolio, point) + int(portfolio.rules.policy.backfill_wait_s * 1000))


def sweep(portfolio: Portfolio, point: Point) -> None:
    """Open the months that have a contract and no reading, so that a silent point is dealt with all the same."""
    now = current_month(portfolio)
    for month in months_between(month_named(point.state.sweep_from), now):
        open_if_covered(portfolio, point, month)
    point.state.sweep_from = now.plus(1).name
    portfolio.changed_points.add(point)


def open_if_covered(portfolio: Portfolio, point: Point, month: Month) -> None:
    if (
        month.name not in point.state.closed
        and not portfolio.is_dropped(point, month)
        and rows_in(point.state.rows, month)
    ):
        portfolio.activate(point, month)


def _report_waiting(portfolio: Portfolio, point: Point, live: LiveMonth) -> None:
    if not live.state.cells and not live.state.adjustments:
        portfolio.retire(point, live, keep=False)
        return
    live.state.pending = False
    portfolio.changed_months.add(live)
    if live.state.cells:
        portfolio.notify(
            "readings_waiting", point, "readings wait for a contract", once_per="contract", month=live.month
        )

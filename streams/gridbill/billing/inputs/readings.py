"""Applies a pack of readings."""

from collections import defaultdict
from collections.abc import Iterator

import msgspec

from gridbill.billing.inputs.dependents import send_news, touch_later_months
from gridbill.billing.schedule import plan_wake
from gridbill.billing.state.live_month import NEARED, REVISED, STORED, UNCHANGED, LiveMonth
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.warnings.alerting import check_alerts, warn_again
from gridbill.billing.warnings.silence import end_silence
from gridbill.intake.rejects import RESTORING, reject_for
from gridbill.messages.reject import RejectReason
from gridbill.metering.calendar import Month, month_of
from gridbill.metering.cells import Cell, Row, fields_of
from gridbill.metering.register_steps import with_step
from gridbill.stored.journal import POSITION_BITS, Origin, Readings

# A shorter run is not worth its checks; a longer one would seldom fit into its month's leeway.
_SHORTEST_RUN, _LONGEST_RUN = 4, 96
_Row = tuple[int, str, int, Cell]  # position, point, quarter, cell


class _Refused(Exception):
    def __init__(self, reason: RejectReason, message: str) -> None:
        super().__init__(message)
        self.reason = reason


def apply_readings(portfolio: Portfolio, pack: Readings, first_new: int) -> None:
    store, points, policy = portfolio.store, portfolio.points, portfolio.rules.policy
    room = policy.max_waiting_readings - sum(live.state.cells for live in portfolio.waiting)
    changed: dict[LiveMonth, int] = {}  # each with its last quarter
    repeated: dict[LiveMonth, int] = {}
    revised: dict[LiveMonth, int] = {}
    duplicates = revisions = waiting = refused = 0
    first = end = 0
    rows = pack.rows[first_new:] if first_new else pack.rows
    for position, point_id, quarter, cell in _singles(portfolio, rows, changed):
        if not first <= quarter < end:
            month = month_of(quarter)
            first, end = month.first_quarter, month.first_quarter + month.slots
            active = portfolio.active.setdefault(month.name, {})
        live = active.get(point_id)
        if live is None or not live.coverage.covered:
            try:
                live = _admit(portfolio, point_id, month, has_room=waiting < room)
            except _Refused as refusal:
                _reject(portfolio, pack.origin, position, (point_id, quarter, cell), refusal)
                refused += 1
                continue
            if live.waiting:
                waiting += 1
                live.take(store, quarter, quarter - first, cell)
                changed[live] = quarter
                continue
        outcome = live.take(store, quarter, quarter - first, cell)
        if outcome == UNCHANGED:
            duplicates += 1
            repeated[live] = quarter
            continue
        changed[live] = quarter
        if outcome == REVISED:
            revisions += 1
            revised[live] = quarter
        elif outcome != STORED:
            if outcome != NEARED:
                check_alerts(portfolio, points[point_id], live, quarter)
            warn_again(portfolio, points[point_id], live, quarter, cell)

    for position, point_id, step in pack.steps:
        if rows and position >= rows[0][0] and (point := points.get(point_id)):
            point.state.register_steps = with_step(point.state.register_steps, step)
            portfolio.changed_points.add(point)
    # Once a pack, not once a reading: a resent day would otherwise be rated 96 times.
    for live, quarter in revised.items():
        check_alerts(portfolio, points[live.state.point], live, quarter)
    _after_changes(portfolio, changed)
    _after_repeats(portfolio, {live: quarter for live, quarter in repeated.items() if live not in changed})
    applied = len(rows) - duplicates - revisions - waiting - refused
    portfolio.effects.readings.update(
        {"applied": applied, "duplicate": duplicates, "revised": revisions, "waiting": waiting, "rejected": refused}
    )


def _singles(portfolio: Portfolio, rows: list[_Row], changed: dict[LiveMonth, int]) -> Iterator[_Row]:
    """Point by point. Uneventful runs of quarter-hours are taken here; the rest are yielded, each in its turn."""
    by_point: defaultdict[str, list[_Row]] = defaultdict(list)
    for row in rows:
        by_point[row[1]].append(row)
    for point_id, own in by_point.items():
        start = 0
        while (left := len(own) - start) >= _SHORTEST_RUN:
            first = own[start][2]
            live = portfolio.active.get(month_of(first).name, {}).get(point_id)
            length = live.run_length(first, min(left, _LONGEST_RUN)) if live else 0
            run = own[start : start + (length or _SHORTEST_RUN)]
            start += len(run)
            if (
                live
                and length >= _SHORTEST_RUN
                and [row[2] for row in run] == list(range(first, first + length))
                and live.take_run(portfolio.store, [row[3] for row in run])
            ):
                changed[live] = run[-1][2]
            else:
                yield from run
        yield from own[start:]


def _admit(portfolio: Portfolio, point_id: str, month: Month, *, has_room: bool) -> LiveMonth:
    policy, known = portfolio.rules.policy, point_id in portfolio.points
    if portfolio.head.restoring == "loading":
        raise _Refused("restoring", RESTORING)
    full = _Refused("too_many_waiting", "point: has no contract for this month, and too many readings wait for one")
    if not known and (not has_room or len(portfolio.waiting) >= policy.max_waiting_months):
        raise full
    point = portfolio.point(point_id)
    if portfolio.is_dropped(point, month):
        months = policy.correctable_months
        raise _Refused(
            "month_dropped", f"start: {month} can no longer be corrected; that ends {months} months after closing"
        )
    is_new = month.name not in point.months
    live = portfolio.activate(point, month)
    if live.waiting and (not has_room or (is_new and len(portfolio.waiting) > policy.max_waiting_months)):
        if is_new:
            portfolio.retire(point, live, keep=False)
        raise full
    if is_new:
        portfolio.wake(point, portfolio.head.now_ms)
    return live


def _reject(portfolio: Portfolio, origin: Origin, position: int, row: Row, refusal: _Refused) -> None:
    payload = msgspec.json.encode(fields_of(row)[0])
    place = origin.topic, origin.partition, position >> POSITION_BITS
    portfolio.effects.rejects.append(
        reject_for(place, f"row {position}", refusal.reason, str(refusal), payload, row[0])
    )


def _after_changes(portfolio: Portfolio, changed: dict[LiveMonth, int]) -> None:
    now_ms, points = portfolio.head.now_ms, portfolio.points
    portfolio.changed_months.update(changed)
    for live, quarter in changed.items():
        stored = live.state
        point = points[stored.point]
        cold = point.state
        # Most readings can only put their point's next wake off, and waking early does no harm.
        may_wake_sooner = not stored.pending
        stored.pending = True
        stored.heard_ms = stored.changed_ms = now_ms
        if stored.closure:
            portfolio.touch(live, "readings")
        if cold.followers:
            send_news(portfolio, point, [live.month], cold.followers)
        if cold.peers:
            check_alerts(portfolio, point, live, quarter)
        if cold.silence and cold.silence.active:
            end_silence(portfolio, point, quarter)
            may_wake_sooner = True
        if not cold.first_month or stored.month < cold.first_month:
            may_wake_sooner |= _bill_from(portfolio, point, live.month)
        if live.month.end_ms <= now_ms or stored.requested:
            may_wake_sooner |= (
                touch_later_months(portfolio, point, live.month) or stored.next_slot >= live.coverage.last_slot
            )
        if may_wake_sooner:
            plan_wake(portfolio, point)


def _bill_from(portfolio: Portfolio, point: Point, month: Month) -> bool:
    """From a point's earliest reading on, a month with none is a gap. True if there may be such months to open."""
    cold, following = point.state, month.plus(1).name
    cold.first_month = month.name
    portfolio.changed_points.add(point)
    if cold.sweep_from and cold.sweep_from <= following:
        return False
    cold.sweep_from = following
    return True


def _after_repeats(portfolio: Portfolio, repeated: dict[LiveMonth, int]) -> None:
    for live, quarter in repeated.items():
        point = portfolio.points[live.state.point]
        live.state.heard_ms = portfolio.head.now_ms
        portfolio.changed_months.add(live)
        end_silence(portfolio, point, quarter)
        if live.can_rest:
            portfolio.retire(point, live, keep=True)
        plan_wake(portfolio, point)

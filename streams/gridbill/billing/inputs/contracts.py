"""Takes a contract row in, or out."""

from gridbill.billing.closing.adjustments import adjusted_at, stranded
from gridbill.billing.closing.drafts import clear_drafts
from gridbill.billing.inputs.dependents import add_follower, known_months, rests_on_history, send_news
from gridbill.billing.schedule import current_month, open_if_covered, plan_wake
from gridbill.billing.state.coverage import contract_of, row_of, rows_in
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.warnings.alerting import check_alerts
from gridbill.contracts.admission import check_row
from gridbill.contracts.terms import terms_in
from gridbill.intake.rejects import RESTORING, reject_for
from gridbill.messages import Contract
from gridbill.messages.reject import RejectReason
from gridbill.metering.calendar import Month, month_named, month_of_day, months_between
from gridbill.stored.journal import POSITION_BITS, Follow, Origin
from gridbill.stored.state import ContractRow, PeerState

# A point's rows are stored, and sent to linked points, as one record.
MAX_ROWS_PER_POINT = 600
MAX_BYTES_PER_POINT = 600_000


def apply_contract(portfolio: Portfolio, origin: Origin, position: int, json: bytes) -> None:
    contract = contract_of(json)
    row, known = row_of(contract), portfolio.points.get(contract.point)
    old_rows = known.state.rows if known else []
    if row in old_rows:
        return None
    others = [other for other in old_rows if other.first_day != row.first_day]
    rows = sorted([*others, row], key=lambda each: each.first_day)

    def refuse(reason: RejectReason, message: str) -> None:
        place = origin.topic, origin.partition, position >> POSITION_BITS
        portfolio.effects.rejects.append(reject_for(place, f"row {position}", reason, message, json, contract.point))

    if portfolio.head.restoring == "loading":
        return refuse("restoring", RESTORING)
    if len(rows) > MAX_ROWS_PER_POINT or sum(len(each.json) for each in rows) > MAX_BYTES_PER_POINT:
        return refuse("too_large", f"point: would have over {MAX_ROWS_PER_POINT} rows or {MAX_BYTES_PER_POINT} bytes")
    if known and (month := _dropped_month_changed(known, rows)):
        return refuse("month_dropped", f"from: the row changes {month}, which can no longer be corrected")
    try:
        replaced = next((contract_of(old.json) for old in old_rows if old.first_day == row.first_day), None)
        verdict = check_row(
            contract, [contract_of(each.json) for each in others], portfolio.rules.catalog, replaces=replaced
        )
    except Exception as error:
        portfolio.effects.faults.append((contract.point, error))
        return refuse("internal_error", f"the row could not be checked: {type(error).__name__}: {error}")
    if verdict.errors:
        return refuse("contract_limits", "; ".join(verdict.errors))

    point = portfolio.point(contract.point)
    for warning in verdict.warnings:
        portfolio.notify(
            "contract_warning", point, f"row from {row.first_day}: {warning}", once_per=(row.json, warning)
        )
    point.state.rows, point.state.contract_ms = rows, portfolio.head.now_ms
    portfolio.changed_points.add(point)
    for warning in stranded(adjusted_at(portfolio, point), rows):
        portfolio.notify("contract_warning", point, warning, once_per=warning)
    _link(portfolio, point, contract)
    _reopen(portfolio, point, contract, [*point.contracts, *filter(None, [replaced])])
    _open_months(portfolio, point, contract)
    return None


def withdraw_row(portfolio: Portfolio, point: Point, row: ContractRow) -> Month | None:
    """Or leave it, and return the month that it would change and that can no longer be corrected."""
    rows, contracts = [other for other in point.state.rows if other is not row], point.contracts
    if month := _dropped_month_changed(point, rows):
        return month
    point.state.rows, point.state.contract_ms = rows, portfolio.head.now_ms
    portfolio.changed_points.add(point)
    send_news(portfolio, point, [], point.state.followers)
    _reopen(portfolio, point, contract_of(row.json), contracts)
    return None


def _dropped_month_changed(point: Point, rows: list[ContractRow]) -> Month | None:
    stored = point.state
    if not stored.dropped_through:
        return None
    first = month_named(
        min([stored.first_month or stored.dropped_through, *(row.first_day[:7] for row in stored.rows[:1])])
    )
    for month in months_between(first, month_named(stored.dropped_through)):
        before, after = (
            [(row.shape, row.customer, *days) for row, *days in rows_in(each, month)] for each in (stored.rows, rows)
        )
        if before != after and month.name not in stored.closed and month.name not in point.months:
            return month
    return None


def _link(portfolio: Portfolio, point: Point, contract: Contract) -> None:
    for named in (contract.backup_of, contract.shares_rk_of):
        if named and named not in point.state.peers:
            point.state.peers[named] = PeerState()
            portfolio.effects.peer_messages.append(Follow(named, point.id))
    send_news(portfolio, point, [], point.state.followers)
    if contract.shares_rk_of:
        add_follower(portfolio, Follow(point.id, contract.shares_rk_of))


def _reopen(portfolio: Portfolio, point: Point, contract: Contract, old_and_new: list[Contract]) -> None:
    first = month_of_day(contract.first_day)
    rated = point.state.closed or any(live.state.drafted for live in point.months.values())
    # An earlier month may have been, or may now be, the last of a customer's year, which carries its true-up.
    back = max(first.number - 1, 1) if rated and rests_on_history(portfolio, old_and_new) else 1
    for month in known_months(point, since=first.plus(-back).name):
        live = portfolio.activate(point, month)
        portfolio.update_coverage(point, live)
        portfolio.touch(live, "contract")
        if live.waiting:
            live.state.held = None
            clear_drafts(portfolio, live)
        if live.state.cells:
            check_alerts(portfolio, point, live)
    for live in point.months.values():
        portfolio.update_coverage(point, live)


def _open_months(portfolio: Portfolio, point: Point, contract: Contract) -> None:
    stored, now, first = point.state, current_month(portfolio), month_of_day(contract.first_day)
    # A metered point is billed from its first reading on. One that never sends any is billed from its first day.
    if _is_unmetered(portfolio, contract, first):
        for month in months_between(first, now):
            open_if_covered(portfolio, point, month)
    open_if_covered(portfolio, point, now)
    start = max(first.name, stored.first_month or now.plus(1).name)
    stored.sweep_from = min(start, stored.sweep_from or start)
    plan_wake(portfolio, point)


def _is_unmetered(portfolio: Portfolio, contract: Contract, first: Month) -> bool:
    for month in months_between(first, max(first, current_month(portfolio))):
        try:
            return not all(terms.metered for terms in terms_in(month, [contract], portfolio.rules.catalog))
        except Exception:  # Closing the month meets the same fault, and reports it.
            continue
    return False

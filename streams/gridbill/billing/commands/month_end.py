"""The commands that move a month on: close, approve, rebill and discard."""

from gridbill.billing.closing.owed import Reckoning
from gridbill.billing.closing.settle import settle
from gridbill.billing.commands.run import Run
from gridbill.billing.inputs.dependents import send_news, touch_later_months
from gridbill.billing.schedule import current_month, is_ripe, open_if_covered
from gridbill.billing.state.holds import contained
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.contracts.terms import Unbillable
from gridbill.invoicing.rater import Force
from gridbill.metering.calendar import QUARTER_MS


def close(run: Run, point: Point) -> None:
    portfolio, month, force = run.portfolio, run.month, run.command.force
    if month > current_month(portfolio):
        return
    open_if_covered(portfolio, point, month)
    live = point.months.get(month.name)
    run.queued.points += live is not None or month.name in point.state.closed
    if live is None:
        return
    stored = live.state
    if live.waiting:
        run.held(point, month, "contract", "its readings wait for a contract")
    elif not (force or stored.closure or stored.drafted) and _still_running(portfolio, live):
        run.held(point, month, None, "the month has not ended")
    else:
        stored.requested, accepted = True, (stored.forced, stored.accepted_micro)
        run.count(point, live, settle(portfolio, point, live, force=force))
        if accepted != (stored.forced, stored.accepted_micro):
            run.record(point, month, "forced")
            touch_later_months(portfolio, point, month)


def _still_running(portfolio: Portfolio, live: LiveMonth) -> bool:
    """Unforced, the future is neither estimated nor left to close by itself once it is 95 % over."""
    end_ms = (live.month.first_quarter + live.coverage.last_slot) * QUARTER_MS
    return end_ms > portfolio.head.now_ms and live.missing > 0


def approve(run: Run, point: Point) -> None:
    portfolio, month, seen = run.portfolio, run.month, run.command.seen
    live = point.months.get(month.name)
    run.queued.points += live is not None or month.name in point.state.closed
    if live is None or not (live.state.drafted or live.state.held or is_ripe(portfolio, live)):
        return
    issued = settle(portfolio, point, live, approves=lambda found: seen is None or seen[point.id] == found)
    run.count(point, live, issued)
    if issued:
        run.record(point, month, "approved", ", ".join(f"{each.number} ({each.total} €)" for each in issued))
    elif live.state.drafted:
        run.refuse(point, f"{point.id} {month}: the draft has changed since it was shown")


def declare_current(run: Run, point: Point) -> None:
    """What waited only for the restore's sake goes on by itself."""
    for live in point.months.values():
        if live.state.drafted and not run.portfolio.needs_approval(live.state):
            run.queued.points += 1
            run.portfolio.touch(live)


def rebill(run: Run, point: Point) -> None:
    portfolio, month = run.portfolio, run.month
    if month.name not in point.state.closed:
        return
    run.queued.points += 1
    live = portfolio.activate(point, month)
    if run.command.preview:
        with contained(portfolio, point, live):
            _preview(run, point, live)
        if live.can_rest:
            portfolio.retire(point, live, keep=True)
        return
    issued = settle(portfolio, point, live, newest_tariffs=True)
    run.count(point, live, issued)
    if issued or live.state.drafted:
        run.record(point, month, "rebilled")


def _preview(run: Run, point: Point, live: LiveMonth) -> None:
    stored = live.state
    if run.portfolio.is_history(stored):
        return
    reckoning = Reckoning(run.portfolio, point, stored, newest_tariffs=True)
    try:
        rated = reckoning.rate(Force(stored.forced, stored.accepted_micro))
    except Unbillable as cause:
        run.held(point, live.month, cause.reason, str(cause))
        return
    for document, _, _ in reckoning.documents(rated):
        run.queued.documents += 1
        message = f"{point.id} {live.month}: a re-bill would change {document.customer}'s total by {document.total:+} €"
        run.answer(
            "rebill_preview",
            message,
            point=point.id,
            preview=document.model_copy(update={"load_curve": None}),
            which=document.customer,
        )


def discard(run: Run, point: Point) -> None:
    live = point.months.get(run.month.name)
    if run.month.name in point.state.closed:
        run.refuse(point, f"{point.id} {run.month} has been closed, so its readings are kept")
    elif live and live.waiting:
        run.queued.points += 1
        run.record(point, live.month, "discarded", f"{live.state.cells} readings")
        run.portfolio.retire(point, live, keep=False)
        send_news(run.portfolio, point, [live.month], point.state.followers)

"""Fills an empty partition from a backup. Any step may come again, so a restore that broke off can start over."""

from gridbill.billing.inputs.dependents import known_months, send_news
from gridbill.billing.schedule import plan_wake
from gridbill.billing.state.portfolio import Portfolio
from gridbill.stored.journal import Follow, Restore


def apply_restore(portfolio: Portfolio, record: Restore) -> None:
    head = portfolio.head
    head.now_ms = max(head.now_ms, record.at_ms)
    if not (head.restored or head.documents or portfolio.points):
        head.restored, head.restoring, head.unconfirmed = record.id, "loading", True
    if head.restored != record.id:
        return
    if (head.restoring, record.step) == ("loading", "load"):
        for key, value in record.entries:
            portfolio.store[key] = value
    elif (head.restoring, record.step) == ("loading", "open"):
        head.restoring, head.series, head.resumed_ms = "linking", record.series, head.now_ms
        _open(portfolio)
    elif (head.restoring, record.step) == ("linking", "link"):
        head.restoring = ""
        _link(portfolio)


def _open(portfolio: Portfolio) -> None:
    portfolio.load_points()
    for point in portfolio.points.values():
        for live in point.months.values():
            if live.state.drafted or live.state.held:  # The rules here may be others.
                portfolio.touch(live)
        plan_wake(portfolio, point)


def _link(portfolio: Portfolio) -> None:
    """What linked points were telling each other at the moment of the backup is not in it."""
    for point in portfolio.points.values():
        portfolio.effects.peer_messages += [Follow(name, point.id) for name in point.state.peers]
        if point.state.followers:
            send_news(portfolio, point, known_months(point), point.state.followers)

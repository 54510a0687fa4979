"""What else a change to a point reaches: its later months, and points whose bills depend on it."""

from collections.abc import Iterable

import msgspec

from gridbill.billing.schedule import plan_wake
from gridbill.billing.state.point_data import StoredPoint
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.warnings.alerting import check_alerts
from gridbill.invoicing.rater import active_imports
from gridbill.messages import Contract
from gridbill.metering.calendar import Month, month_named
from gridbill.rating.bills import looks_back
from gridbill.stored import state
from gridbill.stored.journal import Follow, PeerNews
from gridbill.stored.state import PeerState, encode, key

_UNUSED_PEER_MONTHS = 36


def known_months(point: Point, *, since: str = "") -> list[Month]:
    return [month_named(name) for name in sorted({*point.months, *point.state.closed}) if name >= since]


def rests_on_history(portfolio: Portfolio, contracts: list[Contract]) -> bool:
    try:
        return any(looks_back([contract], portfolio.rules.catalog) for contract in contracts)
    except Exception:  # Rating the months meets the same fault, and reports it.
        return True


def touch_later_months(portfolio: Portfolio, point: Point, month: Month) -> bool:
    """A trial's ratchet, a true-up or a yearly bill may rest on this month. True if one does."""
    settled = [name for name, live in point.months.items() if not live.state.pending or live.state.closure]
    later = {name for name in (*settled, *point.state.closed) if name > month.name}
    if not later or not rests_on_history(portfolio, point.contracts):
        return False
    for name in sorted(later):
        portfolio.touch(portfolio.activate(point, month_named(name)), "earlier_month")
    return True


def send_news(portfolio: Portfolio, point: Point, months: Iterable[Month], followers: Iterable[str]) -> None:
    """Versions follow the journal, so a repeated or overtaken message changes nothing."""
    data, rows = StoredPoint(portfolio, point), [row.json for row in point.state.rows]
    news: list[tuple[str | None, bytes]] = [
        (month.name, msgspec.msgpack.encode(active_imports(data.series(month)))) for month in months
    ]
    for follower in followers:
        for month, imports in news or [(None, b"")]:
            version = (portfolio.head.next_offset << 20) + len(portfolio.effects.peer_messages)
            portfolio.effects.peer_messages.append(PeerNews(follower, point.id, version, rows, month, imports))


def add_follower(portfolio: Portfolio, message: Follow) -> None:
    point = portfolio.point(message.point)
    if message.follower not in point.state.followers:
        point.state.followers.append(message.follower)
        portfolio.changed_points.add(point)
        send_news(portfolio, point, known_months(point), [message.follower])


def take_news(portfolio: Portfolio, news: PeerNews) -> None:
    point = portfolio.point(news.point)
    peer = point.state.peers.setdefault(news.peer, PeerState())
    changed: set[Month] = set()
    if news.version > peer.version:
        if peer.version < 0 or news.contracts != peer.contracts:
            changed.update(known_months(point))
        peer.version, peer.contracts = news.version, news.contracts
        portfolio.changed_points.add(point)
    if news.month and not portfolio.is_dropped(point, month := month_named(news.month)):
        known = StoredPoint(portfolio, point).peer_month(news.peer, news.month)
        if known is None or news.version > known[0]:
            portfolio.store[key(state.PEER_MONTH, point.id, news.peer, news.month)] = encode(
                (news.version, news.imports)
            )
            if known is None or known[1] != news.imports:
                changed.update({month} & set(known_months(point)))
            _forget_unused(portfolio, point, news.peer, news.month)
    for month in sorted(changed):
        live = portfolio.activate(point, month)
        portfolio.touch(live, "linked_point")
        check_alerts(portfolio, point, live)
        touch_later_months(portfolio, point, month)
    plan_wake(portfolio, point)


def _forget_unused(portfolio: Portfolio, point: Point, name: str, added: str) -> None:
    """A peer goes on writing after the link has ended. A late contract row may yet need its recent months."""
    peer = point.state.peers[name]
    if added not in peer.months:
        peer.months = sorted([*peer.months, added])
        unused = [month for month in peer.months if month not in point.months and month not in point.state.closed]
        for month in unused[:-_UNUSED_PEER_MONTHS]:
            peer.months.remove(month)
            del portfolio.store[key(state.PEER_MONTH, point.id, name, month)]
        portfolio.changed_points.add(point)

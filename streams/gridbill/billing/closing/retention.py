"""Drops closed months when their time for corrections is over. On Kafka that bounds the state."""

from contextlib import suppress
from datetime import timedelta

from gridbill.billing.state.holds import contained
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.point_data import StoredPoint, summary_of
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.contracts.terms import Unbillable
from gridbill.messages.policy import Policy
from gridbill.metering.calendar import QUARTER_MS, Month, first_quarter_of, local_time, month_of_day
from gridbill.stored import state
from gridbill.stored.state import encode, key

SUMMARY_MONTHS = 24  # the furthest that any rule looks back


def drop_time_ms(closed_ms: int, month: Month, policy: Policy, *, yearly: bool) -> int:
    """The end of the day `correctable_months` on. A yearly point's months count from their year's end."""
    day = local_time(max(closed_ms, month.plus(12 - month.number).end_ms if yearly else 0)).date()
    last = month_of_day(day).plus(policy.correctable_months)
    return first_quarter_of(last.first_day + timedelta(days=min(day.day, last.days))) * QUARTER_MS


def drop(portfolio: Portfolio, point: Point, month: Month) -> None:
    live, store = portfolio.activate(point, month), portfolio.store
    with contained(portfolio, point, live), suppress(Unbillable):
        _remember(portfolio, point, live)
    if portfolio.archives:
        point.state.archived.append(month.name)
    else:
        for document in live.state.closure.documents if live.state.closure else ():
            del store[key(state.DOCUMENT, point.id, month.name, document)]
    for peer in point.state.peers:
        del store[key(state.PEER_MONTH, point.id, peer, month.name)]
    portfolio.retire(point, live, keep=portfolio.archives)
    del point.state.closed[month.name]
    point.state.dropped_through = max(point.state.dropped_through, month.name)


def _remember(portfolio: Portfolio, point: Point, live: LiveMonth) -> None:
    data, month = StoredPoint(portfolio, point), live.month
    summaries, subperiods = data.summaries(), data.rater(live.state).so_far(month)
    if not any(each.missing for each in subperiods):
        summaries[month.name] = [summary_of(each) for each in subperiods]
        portfolio.store[key(state.SUMMARIES, point.id)] = encode(dict(sorted(summaries.items())[-SUMMARY_MONTHS:]))

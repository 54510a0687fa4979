"""Keeps a month from being billed, and a fault in one point from stopping the others."""

from collections.abc import Iterator
from contextlib import contextmanager

from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.messages.notice import HoldReason
from gridbill.stored.store import StoreError


def hold(portfolio: Portfolio, point: Point, live: LiveMonth, reason: HoldReason, message: str) -> None:
    stored = live.state
    if stored.held is None or stored.held[0] != reason:
        stored.holds += 1
        portfolio.notify(
            "month_held", point, f"held: {message}", once_per=stored.holds, month=live.month, reason=reason
        )
    stored.held = (reason, message)
    portfolio.changed_months.add(live)


@contextmanager
def contained(portfolio: Portfolio, point: Point, live: LiveMonth) -> Iterator[None]:
    """A fault in rating one point holds that point's month, and nothing else."""
    try:
        yield
    except (StoreError, MemoryError):
        raise
    except Exception as error:
        if live.state.held is None or live.state.held[0] != "error":
            portfolio.effects.faults.append((point.id, error))
        hold(portfolio, point, live, "error", f"rating failed with {type(error).__name__}: {error}")

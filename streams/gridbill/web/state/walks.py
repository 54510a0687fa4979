"""Walks all of a partition's points for the site's list, in slices, so that alerts pass between them."""

import asyncio
import heapq
import time
from collections.abc import Callable

from gridbill import clock
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.metering.calendar import Month
from gridbill.web.state.listing import BATCH, Ranking, Survey, gathered, ranking_of
from gridbill.web.state.summary import Entry, MonthReader, entries_of
from gridbill.web.worker import Worker, portfolio_of

SLICE_S = 0.008
_PAUSE_S = 0.002


async def survey(worker: Worker, turn: asyncio.Lock, number: int) -> Survey:
    found = Survey()

    def visit(_: Portfolio, point: Point) -> None:
        found.months.update(point.state.closed)
        for name, live in point.months.items():
            if live.waiting and live.state.cells:
                found.waiting.append((name, point.id, live.state.cells))
            elif live.state.cells:
                found.months.add(name)
            if live.state.held:
                found.held.append((name, point.id, *live.state.held))

    await _walk(worker, turn, number, visit)
    found.held.sort()
    found.waiting.sort()
    return found


async def rank(worker: Worker, turn: asyncio.Lock, number: int, month: Month) -> Ranking:
    began_ms, reader = clock.now_ms(), MonthReader(month)
    runs: list[list[Entry]] = [[]]  # Short, so that no one sort holds up the loop.

    def visit(portfolio: Portfolio, point: Point) -> None:
        if point.state.rows and not portfolio.is_dropped(point, month):
            runs[-1].extend(entries_of(portfolio, point, reader.read(portfolio, point)))
            if len(runs[-1]) >= BATCH:
                runs[-1].sort()
                runs.append([])

    await _walk(worker, turn, number, visit)
    runs[-1].sort()
    return ranking_of(await gathered(heapq.merge(*runs)), began_ms)


async def _walk(worker: Worker, turn: asyncio.Lock, number: int, visit: Callable[[Portfolio, Point], None]) -> None:
    """All walks share `turn`, so that a record never waits behind more than one slice."""
    portfolio = portfolio_of(worker, number)
    names = list(portfolio.points)
    while names:
        async with turn:
            portfolio = portfolio_of(worker, number)
            until_s = time.monotonic() + SLICE_S
            while names:
                # A partition that went back to its checkpoint meanwhile may have lost a new point.
                if point := portfolio.points.get(names.pop()):
                    visit(portfolio, point)
                if time.monotonic() >= until_s:
                    break
            await asyncio.sleep(_PAUSE_S)

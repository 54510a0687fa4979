"""Questions to a home, with their replies read."""

import asyncio
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TypeVar

import msgspec

from gridbill import clock
from gridbill.billing.state.replies import MonthCells, PartitionFacts, PointMonths, PointRows, Standing
from gridbill.home.protocol import DEFAULT_WAIT_S, Home
from gridbill.invoicing.numbers import last_issue_day
from gridbill.messages.command import MAX_NAMED_POINTS, Question
from gridbill.messages.status import Action, Draft, MonthStatus, PointStatus, Stage
from gridbill.metering.calendar import QUARTER_MS, month_named, month_of

_T = TypeVar("_T")
_STATUSES_PER_MONTH_SENT = 6
_URGENCY: tuple[Stage, ...] = ("held", "waiting", "missing", "draft", "open", "issued", "nothing_due", "history")


@dataclass(frozen=True)
class Questions:
    """Where `points` is empty, it is about every point."""

    home: Home
    wait_s: float = DEFAULT_WAIT_S

    async def partitions(self) -> list[PartitionFacts]:
        return await self._packed(Question(about="home"), PartitionFacts)

    async def contracts(self, points: Sequence[str] = ()) -> list[PointRows]:
        found = await self._packed(Question(about="contracts", points=tuple(points)), PointRows)
        return sorted(found, key=lambda each: each.point)

    async def readings(self, months: Sequence[str], points: Sequence[str] = ()) -> list[bytes]:
        """Still packed, as they may be millions: read each with `month_cells`."""
        return await self.home.ask(Question(about="readings", months=tuple(months), points=tuple(points)), self.wait_s)

    async def documents(self, months: Collection[str], points: Collection[str] = ()) -> list[bytes]:
        """The issued ones, as they are stored."""
        return await self.home.ask(Question(about="documents", months=tuple(months), points=tuple(points)), self.wait_s)

    async def standings(self, months: Collection[str], points: Collection[str] = ()) -> list[Standing]:
        return await self._packed(Question(about="standing", months=tuple(months), points=tuple(points)), Standing)

    async def actions(self, points: Sequence[str] = ()) -> list[Action]:
        found = await self.home.ask(Question(about="actions", points=tuple(points)), self.wait_s)
        return sorted(map(Action.model_validate_json, found), key=lambda each: each.at)

    async def drafts(self, months: Sequence[str] = (), points: Sequence[str] = ()) -> list[Draft]:
        """Those that deserve a look come first."""
        found = await self.home.ask(Question(about="drafts", months=tuple(months), points=tuple(points)), self.wait_s)
        return sorted(
            map(Draft.model_validate_json, found),
            key=lambda each: (-len(each.concerns), each.document.period.last_day, each.document.point),
        )

    async def status(self, month: str | None = None) -> MonthStatus:
        """With no `month`: the latest that has ended and has readings."""
        now = month_of(clock.now_ms() // QUARTER_MS)
        # A page asks this in a worker. Where a call holds its loop, take a few points at a time; where a call is slow
        # but lets the loop go on, take them all, and as early as the month is known.
        size, asking = (
            _STATUSES_PER_MONTH_SENT * self.home.months_per_call,
            self._packed(Question(about="months"), PointMonths),
        )
        at_once, found = size > MAX_NAMED_POINTS, None
        if month and at_once:
            by_point, found = await asyncio.gather(asking, self._statuses(month))
        else:
            by_point = await asking
        known = {name for each in by_point for name in each.known}
        ended = {name for name in known if name < now.name}
        chosen = month_named(month or max(ended or known, default=now.plus(-1).name))
        if found is None:
            names = [each.point for each in by_point]
            portions = [[]] if at_once else [names[start : start + size] for start in range(0, len(names), size)]
            found = [each for some in portions for each in await self._statuses(chosen.name, some)]
        points = sorted(found, key=_most_urgent_first)
        return MonthStatus(
            month=chosen.name,
            ended=chosen < now,
            issue_by=last_issue_day(chosen.last_day),
            counts=Counter(each.stage for each in points),
            other_months=sorted({name for each in by_point for name in each.unfinished} - {chosen.name}),
            months=sorted({*known, chosen.name}),
            unconfirmed=any(each.unconfirmed for each in by_point),
            warnings=sorted(warning for each in by_point for warning in each.warnings),
            points=points,
        )

    async def point_status(self, month: str, point: str) -> PointStatus | None:
        return next(iter(await self._statuses(month, [point])), None)

    async def _statuses(self, month: str, points: Sequence[str] = ()) -> list[PointStatus]:
        found = []
        for body in await self.home.ask(Question(about="status", months=(month,), points=tuple(points)), self.wait_s):
            found.append(PointStatus.model_validate_json(body))
            await asyncio.sleep(0)
        return found

    async def _packed(self, question: Question, kind: type[_T]) -> list[_T]:
        return [msgspec.msgpack.decode(body, type=kind) for body in await self.home.ask(question, self.wait_s)]


def month_cells(body: bytes) -> MonthCells:
    return msgspec.msgpack.decode(body, type=MonthCells)


def _most_urgent_first(status: PointStatus) -> tuple[int, int, str]:
    return _URGENCY.index(status.stage), -sum(len(each.concerns) for each in status.drafts), status.point

"""The whole installation as one worker sees it: each question goes to whoever owns the partition."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

import aiohttp
import msgspec
from pydantic import ValidationError

from gridbill import clock
from gridbill.messages import Alert, Reject
from gridbill.messages.party import Recipients
from gridbill.metering.calendar import local_time
from gridbill.stored.journal import partition_of
from gridbill.web.problems import NotFoundError, UnavailableError
from gridbill.web.state import listing
from gridbill.web.state.cache import Cache
from gridbill.web.state.local import (
    AboutPoint,
    AskDocument,
    AskPoint,
    AskRanking,
    AskReadings,
    AskSurvey,
    Local,
    Question,
)
from gridbill.web.state.point import default_month
from gridbill.web.state.summary import completeness_percent, euros
from gridbill.web.views import HeldMonth, Overview, PointMonth, RecentReject, Rejects, SiteQuery, WaitingMonth
from gridbill.web.words import state as words
from gridbill.web.worker import Stamped, Worker

PEER_PATH = "/internal/answer"
_PEER_TIMEOUT = aiohttp.ClientTimeout(total=20, sock_connect=2)
_TOPIC_WAIT_S = 3
_T = TypeVar("_T")
_M = TypeVar("_M", Alert, Reject)
log = logging.getLogger(__name__)


class Installation:
    def __init__(self, worker: Worker, token: str | None) -> None:
        self.local = Local(worker)
        self._worker = worker
        self._topics: Cache[list[Stamped]] = Cache()
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._session = aiohttp.ClientSession(headers=headers, timeout=_PEER_TIMEOUT)
        self._unreachable: set[str] = set()

    async def close(self) -> None:
        self.local.close()
        self._topics.close()
        await self._session.close()

    async def overview(self, query: SiteQuery) -> Overview:
        sought, everything = listing.search_words(query.q), list(range(self._partition_count()))
        surveys, answered = await self._ask_all(everything, lambda some: AskSurvey(some, sought), listing.read_survey)
        survey = listing.joined_surveys(surveys)
        month = query.month or default_month(list(survey.months), clock.now_ms())
        count = query.page * query.per_page
        parts, answered = await self._ask_all(
            answered, lambda some: AskRanking(some, sought, month, count), listing.read_ranking
        )
        ranking = await listing.joined_rankings(parts, count)
        return Overview(
            month=month,
            months=sorted({month, *survey.months}),
            as_of=local_time(ranking.as_of_ms),
            unavailable_partitions=sorted(set(everything) - set(answered)),
            partitions=len(everything),
            total=ranking.total,
            with_alerts=ranking.with_alerts,
            penalties_eur=euros(ranking.penalty_cents),
            completeness_percent=completeness_percent(ranking.received, ranking.due),
            points=[entry.summary() for entry in ranking.entries[count - query.per_page :]],
            held_total=survey.held_total,
            held=[HeldMonth(month=m, point=p, reason=reason, message=text) for m, p, reason, text in survey.held],
            waiting_total=survey.waiting_total,
            waiting=[WaitingMonth(month=m, point=p, readings=readings) for m, p, readings in survey.waiting],
        )

    async def point(self, question: AskPoint) -> PointMonth:
        view = PointMonth.model_validate_json(await self._ask_owner(question))
        try:
            alerts = await self._recent(question.point, partial(self._worker.recent_alerts, question.point), Alert)
        except UnavailableError:
            return view
        own = [
            alert.model_copy(update={"recipients": Recipients()})
            for _, alert in alerts
            if (alert.point, alert.customer, alert.month) == (view.point, view.customer, view.month)
        ]
        return view.model_copy(update={"alerts": own})

    async def document(self, question: AskDocument) -> bytes:
        return await self._ask_owner(question)

    async def readings(self, question: AskReadings) -> bytes:
        return await self._ask_owner(question)

    async def rejects(self) -> Rejects:
        found = await self._recent(None, self._worker.recent_rejects, Reject)
        return Rejects(rejects=[RecentReject(**dict(reject), rejected_at=local_time(at_ms)) for at_ms, reject in found])

    async def _recent(
        self, key: str | None, read: Callable[[], Awaitable[list[Stamped]]], model: type[_M]
    ) -> list[tuple[int, _M]]:
        """Newest first, each id once."""
        try:
            records = await asyncio.wait_for(self._topics.get(key, read), _TOPIC_WAIT_S)
        except TimeoutError:
            raise UnavailableError(words.KAFKA_SLOW()) from None
        found: dict[str, tuple[int, _M]] = {}
        for at_ms, value in records:
            try:
                message = model.model_validate_json(value)
            except ValidationError:
                continue  # Anyone may have written to the topic.
            found.setdefault(message.id, (at_ms, message))
        return list(reversed(found.values()))

    def _partition_count(self) -> int:
        if not self._worker.partition_count:
            raise UnavailableError(words.CONNECTING())
        return self._worker.partition_count

    async def _ask_owner(self, question: AboutPoint) -> bytes:
        number = partition_of(question.point, self._partition_count())
        return await self._ask(self._owners([number]).popitem()[0], question)

    async def _ask_all(
        self, numbers: list[int], question: Callable[[list[int]], Question], read: Callable[[bytes], Awaitable[_T]]
    ) -> tuple[list[_T], list[int]]:
        """The answers that came, and the partitions that they cover."""
        answers: list[_T] = []
        answered: list[int] = []

        async def ask(owner: str | None, some: list[int]) -> None:
            # A worker of another release, during an upgrade, may answer in another form.
            with suppress(UnavailableError, msgspec.DecodeError):
                answers.append(await read(await self._ask(owner, question(some))))
                answered.extend(some)

        await asyncio.gather(*(ask(owner, some) for owner, some in self._owners(numbers).items()))
        return answers, answered

    def _owners(self, numbers: list[int]) -> dict[str | None, list[int]]:
        """By URL: None stands for this worker, and the empty URL for nobody."""
        here, elsewhere = self._worker.partitions, self._worker.owners()
        grouped: dict[str | None, list[int]] = defaultdict(list)
        for number in numbers:
            grouped[None if number in here else elsewhere.get(number, "")].append(number)
        return grouped

    async def _ask(self, owner: str | None, question: Question) -> bytes:
        if owner is None:
            return await self.local.answer(question)
        if not owner:
            raise UnavailableError(words.SHARING_OUT())
        try:
            body = msgspec.json.encode(question)
            async with self._session.post(owner + PEER_PATH, data=body, allow_redirects=False) as reply:
                if reply.status in (NotFoundError.status, UnavailableError.status):
                    kind = NotFoundError if reply.status == NotFoundError.status else UnavailableError
                    raise kind((await reply.json())["error"])
                reply.raise_for_status()
                self._unreachable.discard(owner)
                return await reply.read()
        except (aiohttp.ClientError, TimeoutError) as error:
            if owner not in self._unreachable:
                self._unreachable.add(owner)
                # Never the error's repr: it holds the request's headers, and so the token.
                cause = str(error) or "no answer in time"
                log.warning("pages: cannot ask the worker at %s (%s); check web.worker_url and web.token", owner, cause)
            raise UnavailableError(words.WORKER_SILENT()) from None

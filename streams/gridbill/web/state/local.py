"""Answers from this worker's own partitions, the same whether it asks itself or another worker does."""

import asyncio
from functools import partial
from typing import TypeAlias

import msgspec

from gridbill.metering.calendar import month_named
from gridbill.stored.journal import partition_of
from gridbill.web.problems import NotFoundError, UnavailableError
from gridbill.web.state import listing, walks
from gridbill.web.state.cache import Cache
from gridbill.web.state.documents import issued_documents
from gridbill.web.state.point import point_month, point_readings
from gridbill.web.words.state import MOVING, NO_DOCUMENT
from gridbill.web.worker import Worker, portfolio_of

# A walk is followed by a rest nine times as long, however many people look.
_REST_FACTOR = 9


class _Question(msgspec.Struct, tag=True):
    pass


class AskSurvey(_Question):
    partitions: list[int]
    words: list[str]


class AskRanking(_Question):
    partitions: list[int]
    words: list[str]
    month: str
    count: int


class AskPoint(_Question):
    point: str
    month: str | None
    customer: str | None
    private: bool
    last_month: str | None = None


class AskDocument(_Question):
    point: str
    document_id: str
    month: str | None
    customer: str | None
    last_month: str | None = None  # of a link: later months are not its holder's to see


class AskReadings(_Question):
    point: str
    month: str | None
    customer: str | None


AboutPoint: TypeAlias = AskPoint | AskDocument | AskReadings
Question: TypeAlias = AskSurvey | AskRanking | AboutPoint


class Local:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._turn = asyncio.Lock()
        self._surveys: Cache[listing.Survey] = Cache(_REST_FACTOR)
        self._rankings: Cache[listing.Ranking] = Cache(_REST_FACTOR)

    async def answer(self, question: Question) -> bytes:
        """Raises UnavailableError unless every partition in question is here."""
        if isinstance(question, AboutPoint):
            return self._about_point(question)
        worker, numbers, words = self._worker, question.partitions, question.words
        if not worker.partitions.keys() >= set(numbers):
            raise UnavailableError(MOVING())
        if isinstance(question, AskSurvey):
            surveys = await asyncio.gather(
                *(self._surveys.get(n, partial(walks.survey, worker, self._turn, n)) for n in numbers)
            )
            return msgspec.json.encode(listing.joined_surveys([each.matching(words) for each in surveys]))
        month = month_named(question.month)
        rankings = await asyncio.gather(
            *(self._rankings.get((n, month), partial(walks.rank, worker, self._turn, n, month)) for n in numbers)
        )
        found = [await listing.searched(each, words) for each in rankings]
        return await listing.ranking_as_lines(await listing.joined_rankings(found, question.count))

    def close(self) -> None:
        self._surveys.close()
        self._rankings.close()

    def _about_point(self, question: AboutPoint) -> bytes:
        point, month, customer = question.point, question.month, question.customer
        portfolio = portfolio_of(self._worker, partition_of(point, self._worker.partition_count or 1))
        if isinstance(question, AskReadings):
            return msgspec.msgpack.encode(point_readings(portfolio, point, month, customer))
        if isinstance(question, AskPoint):
            last_month = question.last_month or month if question.private else None
            return point_month(portfolio, point, month, customer, last_month).to_json()
        for document, json in issued_documents(portfolio, point, customer, month, question.last_month or month):
            if document.id == question.document_id:
                return json
        raise NotFoundError(NO_DOCUMENT())

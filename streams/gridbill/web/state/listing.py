"""The parts of the site's list: how they are searched, joined, and passed between workers."""

import asyncio
import heapq
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice

import msgspec

from gridbill import clock
from gridbill.messages.notice import HoldReason
from gridbill.web.state.summary import Entry

_LISTED = 100
BATCH = 2000  # entries that are sorted, merged or coded without a pause
_ACCENTS = re.compile("[\u0300-\u036f]")


class Survey(msgspec.Struct):
    """What does not depend on the month shown."""

    months: set[str] = set()  # with readings
    held: list[tuple[str, str, HoldReason, str]] = []  # month, point, reason, message
    waiting: list[tuple[str, str, int]] = []  # month, point, readings
    held_total: int = 0
    waiting_total: int = 0

    def matching(self, words: Sequence[str]) -> "Survey":
        held = [each for each in self.held if has_all(each[1], words)] if words else self.held
        waiting = [each for each in self.waiting if has_all(each[1], words)] if words else self.waiting
        return Survey(self.months, held[:_LISTED], waiting[:_LISTED], len(held), len(waiting))


class Ranking(msgspec.Struct):
    """The worst entries in order, and sums over all of them."""

    entries: list[Entry]
    as_of_ms: int
    total: int
    with_alerts: int
    penalty_cents: int
    received: int
    due: int


def ranking_of(entries: list[Entry], as_of_ms: int) -> Ranking:
    ranking = Ranking(entries, as_of_ms, len(entries), 0, 0, 0, 0)
    for entry in entries:
        ranking.with_alerts += bool(entry.alerts)
        ranking.penalty_cents -= entry.minus_penalty_cents
        ranking.received += entry.received
        ranking.due += entry.due
    return ranking


def joined_surveys(parts: Sequence[Survey]) -> Survey:
    return Survey(
        months={month for part in parts for month in part.months},
        held=sorted(each for part in parts for each in part.held)[:_LISTED],
        waiting=sorted(each for part in parts for each in part.waiting)[:_LISTED],
        held_total=sum(part.held_total for part in parts),
        waiting_total=sum(part.waiting_total for part in parts),
    )


async def joined_rankings(parts: Sequence[Ranking], count: int) -> Ranking:
    return Ranking(
        entries=await gathered(islice(heapq.merge(*(part.entries for part in parts)), count)),
        as_of_ms=min((part.as_of_ms for part in parts), default=clock.now_ms()),
        total=sum(part.total for part in parts),
        with_alerts=sum(part.with_alerts for part in parts),
        penalty_cents=sum(part.penalty_cents for part in parts),
        received=sum(part.received for part in parts),
        due=sum(part.due for part in parts),
    )


async def ranking_as_lines(ranking: Ranking) -> bytes:
    """The sums, then the entries in batches: the last page of a large site needs them all."""
    lines = [msgspec.json.encode(msgspec.structs.replace(ranking, entries=[]))]
    for start in range(0, len(ranking.entries), BATCH):
        lines.append(msgspec.json.encode(ranking.entries[start : start + BATCH]))
        await asyncio.sleep(0)
    return b"\n".join(lines)


async def read_ranking(lines: bytes) -> Ranking:
    head, *batches = lines.split(b"\n")
    ranking = msgspec.json.decode(head, type=Ranking)
    for batch in batches:
        ranking.entries += msgspec.json.decode(batch, type=list[Entry])
        await asyncio.sleep(0)
    return ranking


async def read_survey(json: bytes) -> Survey:
    return msgspec.json.decode(json, type=Survey)


async def searched(ranking: Ranking, words: Sequence[str]) -> Ranking:
    if not words:
        return ranking
    hits = (
        each if has_all(f"{each.point} {each.customer} {each.name or ''}", words) else None for each in ranking.entries
    )
    return ranking_of(await gathered(hits), ranking.as_of_ms)


def search_words(text: str) -> list[str]:
    return _folded(text).split()


def _folded(text: str) -> str:
    """So that `pila` finds `Píla`."""
    return (text if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text))).casefold()


def has_all(text: str, words: Sequence[str]) -> bool:
    return all(map(_folded(text).__contains__, words))


async def gathered(entries: Iterable[Entry | None]) -> list[Entry]:
    """All but the Nones, with pauses for other work."""
    found: list[Entry] = []
    source = iter(entries)
    while batch := list(islice(source, BATCH)):
        found += filter(None, batch)
        await asyncio.sleep(0)
    return found

"""Asks the home for what a message needs at the moment of sending.

On Kafka an answer takes a second or two, so each question also covers the messages that are next in line.
"""

import asyncio
import logging
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice

from gridbill import clock
from gridbill.billing.state.replies import Standing
from gridbill.errors import UserError
from gridbill.home.questions import Questions
from gridbill.messages import Alert, Invoice
from gridbill.notify.channels.channel import Undelivered
from gridbill.notify.delivery import Delivery

_ASKED_AHEAD = 50
_FRESH_MS = 2000
_AFTER_SILENCE_MS = 30_000
log = logging.getLogger(__name__)


class Lookups:
    def __init__(self, questions: Questions, pending: Callable[[], Iterable[Delivery]]) -> None:
        self._questions = questions
        self._pending = pending
        self._asking = asyncio.Lock()
        self._standings: dict[str, Standing | None] = {}  # by delivery
        self._fresh_until_ms = self._silent_until_ms = 0
        self._documents: dict[str, bytes] = {}

    async def standing(self, batch: Sequence[Delivery]) -> Standing | None:
        """None if the home does not say: an alert is worth sending with its own figures."""
        last = batch[-1]
        if not _follows_the_month(last):
            return None
        async with self._asking:
            if last.id not in self._standings or clock.now_ms() > self._fresh_until_ms:
                ahead = islice(filter(_follows_the_month, self._pending()), _ASKED_AHEAD)
                alerts = {each.id: Alert.model_validate_json(each.message) for each in (last, *ahead)}
                found = {(each.point, each.customer, each.month): each for each in await self._ask(alerts.values())}
                self._standings = {name: found.get((a.point, a.customer, a.month)) for name, a in alerts.items()}
                self._fresh_until_ms = clock.now_ms() + _FRESH_MS
            return self._standings[last.id]

    async def documents(self, delivery: Delivery) -> list[Invoice]:
        if any(each.id not in self._documents for each in delivery.documents):
            ahead = islice(chain.from_iterable(each.documents for each in self._pending()), _ASKED_AHEAD)
            wanted = [*delivery.documents, *ahead]
            try:
                found = await self._questions.documents(
                    {each.month for each in wanted}, {each.point for each in wanted}
                )
            except UserError as error:
                raise Undelivered(f"its documents cannot be read: {error}") from None
            self._documents = {Invoice.model_validate_json(json).id: json for json in found}
        if missing := [each.number for each in delivery.documents if each.id not in self._documents]:
            raise Undelivered(f"{', '.join(missing)}: no longer stored", final=True)
        return [Invoice.model_validate_json(self._documents[each.id]) for each in delivery.documents]

    async def _ask(self, alerts: Iterable[Alert]) -> list[Standing]:
        if clock.now_ms() < self._silent_until_ms:
            return []
        months, points = zip(*((each.month, each.point) for each in alerts), strict=True)
        try:
            if await self._questions.home.is_answering():
                return await self._questions.standings(set(months), set(points))
        except Exception as error:
            log.warning("alerts go with the figures that they were raised with: %s", error)
        self._silent_until_ms = clock.now_ms() + _AFTER_SILENCE_MS
        return []


def _follows_the_month(delivery: Delivery) -> bool:
    return delivery.source == "alert" and not (delivery.for_operator or delivery.for_program or delivery.expires_ms)

"""One attempt at a batch of deliveries, and what it makes of them."""

import logging
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from gridbill import clock
from gridbill.errors import UserError
from gridbill.metering.calendar import QUARTER_MS
from gridbill.notify.channels.channel import Channel, Fault, Refused, TooLarge, Undelivered
from gridbill.notify.delivery import ChannelName, Delivery, digest
from gridbill.notify.letters.letter import Letter
from gridbill.notify.sending.backlog import Backlog
from gridbill.notify.sending.composer import Composer, Split
from gridbill.notify.sending.counts import Counts
from gridbill.notify.sending.retry import Pause, after_failure, held_up
from gridbill.settings.notify import Notify

# What is ready to go, or why nothing will: None if it has been overtaken.
Prepared = Letter | Undelivered | Split | None
# A controller that has shed load is told to restore it, though the quarter-hour is over.
CLEARED_GRACE_MS = 4 * QUARTER_MS
log = logging.getLogger(__name__)


class Attempts:
    def __init__(
        self,
        notify: Notify,
        channels: Mapping[ChannelName, Channel],
        composer: Composer,
        backlog: Backlog,
        counts: Counts,
    ) -> None:
        self._notify = notify
        self._channels = channels
        self._composer = composer
        self._backlog = backlog
        self._counts = counts
        self.pause = Pause(notify)
        self.under_way: set[str] = set()

    def lapses_ms(self, batch: Sequence[Delivery]) -> float:
        last = batch[-1]
        owed = last.expires_ms and self._backlog.was_warned(last) and getattr(last.news, "state", "") == "cleared"
        return last.expires_ms + CLEARED_GRACE_MS if owed else last.expires_ms or float("inf")

    def on_arrival(self, delivery: Delivery) -> Delivery:
        """Mail that comes during a pause shows why it waits."""
        fault = self.pause.fault if delivery.channel == "email" else None
        return replace(delivery, error=str(fault), fault=True) if fault else delivery

    async def prepare(self, batch: Sequence[Delivery]) -> Prepared:
        if clock.now_ms() >= self.lapses_ms(batch):
            return None
        if batch[0].channel not in self._channels:
            return Undelivered(f"{batch[0].channel} is not configured on the active notifier")
        try:
            return await self._composer.letter(batch)
        except (Undelivered, Split) as obstacle:
            return obstacle
        except UserError as error:
            return Undelivered(str(error))
        except Exception as error:
            return _unexpected(error)

    async def make(self, batch: Sequence[Delivery], prepared: Prepared) -> list[Delivery]:
        """The deliveries that have changed by it."""
        first = batch[0]
        if prepared is None or clock.now_ms() >= self.lapses_ms(batch):
            self._counts.add(first.channel, "skipped", len(batch))
            return [each.finished(clock.now_ms(), "overtaken") for each in batch]
        if not isinstance(prepared, Letter):
            return self._hindered(batch, prepared)
        failure = await self._send(batch, prepared)
        server_works = first.channel == "email" and (failure is None or isinstance(failure, Refused))
        recovered = self._end_pause(batch) if server_works else []
        if failure:
            return [*self._hindered(batch, failure), *recovered]
        self._counts.add(first.channel, "sent", len(batch))
        return [*(each.finished(clock.now_ms(), note=prepared.left_out) for each in batch), *recovered]

    async def _send(self, batch: Sequence[Delivery], letter: Letter) -> Undelivered | None:
        ids = {each.id for each in batch}
        self.under_way |= ids
        try:
            await self._channels[batch[0].channel].send(batch, letter)
        except Undelivered as failure:
            return failure
        except Exception as error:
            return _unexpected(error)
        finally:
            self.under_way -= ids
        return None

    def _hindered(self, batch: Sequence[Delivery], failure: Undelivered | Split) -> list[Delivery]:
        first, now_ms = batch[0], clock.now_ms()
        # The operator may have dismissed or resent one meanwhile.
        batch = [each for each in batch if self._backlog.known.get(each.id) is each]
        if isinstance(failure, TooLarge) and len(first.documents) > 1:
            failure = Split([each.id for each in first.documents[: len(first.documents) // 2]])
        if isinstance(failure, Split):
            return _parts(first, failure) if batch else []
        tried = [after_failure(each, failure, self._notify, now_ms) for each in batch]
        if isinstance(failure, Fault):
            tried = self._begin_pause(tried, failure, now_ms)
        elif any(each.state == "failed" for each in tried):
            log.error("%s to %s failed: %s. See `gridbill notify failures`.", first.channel, first.to, failure)
        elif str(failure) != first.error:
            log.warning("%s to %s will be tried again: %s", first.channel, first.to, failure)
        for each in tried:
            self._counts.add(each.channel, "failed" if each.state == "failed" else "retried")
        return tried

    def _begin_pause(self, tried: list[Delivery], fault: Fault, now_ms: int) -> list[Delivery]:
        if not self.pause.fault:
            log.error("no mail goes out, and all of it waits: %s. See `gridbill notify failures`.", fault)
        self.pause.extend(fault, now_ms)
        self._counts.mail_fault.set(1)
        # Another goes first next time, in case the refusal was about this recipient after all.
        tried = [replace(each, due_ms=max(each.due_ms, self.pause.until_ms + 50)) for each in tried]
        others = [(each, held_up(each, fault, self._notify, now_ms)) for each in self._idle_mail(tried)]
        return tried + [new for old, new in others if not old.error or new.state == "failed"]

    def _end_pause(self, batch: Sequence[Delivery]) -> list[Delivery]:
        if not (self.pause.fault or batch[0].fault):
            return []
        log.info("the mail server takes mail again")
        self.pause.end()
        self._counts.mail_fault.set(0)
        return [
            replace(each, error="", fault=False) for each in self._idle_mail(batch) if each.fault and not each.attempts
        ]

    def _idle_mail(self, besides: Sequence[Delivery]) -> list[Delivery]:
        busy = self.under_way | {each.id for each in besides}
        return [each for each in self._backlog.pending() if each.channel == "email" and each.id not in busy]


def _parts(delivery: Delivery, split: Split) -> list[Delivery]:
    """In this order, so that a crash between the two leaves documents unmailed rather than in both."""
    kept = tuple(each for each in delivery.documents if each.id in split.kept_ids)
    rest = tuple(each for each in delivery.documents if each.id not in split.kept_ids)
    rest_id = digest(delivery.id, str(delivery.queued_ms), *(each.id for each in rest))
    return [replace(delivery, documents=kept), replace(delivery, id=rest_id, documents=rest)]


def _unexpected(error: Exception) -> Undelivered:
    """One message must not stop the rest. The error's text could quote a secret."""
    return Undelivered(f"unexpected {type(error).__name__} while sending", final=True)

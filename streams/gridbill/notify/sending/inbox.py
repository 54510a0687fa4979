"""Turns alerts and notices into deliveries."""

import logging

from pydantic import ValidationError

from gridbill.messages.alert import Alert
from gridbill.messages.base import explain
from gridbill.messages.notice import Notice
from gridbill.metering.calendar import DAY_MS
from gridbill.notify.delivery import ChannelName, Delivery
from gridbill.notify.routing import deliveries_for, is_history
from gridbill.notify.sending.attempts import CLEARED_GRACE_MS
from gridbill.notify.sending.counts import Counts
from gridbill.settings.model import Settings

# Switching notifications on must not send the whole month's alerts that the topic still holds.
_BEFORE_FIRST_START_MS = 3 * DAY_MS
log = logging.getLogger(__name__)


def memory_ms(settings: Settings) -> int:
    """How long a delivery is remembered: longer than the topics keep anything that could repeat it."""
    return (max(settings.retention_days, 30) + 7) * DAY_MS


def _is_long_over(delivery: Delivery, now_ms: int) -> bool:
    """Spares the ledger the forecasts of old samples. Those of the last hour are judged as they are sent."""
    return 0 < delivery.expires_ms <= now_ms - CLEARED_GRACE_MS


class Inbox:
    def __init__(self, settings: Settings, counts: Counts, first_start_ms: int) -> None:
        self._settings = settings
        self._counts = counts
        self._first_start_ms = first_start_ms
        self._configured = {"email": settings.notify.sends_email, "webhook": settings.notify.sends_webhooks}
        self._warned: set[ChannelName] = set()

    def deliveries(self, model: type[Alert | Notice], value: bytes, place: str, now_ms: int) -> list[Delivery]:
        try:
            news = model.model_validate_json(value)
            wanted = deliveries_for(news, self._settings, now_ms)
            oldest_ms = max(self._first_start_ms - _BEFORE_FIRST_START_MS, now_ms - memory_ms(self._settings))
            too_old = is_history(news, self._settings) or news.issued_at.timestamp() * 1000 < oldest_ms
        except (ValueError, TypeError, OverflowError) as error:
            cause = explain(error) if isinstance(error, ValidationError) else error
            log.warning("%s cannot be read, so nobody is told of it: %s", place, cause)
            return []
        kept = []
        for delivery in wanted:
            if too_old or _is_long_over(delivery, now_ms) or not self._can_send(delivery.channel):
                self._counts.add(delivery.channel, "skipped")
            else:
                kept.append(delivery)
        return kept

    def _can_send(self, channel: ChannelName) -> bool:
        if not self._configured[channel] and channel not in self._warned:
            self._warned.add(channel)
            setting = "smtp_host" if channel == "email" else "webhook_secret"
            log.warning("%s recipients are skipped, because notify.%s is not set", channel, setting)
        return self._configured[channel]

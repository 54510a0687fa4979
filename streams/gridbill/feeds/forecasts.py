"""Publishes forecasts to MQTT while they can still be acted on."""

import asyncio
import logging
import re
from contextlib import aclosing, suppress

import aiomqtt
from pydantic import ValidationError

from gridbill import clock
from gridbill.errors import UserError
from gridbill.home.protocol import Home
from gridbill.messages import Alert
from gridbill.metering.calendar import QUARTER_MS

_RETRY_S = 2
_FOLLOW_ANEW_S = 86_400  # Following remembers every id that it has seen.
log = logging.getLogger(__name__)


def _is_stale(alert: Alert) -> bool:
    """An all-clear may come just after its quarter-hour, and a controller needs it to restore its load."""
    return clock.now_ms() >= alert.at.timestamp() * 1000 + QUARTER_MS * (2 if alert.state == "cleared" else 1)


class Forecasts:
    def __init__(self, home: Home, topic: str | None) -> None:
        self._home = home
        self._topic = topic or ""
        self._unsent: dict[str, Alert] = {}
        self._sent: dict[str, Alert] = {}
        self._news = asyncio.Event()

    async def gather(self) -> None:
        """For ever, whether or not the broker is there."""
        if not self._topic:
            await asyncio.Future()
        while True:
            try:
                async with (
                    asyncio.timeout(_FOLLOW_ANEW_S),
                    aclosing(self._home.follow("alerts", to_end=False)) as found,
                ):
                    async for json in found:
                        if b"overrun_forecast" in json:
                            self._note(json)
            except (UserError, OSError) as error:
                log.debug("MQTT: the alerts are read anew: %r", error)
                await asyncio.sleep(_RETRY_S)

    def _note(self, json: bytes) -> None:
        with suppress(ValidationError):  # Anyone may have written to the topic.
            alert = Alert.model_validate_json(json)
            if alert.kind == "overrun_forecast" and alert.id not in self._sent and not _is_stale(alert):
                for kept in (self._unsent, self._sent):
                    while kept and _is_stale(oldest := next(iter(kept.values()))):
                        del kept[oldest.id]
                self._unsent[alert.id] = alert
                self._news.set()

    async def publish_to(self, client: aiomqtt.Client) -> None:
        """Ends only by raising."""
        while True:
            self._news.clear()
            for alert in list(self._unsent.values()):
                if not _is_stale(alert):
                    topic = self._topic.replace("{point}", re.sub("[+#/]", "_", alert.point))
                    await client.publish(topic, alert.model_dump_json(exclude={"recipients"}), qos=1)
                self._sent[alert.id] = self._unsent.pop(alert.id, alert)
            await self._news.wait()

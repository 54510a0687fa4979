"""A worker's link to the MQTT broker. One worker holds it at a time, in a session that the broker keeps meanwhile."""

import asyncio
import logging
import ssl
import zlib
from collections.abc import Callable
from typing import Any

import aiomqtt

from gridbill.errors import UserError
from gridbill.feeds.forecasts import Forecasts
from gridbill.feeds.inbox import MAX_WAITING, Inbox
from gridbill.home.protocol import Home
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings
from gridbill.settings.mqtt import Mqtt
from gridbill.settings.secrets import reveal
from gridbill.stopping import until_first_ends

_KEEPALIVE_S = 20
_FIRST_RETRY_S, _LAST_RETRY_S = 0.5, 10
_LOOK_EVERY_S = 0.2
log = logging.getLogger(__name__)
# It reports each failure that is logged here once more, at every attempt.
_library_log = logging.getLogger("gridbill.feeds.paho")
_library_log.setLevel(logging.CRITICAL)


def client_options(settings: Settings) -> dict[str, Any]:
    """Raises UserError for a certificate or a password that cannot be read."""
    mqtt = settings.mqtt
    installation = str(settings.books.resolve()) if settings.books else settings.topic_prefix
    return {
        "hostname": mqtt.address[0],
        "port": mqtt.address[1],
        "username": mqtt.username,
        "password": reveal(mqtt.password, mqtt.password_file),
        "identifier": mqtt.client_id or f"gridbill{zlib.crc32(installation.encode(errors='replace')):08x}",
        "clean_session": False,
        "keepalive": _KEEPALIVE_S,
        "tls_context": _tls_context(mqtt) if mqtt.uses_tls else None,
        "max_queued_incoming_messages": MAX_WAITING,
        "logger": _library_log,
    }


def _tls_context(mqtt: Mqtt) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=mqtt.ca_file)
        if mqtt.cert_file:
            context.load_cert_chain(mqtt.cert_file, mqtt.key_file, password="")
    except OSError as error:
        files = ", ".join(str(file) for file in (mqtt.ca_file, mqtt.cert_file, mqtt.key_file) if file)
        raise UserError(f"mqtt: cannot load {files}: {error}") from None
    return context


async def run_mqtt(settings: Settings, home: Home, metrics: Metrics, is_mine: Callable[[], bool]) -> None:
    """For ever, whenever it `is_mine`."""
    link = _Link(settings, home, metrics)

    async def until(wanted: bool) -> None:
        while is_mine() != wanted:
            await asyncio.sleep(_LOOK_EVERY_S)

    while True:
        await until(True)
        await until_first_ends(until(False), link.keep_up(), link.forecasts.gather())
        metrics.mqtt_down.set(0)


class _Link:
    def __init__(self, settings: Settings, home: Home, metrics: Metrics) -> None:
        self.forecasts = Forecasts(home, settings.mqtt.forecast_topic)
        self._mqtt = settings.mqtt
        self._options = client_options(settings)
        self._inbox = Inbox(home, settings.mqtt.feeds)
        self._metrics = metrics

    async def keep_up(self) -> None:
        place, wait_s, complaint = "{}:{}".format(*self._mqtt.address), _FIRST_RETRY_S, ""
        self._metrics.mqtt_down.set(1)
        while True:
            try:
                client = aiomqtt.Client(**self._options)
                # aiomqtt leaves acknowledging to paho, which by default does it on receipt.
                client._client.manual_ack_set(True)
                async with client:
                    await self._subscribe(client)
                    log.info("MQTT: connected to %s", place)
                    self._metrics.mqtt_down.set(0)
                    wait_s, complaint = _FIRST_RETRY_S, ""
                    await until_first_ends(self._inbox.take_from(client), self.forecasts.publish_to(client))
            except (aiomqtt.MqttError, OSError, ValueError) as error:
                if complaint != (complaint := str(error.__cause__ or error)):
                    log.warning("MQTT: %s failed, and will be tried again: %s", place, complaint)
            self._metrics.mqtt_down.set(1)
            await asyncio.sleep(wait_s)
            wait_s = min(2 * wait_s, _LAST_RETRY_S)

    async def _subscribe(self, client: aiomqtt.Client) -> None:
        for topic in dict.fromkeys(feed.topic for feed in self._mqtt.feeds):
            (answer,) = await client.subscribe(topic, qos=1)
            if getattr(answer, "is_failure", False):
                log.warning("MQTT: the broker refuses the subscription to %s", topic)

"""Stores what devices publish, and only then acknowledges it."""

import asyncio
import logging
from collections.abc import Sequence
from datetime import datetime

import aiomqtt
import msgspec

from gridbill import clock
from gridbill.errors import UserError
from gridbill.feeds.records import records_of
from gridbill.feeds.translation import Fields, Translator
from gridbill.home.protocol import Home
from gridbill.settings.mqtt import Feed
from gridbill.stopping import until_first_ends

MAX_WAITING = 50_000
_MESSAGES_PER_WRITE = 1000
_RETRY_S = 1
_LATE_S = 600
_MAX_COMPLAINTS = 1000
_Arrival = tuple[int, aiomqtt.Message]
log = logging.getLogger(__name__)


class Inbox:
    def __init__(self, home: Home, feeds: Sequence[Feed]) -> None:
        self._home = home
        self._translators = [Translator(feed) for feed in feeds]
        self._complained: set[str] = set()

    async def take_from(self, client: aiomqtt.Client) -> None:
        """Ends only by raising. The broker sends again what was not acknowledged by then."""
        arrivals: asyncio.Queue[_Arrival] = asyncio.Queue(MAX_WAITING)

        async def receive() -> None:
            async for message in client.messages:
                await arrivals.put((clock.now_ms(), message))

        await until_first_ends(receive(), self._store(client, arrivals))

    async def _store(self, client: aiomqtt.Client, arrivals: asyncio.Queue[_Arrival]) -> None:
        while True:
            batch = [await arrivals.get()]
            await asyncio.sleep(0.01)  # Those that came with it share its write.
            batch += [arrivals.get_nowait() for _ in range(min(arrivals.qsize(), _MESSAGES_PER_WRITE))]
            samples = (msgspec.json.encode(sample) for arrival in batch for sample in self._samples(*arrival))
            if records := list(records_of(samples)):
                await self._send(records)
            for _, message in batch:
                client._client.ack(message.mid, message.qos)

    async def _send(self, records: list[bytes]) -> None:
        complaint = ""
        while True:
            try:
                await self._home.send_samples(records)
            except UserError as error:
                if complaint != (complaint := str(error)):
                    log.warning("MQTT: samples wait until they can be stored: %s", error)
                await asyncio.sleep(_RETRY_S)
            else:
                return

    def _samples(self, arrived_ms: int, message: aiomqtt.Message) -> list[Fields]:
        topic, payload = message.topic.value, message.payload
        assert isinstance(payload, bytes)
        samples = [
            sample
            for translator in self._translators
            if message.topic.matches(translator.feed.topic)
            for sample in translator.samples(topic, payload, arrived_ms, retained=message.retain)
        ]
        for sample in samples:
            if "mqtt_message" in sample:
                self._complain(topic, f"does not hold what its feed names: {sample['mqtt_message']!r}")
            elif isinstance(at := sample["at"], datetime) and arrived_ms / 1000 - at.timestamp() > _LATE_S:
                self._complain(topic, f"is dated {at}. Unless it is a backlog, check the device's clock and time zone.")
        return samples

    def _complain(self, topic: str, what: str) -> None:
        if topic not in self._complained and len(self._complained) < _MAX_COMPLAINTS:
            self._complained.add(topic)
            log.warning("MQTT: a message on %r %s", topic, what)

"""The Faust app: it shares the journal's partitions among workers, and runs the agent that feeds the table."""

import logging
from typing import Any

import faust
from faust.app.base import BootStrategy as FaustBootStrategy
from faust.tables.manager import TableManager
from faust.tables.recovery import Recovery
from faust.transport.drivers import aiokafka as driver
from faust.types import TP, CollectionT

from gridbill.agents.processor import Processor
from gridbill.agents.table import CheckpointTable
from gridbill.kafka import clients
from gridbill.kafka.allowances import pace_empty_fetches
from gridbill.kafka.fetching import fetch_partitions_together
from gridbill.kafka.reach import refresh_past_hung_brokers
from gridbill.kafka.topics import topic_name
from gridbill.settings.model import Settings

# Faust waits 1.5 s in a fetch, and a partition left out of that fetch waits with it.
_FETCH_WAIT_MS = 200
# Faust's services log under the module of their class, which would make its chatter gridbill's.
_FAUST_LOG = logging.getLogger("faust")


class _NoRecovery(Recovery):
    """The table restores itself: Faust's recovery would apply half-written checkpoints."""

    logger = _FAUST_LOG

    def add_active(self, table: CollectionT, tp: TP) -> None:
        pass


class _Tables(TableManager):
    logger = _FAUST_LOG

    @property
    def recovery(self) -> Recovery:
        if self._recovery is None:
            self._recovery = _NoRecovery(self.app, self, beacon=self.beacon, loop=self.loop)
        return self._recovery


class _ConsumerThread(driver.AIOKafkaConsumerThread):
    logger = _FAUST_LOG

    def _create_worker_consumer(self, transport: Any) -> Any:
        consumer = super()._create_worker_consumer(transport)
        consumer._fetch_max_wait_ms = _FETCH_WAIT_MS
        refresh_past_hung_brokers(consumer._client)
        return consumer

    async def on_start(self) -> None:
        await super().on_start()
        pace_empty_fetches(self._consumer)
        fetch_partitions_together(self._consumer)


class _Consumer(driver.Consumer):
    logger = _FAUST_LOG

    def _new_consumer_thread(self) -> Any:
        return _ConsumerThread(self, loop=self.loop, beacon=self.beacon)


class _Transport(driver.Transport):
    Consumer = _Consumer


class _App(faust.App):
    logger = _FAUST_LOG

    class BootStrategy(FaustBootStrategy):
        enable_web = False  # It would serve the whole table to anyone.
        enable_kafka_producer = False  # It only logs a failed send.

    def _new_transport(self) -> Any:
        return _Transport(self.conf.broker_consumer, self, loop=self.loop)


def build_app(
    settings: Settings, connection: dict[str, Any], partitions: int, url: str
) -> tuple[faust.App, CheckpointTable]:
    """`url` is where other workers reach this one's HTTP server."""
    app = _App(
        f"{settings.topic_prefix}.processor",
        broker=f"kafka://{connection['bootstrap_servers']}",
        broker_credentials=_credentials(connection),
        broker_client_id="gridbill",
        broker_session_timeout=settings.session_timeout_s,
        broker_rebalance_timeout=settings.session_timeout_s,
        broker_heartbeat_interval=clients.heartbeat_ms(settings) / 1000,
        broker_request_timeout=max(clients.REQUEST_TIMEOUT_MS / 1000, settings.session_timeout_s + 5),
        canonical_url=url,
        datadir=settings.data_dir.resolve(),
        tabledir=settings.data_dir.resolve(),
        store="rocksdb://",
        stream_buffer_maxsize=16,
        stream_recovery_delay=0,
        stream_wait_empty=False,
        table_standby_replicas=0,
        topic_allow_declare=False,
        topic_disable_leader=True,
        topic_partitions=partitions,
        web_enabled=False,
        Table=CheckpointTable,
        TableManager=_Tables,
    )
    changelog = app.topic(topic_name(settings, "changelog"), partitions=partitions, acks=False, allow_empty=True)
    table = app.Table("state", key_type=bytes, value_type=bytes, partitions=partitions, changelog_topic=changelog)
    assert isinstance(table, CheckpointTable)
    return app, table


def attach_agent(app: faust.App, settings: Settings, processor: Processor) -> None:
    name = topic_name(settings, "journal")

    async def bill(stream: faust.StreamT[bytes]) -> None:
        async for event in stream.events():
            message = event.message
            await processor.take(message.partition, message.offset, message.value or b"")

    async def on_assigned(_: Any, /, *assigned: Any, **__: Any) -> None:
        processor.assign({tp.partition for tp in assigned[0] if tp.topic == name})

    app.agent(app.topic(name, key_serializer="raw", value_serializer="raw"), name="bill")(bill)
    app.on_partitions_assigned.connect(on_assigned)


def _credentials(options: dict[str, Any]) -> Any:
    context = options.get("ssl_context")
    if mechanism := options.get("sasl_mechanism"):
        username, password = options["sasl_plain_username"], options["sasl_plain_password"]
        return faust.SASLCredentials(username=username, password=password, mechanism=mechanism, ssl_context=context)
    return faust.SSLCredentials(context) if context else None

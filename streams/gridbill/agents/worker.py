"""One node: intake, the Faust agent and the HTTP server, started and stopped together."""

import asyncio
import fcntl
import logging
from collections.abc import Iterator
from contextlib import AsyncExitStack, contextmanager, suppress
from typing import Any

import faust
from faust.types import TP

from gridbill import clock
from gridbill.agents.app import attach_agent, build_app
from gridbill.agents.intake import Intake
from gridbill.agents.node import Node, own_url
from gridbill.agents.processor import Processor
from gridbill.agents.runner import Wiring
from gridbill.agents.topic_watch import TopicWatch
from gridbill.errors import UserError
from gridbill.feeds.part import mqtt_part
from gridbill.invoicing.rulebook import Rulebook
from gridbill.kafka import clients
from gridbill.kafka.fetching import fetch_bare_records, fetch_partitions_together, gather_trickles
from gridbill.kafka.log import SharedReader
from gridbill.kafka.notifier import run_notifier
from gridbill.kafka.outlet import Outlet
from gridbill.kafka.reach import options_for_answering
from gridbill.kafka.state.layout import settled_layout
from gridbill.kafka.state.loss import LossError, loss_note
from gridbill.kafka.topics import INPUTS, OPTIONAL, ensure_topics, topic_name
from gridbill.monitoring.expiry import warn_of_expiry
from gridbill.monitoring.health import Health
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings
from gridbill.stopping import stop_on_signal
from gridbill.stored import journal
from gridbill.web.server import serving

DRAIN_S = 6
# Otherwise each reading of a trickle would be a journal record, at Faust's price for one.
_GATHER_S = 0.03
log = logging.getLogger(__name__)


async def run_worker(settings: Settings, rules: Rulebook) -> None:
    """Returns on SIGTERM or SIGINT, within DRAIN_S; raises on anything unexpected."""
    stopping = stop_on_signal()
    with _sole_use_of_data_dir(settings):
        work = asyncio.create_task(_work(settings, rules, stopping))
        await asyncio.wait([work, asyncio.create_task(stopping.wait())], return_when=asyncio.FIRST_COMPLETED)
        await asyncio.wait([work], timeout=DRAIN_S)
        if work.done():
            if isinstance(loss := work.exception(), LossError):
                with suppress(OSError):
                    loss_note(settings).write_text(f"{loss}\n", encoding="utf-8")
            work.result()
        else:
            log.warning("stopped before the last checkpoint; the next owner replays from the one before")


async def _work(settings: Settings, rules: Rulebook, stopping: asyncio.Event) -> None:
    health, metrics, node = Health(settings.stall_s), Metrics(), Node(settings)
    metrics.watch(lambda: node.partitions, rules)
    health.expect("intake")
    health.expect("journal")
    async with AsyncExitStack() as stack:
        await stack.enter_async_context(serving(settings, health, metrics, node))
        counts, topics = await ensure_topics(settings, if_allowed=OPTIONAL), TopicWatch(settings, metrics)
        await topics.check()
        public = await stack.enter_async_context(clients.producer(settings))
        internal = await stack.enter_async_context(clients.producer(settings, compressed=True))
        reader = await stack.enter_async_context(clients.consumer(settings, fetch_wait_ms=20))
        checker = await stack.enter_async_context(clients.consumer(settings, fetch_wait_ms=20))
        layout = await settled_layout(settings, counts, public, reader)
        partitions = layout.partitions
        outlet = Outlet(settings, public, internal)
        # Before any input: a partition must have rules by the time its first contract comes.
        for partition in range(partitions):
            await outlet.journal(partition, journal.Rules(clock.now_ms(), rules.packed))
        await outlet.delivered()

        app, table = build_app(settings, await options_for_answering(settings), partitions, own_url(settings))
        processor = Processor(
            Wiring(
                settings, layout, table, SharedReader(reader), SharedReader(checker), internal, outlet, health, metrics
            )
        )
        node.attach(app, processor, partitions)
        attach_agent(app, settings, processor)
        inputs = [topic_name(settings, role) for role in counts if role in (*INPUTS, "samples")]
        intake = asyncio.create_task(_run_intake(settings, inputs, outlet, partitions, health, metrics, stopping))
        notifier = asyncio.create_task(run_notifier(settings, health, metrics, stopping))
        endless = (
            *mqtt_part(settings, node.home, metrics, lambda: 0 in node.partitions),
            processor.run(),
            topics.run(),
            _run_faust(app, processor, settings, metrics),
            warn_of_expiry(lambda: node.partitions, rules, clock.now_ms),
        )
        parts = [intake, notifier, *map(asyncio.create_task, endless)]
        log.info("worker started: Kafka %s, http://%s:%s", settings.kafka, settings.http_host, settings.http_port)
        done, _ = await asyncio.wait(parts, return_when=asyncio.FIRST_COMPLETED)
        for part in done:
            part.result()
        await asyncio.wait([intake], timeout=3)
        await processor.stop()
        await asyncio.gather(_leave_group(app), asyncio.wait([notifier], timeout=3))


async def _run_intake(
    settings: Settings,
    topics: list[str],
    outlet: Outlet,
    partitions: int,
    health: Health,
    metrics: Metrics,
    stopping: asyncio.Event,
) -> None:
    async with (
        clients.consumer(settings, committed_only=False, fetch_wait_ms=20) as inspector,
        clients.consumer(settings, *topics, group=f"{settings.topic_prefix}.intake", resets=False) as consumer,
    ):
        fetch_bare_records(consumer)
        fetch_partitions_together(consumer)
        gather_trickles(consumer, _GATHER_S)
        await Intake(settings, consumer, inspector, outlet, partitions, health, metrics).run(stopping)


async def _run_faust(app: faust.App, processor: Processor, settings: Settings, metrics: Metrics) -> None:
    await app.start()
    name = topic_name(settings, "journal")
    while not app.should_stop:
        ends = app.monitor.tp_end_offsets
        lags = (ends.get(TP(name, number), 0) - each.next_offset for number, each in processor.partitions.items())
        metrics.lag.labels("journal").set(sum(max(lag, 0) for lag in lags))
        if processor.is_ready:
            loss_note(settings).unlink(missing_ok=True)
        await asyncio.sleep(1)
    raise RuntimeError("Faust stopped") from app.crash_reason


async def _leave_group(app: Any) -> None:
    """So that the others take over now, not after the session timeout. The rest of Faust ends with the process."""
    thread = app.consumer._thread
    if thread._consumer is not None:
        with suppress(*clients.BROKER_TROUBLE):
            await asyncio.wait_for(thread.call_thread(thread._consumer._coordinator.close), 2)


@contextmanager
def _sole_use_of_data_dir(settings: Settings) -> Iterator[None]:
    folder = settings.data_dir
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / "lock").open("w")
    except OSError as error:
        raise UserError(f"{folder}: cannot keep the state there: {error.strerror}. Set GRIDBILL_DATA_DIR.") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UserError(
                f"{folder}: another worker uses this folder. Give each its own GRIDBILL_DATA_DIR."
            ) from None
        yield

"""A worker on the books: it moves the clock, and serves the pages, the metrics and the notifier."""

import asyncio
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import get_args

from gridbill import clock
from gridbill.billing.partition import Partition
from gridbill.billing.state.effects import Outcome, SampleOutcome
from gridbill.books.home import BooksHome
from gridbill.books.notifier import take_turns
from gridbill.errors import UserError
from gridbill.feeds.part import mqtt_part
from gridbill.home.protocol import Output
from gridbill.invoicing.rulebook import Rulebook
from gridbill.messages import Alert, Invoice, Notice, Reject
from gridbill.monitoring.expiry import warn_of_expiry
from gridbill.monitoring.health import Health
from gridbill.monitoring.metrics import Metrics
from gridbill.notify.sending.service import run_in_worker
from gridbill.settings.loading import load_settings
from gridbill.settings.model import Settings
from gridbill.settings.rules import load_rulebook
from gridbill.stopping import stop_on_signal, until_first_ends
from gridbill.stored import journal
from gridbill.web.server import serving
from gridbill.web.worker import ALERTS_KEPT, REJECTS_KEPT, Stamped

_PART = "books"
_TICK_S = 0.5
# The clock alone is saved this often. A longer jump would pass for an outage when the state is read anew.
_SAVE_CLOCK_MS = 30_000
log = logging.getLogger(__name__)


class BooksNode:
    """What the pages may see."""

    partition_count = 1

    def __init__(self, home: BooksHome) -> None:
        self.home = home

    @property
    def partitions(self) -> Mapping[int, Partition]:
        return {0: self.home.partition()}

    def owners(self) -> Mapping[int, str]:
        return {}

    async def recent_alerts(self, point: str) -> list[Stamped]:
        return self._recent("alerts", point, ALERTS_KEPT)

    async def recent_rejects(self) -> list[Stamped]:
        return self._recent("rejects", None, REJECTS_KEPT)

    def _recent(self, output: Output, point: str | None, count: int) -> list[Stamped]:
        with self.home.file.explained():
            return [(row.at_ms, row.json) for row in self.home.tables.latest_outputs(output, point, count)]


async def run_worker(settings: Settings, path: Path, rules: Rulebook) -> None:
    """Returns on SIGTERM or SIGINT."""
    stopping, home = stop_on_signal(), BooksHome(path, lambda: _present_rules(rules))
    try:
        await _work(settings, home, rules, stopping)
    finally:
        await home.close()


def _present_rules(at_start: Rulebook) -> Rulebook:
    """A command has brought other rules. If the settings file was edited, so do we; if not, ours come back."""
    try:
        return load_rulebook(load_settings())
    except UserError as error:
        log.warning("%s; the settings of the worker's start still hold", error)
        return at_start


async def _work(settings: Settings, home: BooksHome, rules: Rulebook, stopping: asyncio.Event) -> None:
    home.file.check()
    await home.file.lock()
    with home.writing() as transaction:  # Also when unchanged: a start tries held months again.
        transaction.apply(journal.Rules(transaction.now_ms, rules.packed))
    health, metrics, node = Health(settings.stall_s), Metrics(), BooksNode(home)
    metrics.watch(lambda: node.partitions, rules)
    health.expect(_PART)
    async with serving(settings, health, metrics, node):
        log.info("worker started: books %s, http://%s:%s", home.place, settings.http_host, settings.http_port)
        await until_first_ends(
            stopping.wait(),
            *mqtt_part(settings, home, metrics),
            _keep_time(home, health, _Observer(home, metrics)),
            run_in_worker(settings, home, take_turns, metrics.registry),
            warn_of_expiry(lambda: node.partitions, rules, clock.now_ms),
        )


async def _keep_time(home: BooksHome, health: Health, observer: "_Observer") -> None:
    saved_ms = 0
    while True:
        busy = False
        if home.file.try_lock():
            with home.writing() as transaction:
                transaction.apply(journal.Mark(transaction.now_ms, [_PART], 1))
                if transaction.partition.has_due_work:
                    transaction.apply(journal.Nudge())
                if transaction.now_ms - saved_ms > _SAVE_CLOCK_MS:
                    transaction.changed, saved_ms = True, transaction.now_ms
                busy = transaction.partition.has_due_work
            health.progressed(_PART)
            health.set_ready(_PART, True)
        observer.catch_up()
        # Even when busy, long enough for a waiting command to get the lock.
        await asyncio.sleep(0.03 if busy else _TICK_S)


class _Observer:
    """Counts and logs what was written since the worker started, by any process."""

    def __init__(self, home: BooksHome, metrics: Metrics) -> None:
        self._home = home
        self._metrics = metrics
        with home.file.explained():
            self._positions: dict[Output, int] = dict.fromkeys(get_args(Output), home.tables.last_position())
            self._counts = home.tables.counts()

    def catch_up(self) -> None:
        with self._home.file.explained():
            earlier, self._counts = self._counts, self._home.tables.counts()
            for outcome in get_args(Outcome):
                self._metrics.readings.labels(outcome).inc(self._counts.get(outcome, 0) - earlier.get(outcome, 0))
            for outcome in get_args(SampleOutcome):
                name = f"samples_{outcome}"
                self._metrics.samples.labels(outcome).inc(self._counts.get(name, 0) - earlier.get(name, 0))
            self._metrics.count_alerts(map(Alert.model_validate_json, self._new("alerts")))
            self._metrics.count_documents(map(Invoice.model_validate_json, self._new("invoices")))
            self._metrics.count_rejects(map(Reject.model_validate_json, self._new("rejects")))
            for notice in map(Notice.model_validate_json, self._new("notices")):
                if not notice.command_id:
                    log.warning("%s", notice.message)

    def _new(self, output: Output) -> list[bytes]:
        rows = self._home.tables.outputs(output, self._positions[output])
        self._positions[output] = rows[-1].position if rows else self._positions[output]
        return [row.json for row in rows]

"""A dispatcher with its ledger in memory, and empty books to ask."""

from datetime import datetime
from types import SimpleNamespace

import pytest
from prometheus_client import CollectorRegistry

from gridbill import clock
from gridbill.books.home import BooksHome
from gridbill.home.questions import Questions
from gridbill.notify.channels.configured import open_channels
from gridbill.notify.ledger import Ledger
from gridbill.notify.routing import deliveries_for
from gridbill.notify.sending.counts import Counts
from gridbill.notify.sending.dispatcher import Dispatcher
from gridbill.settings.model import Settings
from tests.notify.made import settings_with, until
from tests.support.simulator import rulebook


class Rig:
    def __init__(self, home):
        self.home, self.ledger, self.written, self.dispatcher = home, Ledger(), b"", None

    async def start(self, *servers, more=None, **notify):
        if self.dispatcher:
            await self.dispatcher.close(60)
        notify = settings_with(*servers, **{"first_retry_s": 0.02, "gather_s": 0} | notify).notify
        self.settings, self.registry = Settings(notify=notify, **more or {}), CollectorRegistry()
        channels, counts = open_channels(self.settings), Counts(self.registry)
        self.dispatcher = Dispatcher(self.settings, channels, Questions(self.home), self, counts)
        self.dispatcher.resume(self.ledger.deliveries)

    async def tell(self, *news):
        await self.dispatcher.queue([d for each in news for d in deliveries_for(each, self.settings, clock.now_ms())])

    async def settled(self):
        await until(lambda: self.dispatcher.raise_if_broken() or "pending" not in self.states)

    @property
    def states(self):
        return [each.state for each in self.ledger.deliveries]

    def metric(self, name, **labels):
        return self.registry.get_sample_value(f"gridbill_notifications_{name}", labels)

    async def write(self, records):
        for key, value in records:
            self.ledger.apply(key, value)
            self.written += value or b""

    async def confirm_turn(self):
        pass


@pytest.fixture
async def rig(tmp_path):
    rig = Rig(BooksHome(tmp_path / "books.sqlite", rulebook))
    yield rig
    rig.dispatcher.raise_if_broken()
    await rig.dispatcher.close(0)
    await rig.home.close()


@pytest.fixture
def may_4(monkeypatch):
    """The clock runs on from 10:20 on 4 May 2026, and `skip` moves it."""
    real_ms, quarter = clock.now_ms, "2026-05-04T10:15:00+02:00"
    day = SimpleNamespace(quarter=quarter, shift_ms=int(datetime.fromisoformat(quarter).timestamp() + 300) * 1000)
    day.shift_ms -= real_ms()
    day.skip = lambda minutes: setattr(day, "shift_ms", day.shift_ms + minutes * 60_000)
    monkeypatch.setattr(clock, "now_ms", lambda: real_ms() + day.shift_ms)
    return day

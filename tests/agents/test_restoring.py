"""A real RocksDB copy against a changelog in memory, since neither embedded broker compacts."""

import logging
from types import SimpleNamespace

import pytest
from aiokafka import TopicPartition

from gridbill.agents import restoring
from gridbill.agents.app import build_app
from gridbill.agents.restoring import Restoring
from gridbill.agents.rocks import copies_in
from gridbill.kafka.clients import connection
from gridbill.kafka.state.layout import Layout
from gridbill.kafka.state.loss import LossError
from gridbill.settings.model import Settings
from gridbill.stored.changelog import Seal, sealed
from gridbill.stored.state import HEAD_KEY, Head, encode

CHANGELOG = TopicPartition("gridbill.changelog", 0)


class Log:
    """With as much of a consumer as `read_log` uses."""

    def __init__(self, *checkpoints):
        self.records, self.beginning, self.end = [], 0, 0
        self._state, self._seal, self._count = {}, Seal(), 0
        self.append(*checkpoints)

    def append(self, *checkpoints):
        for changes in checkpoints:
            self._count += 1
            head = Head(next_offset=self._count, now_ms=10_000, marks={"gridbill.readings/0": 1})
            changes = changes | {HEAD_KEY: encode(head)}
            records, self._seal = sealed(changes, set(), self._seal, self.end, self._state.get)
            self._state |= changes
            for key, value in records:
                self.records.append(SimpleNamespace(offset=self.end, key=key, value=value))
                self.end += 1
        return self

    def compact(self):
        """Long ago, so the tombstones have gone too."""
        latest = {record.key: record for record in self.records}
        self.records = [each for each in self.records if latest[each.key] is each and each.value is not None]
        return self

    def delete_before(self, offset):
        self.records, self.beginning = [each for each in self.records if each.offset >= offset], offset
        return self

    def assign(self, _=None):
        pass

    unsubscribe = assign

    def seek(self, _, offset):
        self._position = offset

    async def position(self, _):
        return self._position

    async def beginning_offsets(self, _):
        return {CHANGELOG: self.beginning}

    async def end_offsets(self, _):
        return {CHANGELOG: self.end}

    async def getmany(self, **_):
        found = [each for each in self.records if each.offset >= self._position][:2]
        self._position = found[-1].offset + 1 if found else self.end
        return {CHANGELOG: found}


@pytest.fixture
async def disk(tmp_path, caplog, monkeypatch):
    """It holds the two checkpoints of `history`."""
    monkeypatch.setattr(restoring, "_KEYS_PER_WRITE", 1)
    caplog.set_level(logging.INFO, "gridbill")
    settings = Settings(data_dir=tmp_path)
    rocks = build_app(settings, connection(settings), 1, "http://127.0.0.1:1")[1].rocks

    async def restore(log, founded_ms=0):
        await Restoring(rocks, CHANGELOG, Layout(1, founded_ms), log, lambda: None).run(rebuild=False)

    await restore(history())
    yield SimpleNamespace(
        restore=restore,
        content=lambda: dict(rocks.open(0).scan(b"k")),
        set_aside=lambda: [number for each in tmp_path.glob("*.set-aside-*") for number in copies_in(each)],
    )
    rocks.close(0)


def history():
    return Log({b"k1": b"one"}, {b"k2": b"two"})


async def test_it_catches_up(disk, caplog):
    await disk.restore(history().append({b"k3": b"three"}, {b"k1": b"new"}).compact())
    assert disk.content() == {b"k1": b"new", b"k2": b"two", b"k3": b"three"}
    assert not caplog.messages


async def test_an_old_disk_is_called_old(disk, caplog):
    await disk.restore(history().append({b"k1": None}, {b"k3": b"three"}).compact())
    assert disk.content() == {b"k2": b"two", b"k3": b"three"}
    assert caplog.messages == ["the local state of partition 0 was too old to be caught up, and has been rebuilt"]
    assert disk.set_aside() == []


@pytest.mark.parametrize(
    "damaged",
    [
        pytest.param(history().delete_before(6), id="all deleted"),
        pytest.param(history().delete_before(1), id="its start deleted"),
        pytest.param(history().append({b"k3": b"x"}, {b"k1": b"y"}).delete_before(8), id="deleted past the copy"),
        pytest.param(Log({b"k1": b"one"}), id="its tail lost"),
        pytest.param(Log(), id="made anew"),
    ],
)
async def test_the_only_copy_stays_as_it_is(disk, damaged):
    with pytest.raises(LossError, match=r"gridbill\.changelog partition 0"):
        await disk.restore(damaged)
    assert disk.content() == {b"k1": b"one", b"k2": b"two"}


async def test_a_log_that_has_lost_only_what_was_overwritten_is_whole(disk):
    await disk.restore(history().append({b"k1": b"new"}).delete_before(3))
    assert disk.content() == {b"k1": b"new", b"k2": b"two"}


async def test_a_log_that_went_on_without_its_tail(disk):
    await disk.restore(Log({b"k1": b"one"}, {b"k2": b"other"}, {b"k3": b"three"}))
    assert disk.content() == {b"k1": b"one", b"k2": b"other", b"k3": b"three"}
    assert disk.set_aside() == [0]


async def test_a_copy_from_before_the_installation_began(disk, caplog):
    await disk.restore(Log(), founded_ms=60_000)
    assert (disk.content(), disk.set_aside()) == ({}, [0])
    assert "is not this cluster's" in caplog.text

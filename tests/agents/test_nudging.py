"""Closing months must leave room for alerts, and must not be held up for good."""

from types import SimpleNamespace

import pytest

from gridbill.agents import nudging


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now_s=100.0)
    monkeypatch.setattr(nudging, "time", SimpleNamespace(monotonic=lambda: clock.now_s))
    return clock


def test_with_no_input_every_partition_has_one_nudge_under_way(clock):
    turns = nudging.Nudging()
    assert [turns.take_turn(partition) for partition in (0, 1, 0, 1)] == [True, True, False, False]
    turns.end_turn(1)
    assert [turns.take_turn(partition) for partition in (0, 1)] == [False, True]


def test_while_input_comes_they_take_turns(clock):
    turns = nudging.Nudging()
    turns.saw_input()
    assert [turns.take_turn(partition) for partition in (0, 1)] == [True, False]
    turns.end_turn(0)
    assert [turns.take_turn(partition) for partition in (1, 0)] == [True, False]
    clock.now_s += 1.5
    assert turns.take_turn(0)


def test_a_partition_that_never_ends_its_turn_loses_it(clock):
    turns = nudging.Nudging()
    assert turns.take_turn(0)
    clock.now_s += 3
    turns.saw_input()
    assert turns.take_turn(1)

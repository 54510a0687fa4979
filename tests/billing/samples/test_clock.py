"""Unread samples hold the clock, as other input does, but only for workers that can read them."""

from gridbill.stored.journal import Mark
from tests.support.meters import portfolio_of
from tests.support.simulator import World

INPUTS = ["contracts/0", "readings/0", "commands/0"]


def clock_after(*marks):
    world = World(partitions=1)
    for at_s, sources, sample_sources, sample_count in marks:
        world.broadcast(Mark(world.now_ms + 1000 * at_s, sources, len(INPUTS), sample_sources, sample_count))
    return max(portfolio_of(world).head.clock_ms - world.now_ms, 0) // 1000


def test_the_clock_waits_for_the_worker_that_reads_samples():
    assert clock_after((5, INPUTS, [], 1)) == 0
    assert clock_after((2, [], ["samples/0"], 1), (5, INPUTS, [], 1)) == 2


def test_it_goes_on_when_they_can_no_longer_be_read():
    assert clock_after((2, INPUTS, ["samples/0"], 1), (5, INPUTS, [], 0)) == 5


def test_their_mark_never_stands_in_for_another_inputs():
    assert clock_after((1, ["readings/0"], [], 0), (5, ["contracts/0", "commands/0"], ["samples/0"], 1)) == 1

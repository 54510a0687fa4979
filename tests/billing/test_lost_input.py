"""Offsets that are used again, and input that never reached the journal."""

import json

import pytest

from gridbill.stored.journal import Mark, Span, Taken
from tests.support.loads import contract, flat, reading
from tests.support.simulator import Record, World, rulebook

JUNE = flat()


def taken(world, start, end, began="continued"):
    world.now_ms += 1
    world.broadcast(Taken(world.now_ms, [Span("readings/0", start, end, began)]))


def losses(world):
    return [each["message"] for each in world.read("notices") if each["kind"] == "input_lost"]


def imports(world):
    return [float(each["usage"]["import_kwh"]) for each in world.read("invoices")]


@pytest.mark.parametrize("partitions", [1, 3])
@pytest.mark.parametrize("kept", [0, 1, 26, 29])
def test_new_records_at_offsets_that_were_lost(partitions, kept):
    world = World(partitions=partitions)
    world.send("contracts", [contract(to="2026-06-30")])
    for day in range(29):
        world.now_ms += 100
        world.send("readings", JUNE[day * 96 : day * 96 + 96])
    world.send("readings", [reading("2026-06-01T00:00", import_kwh=90)])

    world.now_ms += 5000
    log = world.inputs["readings"] = world.inputs["readings"][:kept]
    log.append(Record(kept, world.now_ms, json.dumps(JUNE[-96:]).encode()))
    world.take_in("readings")
    world.take_in("readings")
    world.wait(10)
    # The last day is there, and the first day's repeat has not undone its revision.
    assert imports(world) == [2880 * 80 + 10]


@pytest.mark.parametrize(
    ("spans", "says"),
    [
        ([(0, 5, "log_start"), (5, 9), (7, 12), (3, 4), (12, 13)], None),
        ([(0, 9, "log_start"), (9, 9, "log_start"), (4, 4, "log_start")], None),
        ([(0, 5, "log_start"), (8, 8, "log_start"), (8, 9)], "now begins at offset 8"),
        ([(8, 8, "log_start")], "now begins at offset 8"),
        ([(0, 5, "log_start"), (9, 12)], "offsets 5 to 8 are not in the journal"),
        ([(0, 5, "log_start"), (0, 0, "rewritten"), (0, 2)], "has lost its latest records"),
    ],
    ids=["repeats", "the group forgotten", "expired", "expired at first", "a hole in the journal", "a lost tail"],
)
def test_a_loss_is_told_once(spans, says):
    world = World()
    for span in spans:
        taken(world, *span)
        world.restart()
    assert [says in each for each in losses(world)] == ([True] if says else [])


def test_an_installation_of_the_first_release_has_lost_nothing():
    world = World()
    world.wait(1)
    taken(world, 5000, 5000)
    assert losses(world) == []


def with_a_gap(**policy):
    world = World(rules=rulebook(**policy))
    world.send("contracts", [contract(to="2026-06-30")])
    world.send("readings", JUNE[:100] + JUNE[104:])
    return world


def test_gaps_are_held_until_they_are_forced():
    world = with_a_gap()
    taken(world, 8, 8, "log_start")
    world.wait(2000)
    assert imports(world) == []
    assert [each["reason"] for each in world.read("notices") if each["kind"] == "month_held"] == ["gaps"]
    world.command("close", "2026-06", force=True)
    assert imports(world) == [2880 * 80]


def test_a_draft_with_estimates_is_held_too():
    world = with_a_gap(approval="manual")
    world.wait(2000)
    taken(world, 8, 8, "log_start")
    world.wait(2000)
    assert [each["kind"] for each in world.read("notices") if each["kind"] != "deadline_near"] == [
        "input_lost",
        "month_held",
    ]


def test_a_month_that_began_after_the_loss_is_estimated():
    world = World(now="2026-05-31T23:00:00+02:00")
    taken(world, 8, 8, "log_start")
    world.now_ms += 40 * 86_400_000
    world.send("contracts", [contract(to="2026-06-30")])
    world.send("readings", JUNE[:100] + JUNE[104:])
    world.wait(2000)
    assert imports(world) == [2880 * 80]


def test_a_late_mark_with_an_old_count_does_not_pass_its_own_moment():
    world = World(partitions=1)
    world.broadcast(Mark(world.now_ms + 9000, ["readings/0", "readings/2"], 3))
    world.broadcast(Mark(world.now_ms + 1000, ["readings/1"], 2))
    assert world.owners[0].partition.portfolio.head.clock_ms == world.now_ms + 1000

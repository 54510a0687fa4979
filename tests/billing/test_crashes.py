"""The state machine under a crash at every write, a former owner that writes on, and a compacted changelog."""

import random

import pytest

from gridbill.stored.changelog import Replay, digest_after
from tests.support.audit import distinct_documents, owed
from tests.support.loads import billed_from_files, contract, flat, reading
from tests.support.simulator import Crash, Owner, World, rulebook

DAY = {"start": "2026-06-30", "to": "2026-06-30"}
ROWS = [contract("MAIN", **DAY), contract("SPARE", **DAY, rk_kw=400, backup_of="MAIN"), contract("OTHER", **DAY)]
FIRST = [
    *flat("2026-06-30", point="MAIN", import_kwh=100, inductive_kvarh=50),
    *flat("2026-06-30", point="SPARE", import_kwh=0),
    *flat("2026-06-30", point="OTHER"),
    reading("2026-06-30T10:15", "OTHER", import_kwh=190),
]
LATE = [reading("2026-06-30T10:15", "OTHER", import_kwh=80), reading("2026-06-30T12:00", "SPARE", import_kwh=5)]


def story(crash_at=(), checkpoint_always=True):
    world = World(partitions=2, checkpoint_always=checkpoint_always)
    world.writes, world.crash_at = 0, set(crash_at)
    world.send("readings", [*FIRST[:100], {"point": "MAIN"}])
    world.send("contracts", ROWS)
    world.send("readings", FIRST[100:])
    world.wait(2)
    world.send("readings", LATE)
    world.wait(5)
    return world


def check(world, undisturbed):
    documents = distinct_documents(world.topics["invoices"])
    assert owed(documents) == owed(undisturbed.read("invoices"))
    assert {each["id"] for each in documents} == {each["id"] for each in undisturbed.read("invoices")}
    for topic in ("alerts", "rejects"):
        assert set(world.topics[topic]) == set(undisturbed.topics[topic])


@pytest.mark.parametrize("checkpoint_always", [True, False])
def test_a_crash_at_every_write_boundary(checkpoint_always):
    undisturbed = story(checkpoint_always=checkpoint_always)
    assert owed(undisturbed.read("invoices")) == owed(billed_from_files(ROWS, FIRST + LATE, undisturbed.rules))
    assert [each["kind"] for each in undisturbed.read("invoices")].count("correction") == 2
    assert undisturbed.writes > 50
    for boundary in range(1, undisturbed.writes + 1):
        check(story([boundary], checkpoint_always), undisturbed)


def clerks_story(crash_at=()):
    world = World(partitions=2, rules=rulebook(approval="manual"), checkpoint_always=True)
    world.send("contracts", [*ROWS, contract("OTHER", "2026-06-29", to="2026-06-29")])
    world.send("readings", [*FIRST, *flat("2026-06-29", "2026-06-30", "OTHER")])
    world.writes, world.crash_at = 0, set(crash_at)
    world.command("approve", "2026-06")
    world.command("adjust", "2026-06", point="MAIN", amount=-10, reason="Goodwill")
    world.command(
        "cancel", number=next(d["number"] for d in world.read("invoices") if d["point"] == "MAIN"), reason="?"
    )
    world.command("withdraw", point="OTHER", first_day="2026-06-29")
    world.command("approve", "2026-06")
    return world


def test_a_crash_at_every_write_of_a_clerks_commands():
    undisturbed = clerks_story()
    amounts, total = owed(billed_from_files(ROWS, FIRST, undisturbed.rules))
    amounts["MAIN A 2026-06"]["adjustment"] = "-10.00"
    assert owed(undisturbed.read("invoices")) == (amounts, total - 10)
    assert len(undisturbed.read("invoices")) == 6
    for boundary in range(1, undisturbed.writes + 1):
        world = clerks_story([boundary])
        check(world, undisturbed)
        assert sorted(world.ask("actions")) == sorted(undisturbed.ask("actions"))


@pytest.mark.parametrize("seed", range(20))
def test_many_crashes_in_one_run(seed):
    check(story(random.Random(seed).sample(range(1, 300), 30)), story())


def test_a_former_owner_cannot_issue_or_overwrite():
    world = World(partitions=1, checkpoint_always=True)
    world.send("contracts", ROWS)
    world.send("readings", FIRST)
    paused, world.owners[0] = world.owners[0], Owner(world, 0)
    world.wait(2)
    issued = list(world.topics["invoices"])
    assert len(issued) == 3

    with pytest.raises(Crash, match="overtaken"):
        paused.step()
    assert world.topics["invoices"] == issued
    world.send("readings", LATE)
    world.wait(5)
    compact(world.changelogs[0])
    world.restart()
    documents = distinct_documents(world.topics["invoices"])
    assert owed(documents) == owed(billed_from_files(ROWS, FIRST + LATE, world.rules))


def compact(log):
    """As Kafka does: the last record of each key stays at its offset, and tombstones go in the end."""
    last = {record[0]: offset for offset, record in enumerate(log) if record}
    log[:] = [
        record if record and last[record[0]] == offset and record[1] is not None else None
        for offset, record in enumerate(log)
    ]


def test_a_compacted_changelog_restores_the_same_state():
    world = story(random.Random(1).sample(range(1, 300), 30))
    for owner in world.owners:
        owner.checkpoint()
        compact(world.changelogs[owner.number])
        assert Owner(world, owner.number).snapshot == owner.snapshot


@pytest.mark.parametrize("lost", ["a value", "the last valid seal"])
def test_a_changelog_that_lost_a_record_is_noticed(lost):
    log = story().changelogs[0]
    if lost == "a value":
        victim = next(key for key, _ in log if key.startswith(b"r"))
        kept = [(offset, record) for offset, record in enumerate(log) if record[0] != victim]
    else:  # A void seal has outlived all the valid ones.
        kept = [(len(log) + 5, log[-1])]
    replay = Replay(0)
    for offset, record in kept:
        replay.feed(offset, *record)
    assert not replay.matches(digest_after(0, replay.committed, {}.get))

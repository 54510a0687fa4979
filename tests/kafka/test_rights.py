"""Users with few rights, among them an installation as the first release set it up."""

import json

import pytest

from gridbill.errors import UserError
from gridbill.kafka.checks.examination import examine
from gridbill.kafka.home import KafkaHome
from gridbill.kafka.tail import read_topic
from gridbill.kafka.topics import REQUIRED, ROLES, ensure_topics
from gridbill.messages import Command
from gridbill.messages.command import Question
from tests.support.damage import create, done, ends_of
from tests.support.loads import contract, flat

pytestmark = pytest.mark.processes
DOCUMENTED = {role: {"Read", "Write"} for role in (*REQUIRED, "groups")}
WEEK_MS = str(7 * 86_400_000)


async def create_as_released(settings):
    for role in REQUIRED:
        for_ever = role in ("invoices", "layout", "changelog", "deliveries")
        configs = {"retention.ms": "-1" if for_ever else str(30 * 86_400_000)}
        if role in ("changelog", "deliveries"):
            configs["cleanup.policy"] = "compact"
        if role == "changelog":
            configs |= {"min.compaction.lag.ms": WEEK_MS, "delete.retention.ms": WEEK_MS}
        await create(settings, role, configs=configs)


def test_an_installation_of_the_first_release_goes_on_billing(behind, pretence):
    done(behind.settings, create_as_released(behind.settings))
    assert {each.grade for each in done(behind.settings, examine(behind.settings))} == {"ok", "warning"}
    pretence.rights = DOCUMENTED
    worker = behind.worker()
    behind.produce("commands", [Command(command="ask", question=Question(about="home")).to_json()])
    behind.produce("contracts", [contract(to="2026-06-30")])
    behind.produce("readings", [flat()])
    assert behind.run("close", "2026-06").stdout.startswith("2026-06: 1 point")
    assert [each["total"] for each in behind.read("invoices")] == ["7196.13"]
    for warning in ("replies: this user has no right", "samples: this user has no right", "cannot be checked"):
        assert warning in worker.log
    assert "a question went unanswered" in worker.log
    assert worker.stop() == 0


def test_readings_are_sent_with_the_right_to_write_them_alone(behind, pretence):
    done(behind.settings, ensure_topics(behind.settings, ROLES))
    (behind.folder / "readings.json").write_text(json.dumps(flat(end="2026-06-02")))
    pretence.rights = {"readings": {"Write"}}
    behind.run("send", "readings.json", "--wait", 10**6)
    pretence.rights = None
    (record,) = read_topic(behind.settings, "readings")
    assert len(json.loads(record)) == 96


@pytest.mark.parametrize("rights", [set(), {"Write"}])
async def test_a_topic_that_may_not_be_read_is_not_taken_for_empty(behind, pretence, rights):
    home = KafkaHome(behind.settings)
    await home.write_ledger([(b"key", b"value")])
    await home.close()
    pretence.rights = {"deliveries": rights}
    with pytest.raises(UserError, match=r"denies this user a right to .*\.deliveries"):
        await anext(home.follow("deliveries", to_end=True))


async def test_each_missing_right_is_named_and_nothing_is_written(behind, pretence):
    settings = behind.settings
    await ensure_topics(settings, ROLES)
    pretence.rights = DOCUMENTED | {"invoices": {"Read"}, "journal": {"Write"}, "layout": set(), "groups": set()}
    faults = [each for each in await examine(settings) if each.grade == "fault"]
    prefix = settings.topic_prefix
    assert [each.text.split(",")[0].split(". ")[0] for each in faults] == [
        f"this user lacks Describe on {prefix}.layout",
        f"this user lacks Read on {prefix}.journal",
        f"this user lacks Write on {prefix}.invoices",
        f"this user lacks Read on the group {prefix}.intake",
    ]
    assert faults[2].remedy.endswith(f"--operation Write --resource-pattern-type prefixed --topic {prefix}.")
    pretence.rights = None
    await examine(settings)
    assert {end for role in ROLES for end in (await ends_of(settings, role)).values()} == {0}

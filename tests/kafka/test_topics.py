"""The settings that topics are given, and those that they are found with."""

import asyncio
import shlex

import pytest

from gridbill.agents import topic_watch
from gridbill.agents.topic_watch import TopicWatch
from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.checks.topic_settings import Configs, check_topics, flaws
from gridbill.kafka.topics import ROLES, ensure_topics, survey_topics, topic_configs
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings
from tests.support.damage import configure, create, done

pytestmark = pytest.mark.processes


async def report_on(settings):
    async with clients.admin(settings) as admin:
        return await check_topics(admin, settings, await survey_topics(admin, settings))


@pytest.mark.parametrize(
    ("role", "setting", "value", "verdict"),
    [
        ("invoices", "retention.ms", "604800000", "stops"),
        ("invoices", "retention.ms", str(2**63 - 1), None),
        ("invoices", "retention.bytes", "1073741824", "stops"),
        ("invoices", "cleanup.policy", "compact,delete", "stops"),
        ("layout", "retention.ms", "604800000", "stops"),
        ("journal", "cleanup.policy", "compact", "stops"),
        ("readings", "cleanup.policy", "compact", "stops"),
        ("changelog", "min.compaction.lag.ms", "0", "stops"),
        ("changelog", "min.compaction.lag.ms", "86400000", "warning"),
        ("changelog", "delete.retention.ms", "86400000", "warning"),
        ("changelog", "cleanup.policy", "delete", "warning"),  # With no limit of age or size it deletes nothing.
        ("changelog", "retention.ms", "1000", None),  # Nor does compaction alone.
        ("readings", "message.timestamp.type", "CreateTime", "warning"),
        ("readings", "retention.ms", "3600000", "warning"),
        ("journal", "retention.bytes", "1000", "warning"),
        ("journal", "min.insync.replicas", "1", "warning"),
        ("journal", "unclean.leader.election.enable", "true", "warning"),
        ("journal", "max.message.bytes", "100000", "warning"),
        ("samples", "cleanup.policy", "compact", "warning"),
        ("notices", "retention.ms", "1000", None),
    ],
)
def test_one_setting_changed(role, setting, value, verdict):
    wanted = topic_configs(Settings(), role, 3)
    found = flaws(role, Configs(wanted | {setting: value}), wanted)
    assert [(each.setting, "stops" if each.stops_worker else each.grade) for each in found] == (
        [(setting, verdict)] if verdict else []
    )


def test_a_size_limit_that_the_first_release_left_to_the_broker_is_a_fault_but_no_refusal():
    configs = Configs({"retention.ms": "-1", "retention.bytes": "1000"}, inherited=frozenset(["retention.bytes"]))
    (flaw,) = flaws("invoices", configs, topic_configs(Settings(), "invoices", 3))
    assert (flaw.grade, flaw.stops_worker) == ("fault", False)


async def test_its_own_topics_lack_only_replicas(small):
    await ensure_topics(small.settings, ROLES)
    report = await report_on(small.settings)
    assert report.refusals == []
    assert all("replication factor is" in each.text for each in report.others)


async def test_the_printed_commands_mend_topics_that_the_broker_made(small):
    settings = small.settings
    for role in ("invoices", "changelog"):
        await create(settings, role)
    changes = {"invoices": {}, "changelog": {}}
    for refusal in (await report_on(settings)).refusals:
        *_, name, _, change = shlex.split(refusal.remedy)
        changes[name.rpartition(".")[2]].update([change.split("=")])
    assert changes == {
        "invoices": {"retention.ms": "-1"},
        "changelog": {"cleanup.policy": "compact", "min.compaction.lag.ms": "604800000"},
    }


def test_a_worker_does_not_start_on_them(small):
    done(small.settings, create(small.settings, "invoices"))
    said = small.run("worker", status=1, http_port=0).stderr
    assert f"{small.settings.topic_prefix}.invoices: retention.ms is 604800000" in said
    assert "--add-config retention.ms=-1" in said


async def test_a_running_worker_s_watch_sees_a_change(small, monkeypatch):
    monkeypatch.setattr(topic_watch, "EVERY_S", 0.05)
    await ensure_topics(small.settings, ROLES)
    watch = TopicWatch(small.settings, Metrics())
    await watch.check()
    await configure(small.settings, "invoices", {"cleanup.policy": "compact"})
    with pytest.raises(UserError, match=r"invoices: cleanup\.policy is compact"):
        await asyncio.wait_for(watch.run(), 60)


async def test_no_topic_is_made_with_too_few_replicas_while_brokers_are_down(behind, pretence):
    pretence.set_up_for_brokers = 3
    with pytest.raises(UserError, match="only 1 of at least 3 brokers answer"):
        await ensure_topics(behind.settings)
    assert await ensure_topics(behind.settings, []) == {}
    behind.settings.replication = 1
    assert "invoices" in await ensure_topics(behind.settings)

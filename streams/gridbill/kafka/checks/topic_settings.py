"""Holds the topics' settings against what the guarantees need."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from aiokafka.errors import for_code

from gridbill.kafka.allowances import EMBEDDED_CLUSTER_ID, set_on_topic
from gridbill.kafka.checks.rights import grant_command
from gridbill.kafka.topics import (
    COMPACTED,
    KEPT_FOR_EVER,
    OPTIONAL,
    WANTED_REPLICAS,
    Role,
    Survey,
    missing_specs,
    topic_configs,
    topic_name,
)
from gridbill.metering.calendar import DAY_MS
from gridbill.monitoring.diagnosis import Diagnosis, Grade
from gridbill.settings.model import Settings

_AS_GOOD_AS_FOR_EVER_MS = 100 * 365 * DAY_MS
_LEAST_COMPACTION_LAG_MS = 3_600_000
_WITHOUT = {
    "replies": "`status`, `drafts`, `contracts` and `backup` get no answer",
    "samples": "no samples are read until it is there and the workers are restarted",
}


@dataclass(frozen=True)
class Configs:
    """A setting that the broker does not list is taken to be right."""

    values: dict[str, str]
    inherited: frozenset[str] = frozenset()


class Flaw(NamedTuple):
    grade: Grade
    setting: str
    harm: str
    stops_worker: bool = False


@dataclass
class TopicReport:
    refusals: list[Diagnosis] = field(default_factory=list)  # No worker may run with these.
    others: list[Diagnosis] = field(default_factory=list)


async def check_topics(admin: Any, settings: Settings, survey: Survey) -> TopicReport:
    report, described = TopicReport(), await _describe(admin, settings, survey)
    by_harm: dict[tuple[Flaw, str], list[str]] = {}
    unreadable: dict[str, list[str]] = {}
    for role, configs in described.items():
        name, replicas = topic_name(settings, role), min(survey.replicas[role])
        if isinstance(configs, str):
            unreadable.setdefault(configs, []).append(name)
            continue
        wanted = topic_configs(settings, role, replicas)
        for flaw in flaws(role, configs, wanted):
            change = f"{flaw.setting}={wanted[flaw.setting]}"
            by_harm.setdefault((flaw, configs.values[flaw.setting]), []).append(f"{name} {change}")
    for (flaw, value), changes in by_harm.items():
        names = ", ".join(change.split()[0] for change in changes)
        commands = "\n".join(_alter_command(*change.split()) for change in changes)
        found = Diagnosis(flaw.grade, f"{names}: {flaw.setting} is {value}, so {flaw.harm}. Run:", commands)
        (report.refusals if flaw.stops_worker else report.others).append(found)
    report.others += [_unreadable(settings, cause, names) for cause, names in unreadable.items()]
    report.others += _few_replicas(settings, survey)
    report.others += await _absent_optional(admin, settings, survey)
    return report


def flaws(role: Role, configs: Configs, wanted: dict[str, str]) -> Iterator[Flaw]:
    """What can lose documents, state or input stops a worker."""
    for flaw in (*_cleanup_flaws(role, configs, wanted), *_other_flaws(configs.values, wanted)):
        yield Flaw("warning", flaw.setting, flaw.harm) if role in (*OPTIONAL, "alerts") else flaw


def _cleanup_flaws(role: Role, configs: Configs, wanted: dict[str, str]) -> Iterator[Flaw]:
    values = wanted | configs.values
    policy, kept_ms, kept_bytes = values["cleanup.policy"], int(values["retention.ms"]), int(values["retention.bytes"])
    expires = 0 <= kept_ms < _AS_GOOD_AS_FOR_EVER_MS
    if role in COMPACTED:
        if deletes := "delete" in policy and (expires or kept_bytes >= 0):
            yield Flaw("fault", "cleanup.policy", "Kafka deletes state that is still needed", True)
        elif "compact" not in policy:
            yield Flaw("warning", "cleanup.policy", "it grows without end")
        if role == "changelog" and (deletes or "compact" in policy):
            yield from _compaction_flaws(values, wanted)
        return
    if "compact" in policy:
        yield Flaw("fault", "cleanup.policy", "a record erases the earlier ones with its key", True)
    if role in KEPT_FOR_EVER:
        if expires:
            yield Flaw("fault", "retention.ms", "Kafka deletes what must be kept", True)
        if kept_bytes >= 0:
            # The first release left this one to the broker, and its installations must start after an upgrade.
            stops = "retention.bytes" not in configs.inherited
            yield Flaw("fault", "retention.bytes", "Kafka deletes the oldest records at that size", stops)
    elif role == "journal" or "message.timestamp.type" in wanted:
        if expires and kept_ms < int(wanted["retention.ms"]):
            yield Flaw("warning", "retention.ms", "records can expire unread sooner than retention_days says")
        if kept_bytes >= 0:
            yield Flaw("warning", "retention.bytes", "a large load can push out records that are unread")


def _compaction_flaws(values: dict[str, str], wanted: dict[str, str]) -> Iterator[Flaw]:
    lag, tombstones = "min.compaction.lag.ms", "delete.retention.ms"
    harm = "a half-written checkpoint can replace good state that soon after a crash"
    if int(values[lag]) < _LEAST_COMPACTION_LAG_MS:
        yield Flaw("fault", lag, harm, True)
    elif int(values[lag]) < int(wanted[lag]):
        yield Flaw("warning", lag, harm)
    if int(values[tombstones]) < int(wanted[tombstones]):
        yield Flaw("warning", tombstones, "a data folder that is older than that must be rebuilt")


def _other_flaws(values: dict[str, str], wanted: dict[str, str]) -> Iterator[Flaw]:
    harms = {
        "message.timestamp.type": "a record that its producer stamps with an old time can expire unread",
        "unclean.leader.election.enable": "a replica that lacks records can become the leader",
        "flush.messages": "the only replica loses its latest records at a power cut",
    }
    for setting, harm in harms.items():
        if setting in wanted and values.get(setting, wanted[setting]) != wanted[setting]:
            yield Flaw("warning", setting, harm)
    least = {
        "min.insync.replicas": "a write counts though only one broker has it",
        "max.message.bytes": "a large record is refused, and its partition stands still",
    }
    for setting, harm in least.items():
        if setting in wanted and int(values.get(setting, wanted[setting])) < int(wanted[setting]):
            yield Flaw("warning", setting, harm)


async def _describe(admin: Any, settings: Settings, survey: Survey) -> dict[Role, Configs | str]:
    """Each topic's settings, or the name of the error that came instead."""
    roles = {topic_name(settings, role): role for role in survey.replicas}
    responses = await admin.describe_configs([ConfigResource(ConfigResourceType.TOPIC, name) for name in roles])
    found: dict[Role, Configs | str] = {}
    for code, _, _, name, entries in (resource for response in responses for resource in response.resources):
        values = {entry[0]: entry[1] for entry in entries if entry[1] is not None}
        inherited = frozenset(entry[0] for entry in entries if not set_on_topic(entry[3], survey.cluster_id))
        found[roles[name]] = for_code(code).__name__ if code else Configs(values, inherited)
    return found


def _alter_command(name: str, change: str) -> str:
    return (
        f"kafka-configs.sh --bootstrap-server BROKER --alter --entity-type topics --entity-name {name} "
        f"--add-config {change}"
    )


def _unreadable(settings: Settings, cause: str, names: list[str]) -> Diagnosis:
    text = f"{', '.join(names)}: the settings cannot be checked ({cause}), so nobody would see one that loses records."
    return Diagnosis("warning", f"{text} Grant the right:", grant_command(settings, "topic", "DescribeConfigs"))


def _few_replicas(settings: Settings, survey: Survey) -> Iterator[Diagnosis]:
    weak = {role: min(each) for role, each in survey.replicas.items() if min(each) < WANTED_REPLICAS}
    if weak and survey.cluster_id == EMBEDDED_CLUSTER_ID:
        text = "the embedded broker keeps one replica, in memory: all is lost when it stops."
        yield Diagnosis("warning", text, "For real billing, use the books or Apache Kafka.")
    elif weak:
        names = "every topic" if len(weak) == len(survey.replicas) else ", ".join(topic_name(settings, e) for e in weak)
        text = f"{names}: the replication factor is {min(weak.values())}, so one broker's failure can lose records."
        yield Diagnosis("warning", text, "Take backups often, or raise it to 3 with kafka-reassign-partitions.sh.")


async def _absent_optional(admin: Any, settings: Settings, survey: Survey) -> list[Diagnosis]:
    found = []
    for role in OPTIONAL:
        name = topic_name(settings, role)
        if role in survey.forbidden:
            text = f"{name}: this user has no right to it, so {_WITHOUT[role]}. Run:"
            found.append(Diagnosis("warning", text, grant_command(settings, "topic", "Read", "Write")))
        elif role not in survey.replicas and "journal" in survey.replicas:
            (spec,) = await missing_specs(admin, settings, survey, [role])
            text = f"{name}: is missing, so {_WITHOUT[role]}. Start a worker that may create topics, or run:"
            found.append(Diagnosis("warning", text, spec.command()))
    return found

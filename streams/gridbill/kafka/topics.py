"""The topics: their names, the settings that the guarantees need, and their creation."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, get_args

from aiokafka.admin import NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from aiokafka.errors import (
    KafkaError,
    NotControllerError,
    TopicAlreadyExistsError,
    TopicAuthorizationFailedError,
    for_code,
)
from aiokafka.protocol.admin import CreateTopicsRequest
from aiokafka.protocol.metadata import MetadataRequest

from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.allowances import EMBEDDED_CLUSTER_ID
from gridbill.metering.calendar import DAY_MS
from gridbill.settings.model import Settings

Role = Literal[
    "readings",
    "contracts",
    "commands",
    "alerts",
    "invoices",
    "rejects",
    "notices",
    "journal",
    "changelog",
    "layout",
    "deliveries",
    "replies",
    "samples",
]
ROLES: tuple[Role, ...] = get_args(Role)
# An installation that was set up before these existed may have no right to them, and bills without them.
OPTIONAL: tuple[Role, ...] = ("replies", "samples")
REQUIRED: tuple[Role, ...] = tuple(role for role in ROLES if role not in OPTIONAL)
INPUTS: tuple[Literal["readings", "contracts", "commands"], ...] = ("contracts", "readings", "commands")
KEPT_FOR_EVER: tuple[Role, ...] = ("invoices", "layout", "changelog", "deliveries")
COMPACTED: tuple[Role, ...] = ("changelog", "deliveries")
# One partition keeps each point's samples in order, whatever keys their producers give.
_SINGLE = ("contracts", "commands", "samples", "rejects", "notices", "layout", "deliveries", "replies")
WANTED_REPLICAS = 3


def topic_name(settings: Settings, role: Role) -> str:
    return f"{settings.topic_prefix}.{role}"


@dataclass(frozen=True)
class TopicSpec:
    name: str
    partitions: int
    replication: int
    configs: dict[str, str]

    def command(self) -> str:
        configs = "".join(f" --config {name}={value}" for name, value in self.configs.items())
        return (
            f"kafka-topics.sh --bootstrap-server BROKER --create --topic {self.name} --partitions {self.partitions} "
            f"--replication-factor {self.replication}{configs}"
        )


def topic_configs(settings: Settings, role: Role, replication: int) -> dict[str, str]:
    """All that the guarantees rest on, so that none of it is left to the broker's defaults."""
    days = 1 if role == "replies" else settings.retention_days
    configs = {
        "cleanup.policy": "compact" if role in COMPACTED else "delete",
        "retention.ms": str(-1 if role in KEPT_FOR_EVER else days * DAY_MS),
        "retention.bytes": "-1",
        "unclean.leader.election.enable": "false",
        "min.insync.replicas": "2" if replication > 2 else "1",
    }
    if role in (*INPUTS, "samples"):  # A producer's own stamp may be the meter's, and so expire at once.
        configs["message.timestamp.type"] = "LogAppendTime"
    if role in ("journal", "changelog", "invoices", "replies"):
        configs["max.message.bytes"] = "1048588"
    if role == "changelog":
        # The lag keeps a half-written checkpoint from replacing good values before the next owner has mended it.
        configs["min.compaction.lag.ms"] = configs["delete.retention.ms"] = str(7 * DAY_MS)
    if replication == 1 and role in (*INPUTS, "journal", *KEPT_FOR_EVER):
        configs["flush.messages"] = "1"  # With no replica, only the disk outlasts a power cut.
    return configs


def topic_spec(settings: Settings, role: Role, partitions: int, replication: int) -> TopicSpec:
    configs = topic_configs(settings, role, replication)
    return TopicSpec(topic_name(settings, role), 1 if role in _SINGLE else partitions, replication, configs)


@dataclass(frozen=True)
class Survey:
    """A topic that is neither in `replicas` nor `forbidden` does not exist."""

    replicas: dict[Role, list[int]]  # of each partition
    forbidden: set[Role]  # Kafka does not tell whether these exist
    live_brokers: list[int]
    cluster_id: str

    @property
    def counts(self) -> dict[Role, int]:
        return {role: len(each) for role, each in self.replicas.items()}


async def survey_topics(admin: Any, settings: Settings) -> Survey:
    """By name, since a list of all topics leaves out the forbidden ones in silence."""
    roles = {topic_name(settings, role): role for role in ROLES}
    found = (await admin.send(MetadataRequest(list(roles), allow_auto_topic_creation=False))).to_object()
    topics = {roles[topic["topic"]]: topic for topic in found["topics"]}
    return Survey(
        {
            role: [len(set(each["replicas"])) for each in topic["partitions"]]
            for role, topic in topics.items()
            if topic["partitions"]
        },
        {role for role, topic in topics.items() if topic["error_code"] == TopicAuthorizationFailedError.errno},
        [broker["node_id"] for broker in found["brokers"]],
        found.get("cluster_id") or "",
    )


async def partition_counts(admin: Any, settings: Settings, *needed: Role) -> dict[Role, int]:
    """Of the topics that exist and may be seen. A `needed` one that is forbidden is an error."""
    return _allowed(await survey_topics(admin, settings), settings, needed).counts


def _allowed(survey: Survey, settings: Settings, needed: Sequence[Role]) -> Survey:
    if names := [topic_name(settings, role) for role in needed if role in survey.forbidden]:
        raise UserError(clients.no_right_text(settings, ", ".join(names)))
    return survey


async def ensure_topics(
    settings: Settings, roles: Sequence[Role] = REQUIRED, *, if_allowed: Sequence[Role] = ()
) -> dict[Role, int]:
    """Create those that are missing. Returns every topic's partition count."""
    async with clients.admin(settings) as admin:
        survey = _allowed(await survey_topics(admin, settings), settings, roles)
        counts, awaited = survey.counts, set(roles)
        if missing := [role for role in (*roles, *if_allowed) if role not in {*counts, *survey.forbidden}]:
            try:
                await _create(admin, settings, survey, missing)
                awaited.update(missing)
            except UserError:
                if not counts.keys() >= awaited:
                    raise
        async with asyncio.timeout(30):
            while not counts.keys() >= awaited:
                await asyncio.sleep(0.05)
                counts = await partition_counts(admin, settings)
        return counts


async def missing_specs(admin: Any, settings: Settings, survey: Survey, roles: Sequence[Role]) -> list[TopicSpec]:
    replication = settings.replication or min(WANTED_REPLICAS, await _brokers_in_all(admin, survey))
    return [
        topic_spec(settings, role, survey.counts.get("journal", settings.partitions), replication) for role in roles
    ]


async def _brokers_in_all(admin: Any, survey: Survey) -> int:
    """Metadata lists only the live ones. The others show in replica lists, and in what the brokers are set up for."""
    partitions = [each for topic in await admin.describe_topics() for each in topic["partitions"]]
    counts = [len({*survey.live_brokers, *(broker for each in partitions for broker in each["replicas"])})]
    if counts[0] < WANTED_REPLICAS and survey.cluster_id != EMBEDDED_CLUSTER_ID:
        name = "offsets.topic.replication.factor"  # No consumer group works with fewer brokers than this.
        resource = ConfigResource(ConfigResourceType.BROKER, str(survey.live_brokers[0]), {name: None})
        with suppress(*clients.BROKER_TROUBLE):
            (response,) = await asyncio.wait_for(admin.describe_configs([resource]), 5)
            counts += [int(entry[1]) for each in response.resources for entry in each[4] if entry[0] == name]
    return max(counts)


async def _create(admin: Any, settings: Settings, survey: Survey, roles: Sequence[Role]) -> None:
    specs = await missing_specs(admin, settings, survey, roles)
    if not settings.replication and (live := len(survey.live_brokers)) < specs[0].replication:
        raise UserError(
            f"only {live} of at least {specs[0].replication} brokers answer, and topics made now would keep too few "
            f"replicas for good. Start the others, or set `replication: {live}` if there are no more."
        )
    try:
        refused = {name: for_code(code).__name__ for name, code, *_ in await _ask_to_create(admin, specs) if code}
    except KafkaError as error:
        refused = {spec.name: type(error).__name__ for spec in specs}
    refused = {name: cause for name, cause in refused.items() if cause != TopicAlreadyExistsError.__name__}
    if refused:
        commands = [spec.command() for spec in specs if spec.name in refused]
        cause = ", ".join(sorted(set(refused.values())))
        raise UserError("\n  ".join([f"the broker would not create topics ({cause}). Have these run:", *commands]))


async def _ask_to_create(admin: Any, specs: list[TopicSpec]) -> Any:
    """With KRaft any broker passes it on, and the "controller" in the metadata may be one that has just died."""
    wanted = [NewTopic(spec.name, spec.partitions, spec.replication, topic_configs=spec.configs) for spec in specs]
    request = CreateTopicsRequest(
        list(map(admin._convert_new_topic_request, wanted)), clients.REQUEST_TIMEOUT_MS, False
    )
    response = await admin.send(request)
    if any(code == NotControllerError.errno for _, code, *_ in response.topic_errors):
        response = await admin.create_topics(wanted)
    return response.topic_errors

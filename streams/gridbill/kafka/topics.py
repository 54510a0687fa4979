"""The topics: their names, the settings that the guarantees need, and their creation."""

import asyncio
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from aiokafka import TopicPartition
from aiokafka.admin import NewTopic
from aiokafka.errors import KafkaError, TopicAlreadyExistsError, for_code

from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.log import read_log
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
# An installation that was set up without samples may have no right to that topic, and works without it.
REQUIRED: tuple[Role, ...] = tuple(role for role in get_args(Role) if role != "samples")
INPUTS: tuple[Literal["readings", "contracts", "commands"], ...] = ("contracts", "readings", "commands")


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


def topic_spec(settings: Settings, role: Role, partitions: int, replication: int) -> TopicSpec:
    for_ever = role in ("invoices", "layout", "changelog", "deliveries")
    configs = {"retention.ms": str(-1 if for_ever else settings.retention_days * DAY_MS)}
    if role == "replies":
        configs["retention.ms"] = str(DAY_MS)
    if role == "changelog":
        # The lag keeps a half-written checkpoint from replacing good values before the next owner has mended it.
        configs["cleanup.policy"] = "compact"
        configs["min.compaction.lag.ms"] = configs["delete.retention.ms"] = str(7 * DAY_MS)
    if role == "deliveries":
        configs["cleanup.policy"] = "compact"
    if replication > 2:
        configs["min.insync.replicas"] = "2"
    # One partition keeps each point's samples in order, whatever keys their producers give.
    single = role in ("contracts", "commands", "samples", "rejects", "notices", "layout", "deliveries", "replies")
    return TopicSpec(topic_name(settings, role), 1 if single else partitions, replication, configs)


async def partition_counts(admin: Any, settings: Settings) -> dict[Role, int]:
    """Of the topics that exist."""
    roles = {topic_name(settings, role): role for role in get_args(Role)}
    existing = sorted(roles.keys() & set(await admin.list_topics()))
    described = await admin.describe_topics(existing) if existing else []
    return {roles[topic["topic"]]: len(topic["partitions"]) for topic in described if topic["partitions"]}


async def ensure_topics(settings: Settings, roles: Sequence[Role] = REQUIRED) -> dict[Role, int]:
    """Create those that are missing. Returns every topic's partition count."""
    async with clients.admin(settings) as admin:
        counts = await partition_counts(admin, settings)
        if missing := [role for role in roles if role not in counts]:
            replication = settings.replication or min(3, len((await admin.describe_cluster())["brokers"]))
            partitions = counts.get("journal", settings.partitions)
            await _create(admin, [topic_spec(settings, role, partitions, replication) for role in missing])
        async with asyncio.timeout(30):
            while not counts.keys() >= set(roles):
                await asyncio.sleep(0.05)
                counts = await partition_counts(admin, settings)
        return counts


async def _create(admin: Any, specs: list[TopicSpec]) -> None:
    try:
        wanted = [NewTopic(spec.name, spec.partitions, spec.replication, topic_configs=spec.configs) for spec in specs]
        response = await admin.create_topics(wanted)
        refused = {name: for_code(code).__name__ for name, code, *_ in response.topic_errors if code}
    except KafkaError as error:
        refused = {spec.name: type(error).__name__ for spec in specs}
    refused = {name: cause for name, cause in refused.items() if cause != TopicAlreadyExistsError.__name__}
    if refused:
        commands = [spec.command() for spec in specs if spec.name in refused]
        cause = ", ".join(sorted(set(refused.values())))
        raise UserError("\n  ".join([f"the broker would not create topics ({cause}). Have these run:", *commands]))


async def settled_partitions(settings: Settings, counts: dict[Role, int], producer: Any, reader: Any) -> int:
    """The partition count that the first worker wrote down. Points are placed by it, so it can never change."""
    layout, first = TopicPartition(topic_name(settings, "layout"), 0), None
    while first is None:
        async for records in read_log(reader, layout):
            first = first or records[0].value
        if first is None:
            await producer.send_and_wait(layout.topic, json.dumps({"partitions": counts["journal"]}).encode())
    partitions = int(json.loads(first)["partitions"])
    way_out = "To change it, `gridbill backup`, and `gridbill restore` under another topic_prefix."
    for role in ("journal", "changelog"):
        if counts[role] != partitions:
            raise UserError(
                f"{topic_name(settings, role)} has {counts[role]} partitions, but the state was laid out for "
                f"{partitions} and the count cannot change. {way_out}"
            )
    if "partitions" in settings.model_fields_set and settings.partitions != partitions:
        raise UserError(
            f"GRIDBILL_PARTITIONS is {settings.partitions}, but the state was laid out for {partitions} partitions "
            f"and the count cannot change. Set it to {partitions}. {way_out}"
        )
    return partitions

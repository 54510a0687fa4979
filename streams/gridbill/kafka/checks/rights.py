"""Tries the rights that a worker needs, and changes nothing.

A broker checks the right before anything else, so a request for a partition or a member that does not exist tells.
"""

from collections.abc import Sequence
from typing import Any, Literal

from aiokafka.errors import GroupAuthorizationFailedError, TopicAuthorizationFailedError
from aiokafka.protocol.fetch import FetchRequest
from aiokafka.protocol.group import HeartbeatRequest
from aiokafka.protocol.produce import ProduceRequest

from gridbill.kafka.topics import INPUTS, OPTIONAL, REQUIRED, Role, Survey, topic_name
from gridbill.monitoring.diagnosis import Diagnosis, Grade
from gridbill.settings.model import Settings

_NO_PARTITION = 2**31 - 1
_GROUPS = ("intake", "processor", "notifier")


async def check_rights(admin: Any, settings: Settings, survey: Survey) -> list[Diagnosis]:
    names = {topic_name(settings, role): role for role in survey.replicas}
    denied: dict[str, list[Role]] = {"Describe": [role for role in REQUIRED if role in survey.forbidden]}
    if names:
        fetch = FetchRequest(0, 0, 1, 0, [(name, [(_NO_PARTITION, 0, 1)]) for name in names])
        produce = ProduceRequest(None, 1, 1000, [(name, [(_NO_PARTITION, b"")]) for name in names])
        denied["Read"] = [names[name] for name in _denied(await admin.send(fetch))]
        denied["Write"] = [names[name] for name in _denied(await admin.send(produce))]
    found = [_lacking(settings, right, roles) for right, roles in denied.items() if roles]
    for group in (f"{settings.topic_prefix}.{each}" for each in _GROUPS):
        if (await admin.send(HeartbeatRequest(group, -1, "doctor"))).error_code == GroupAuthorizationFailedError.errno:
            text = f"this user lacks Read on the group {group}, which a worker needs. Run:"
            return [*found, Diagnosis("fault", text, grant_command(settings, "group", "Read"))]
    return found


def grant_command(settings: Settings, kind: Literal["topic", "group"], *rights: str) -> str:
    operations = "".join(f" --operation {right}" for right in rights)
    return (
        f"kafka-acls.sh --bootstrap-server BROKER --add --allow-principal "
        f"User:{settings.kafka_security.username or 'NAME'}{operations} "
        f"--resource-pattern-type prefixed --{kind} {settings.topic_prefix}."
    )


def _denied(response: Any) -> list[str]:
    return [name for name, partitions in response.topics if partitions[0][1] == TopicAuthorizationFailedError.errno]


def _lacking(settings: Settings, right: str, roles: Sequence[Role]) -> Diagnosis:
    # A worker bills without the optional topics, and only commands write to the inputs.
    spared = (*OPTIONAL, *(INPUTS if right == "Write" else ()))
    grade: Grade = "warning" if all(role in spared for role in roles) else "fault"
    names = ", ".join(topic_name(settings, role) for role in roles)
    command = grant_command(settings, "topic", *(("Read", "Write") if right == "Describe" else (right,)))
    return Diagnosis(grade, f"this user lacks {right} on {names}. For a worker and the commands, run:", command)

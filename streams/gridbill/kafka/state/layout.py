"""What the first worker wrote down. Points are placed by its partition count, so that can never change."""

import json
from dataclasses import dataclass
from typing import Any

from aiokafka import TopicPartition

from gridbill.errors import UserError
from gridbill.kafka.log import read_log
from gridbill.kafka.state.loss import LossError
from gridbill.kafka.topics import Role, topic_name
from gridbill.settings.model import Settings


@dataclass(frozen=True)
class Layout:
    partitions: int
    founded_ms: int


async def read_layout(settings: Settings, reader: Any) -> Layout | None:
    source = TopicPartition(topic_name(settings, "layout"), 0)
    records = [record async for records in read_log(reader, source) for record in records]
    return Layout(int(json.loads(records[0].value)["partitions"]), records[0].timestamp) if records else None


async def settled_layout(settings: Settings, counts: dict[Role, int], producer: Any, reader: Any) -> Layout:
    while (layout := await read_layout(settings, reader)) is None:
        value = json.dumps({"partitions": counts["journal"]}).encode()
        await producer.send_and_wait(topic_name(settings, "layout"), value, partition=0)
    require_same_partitions(settings, counts, layout.partitions)
    return layout


def require_same_partitions(settings: Settings, counts: dict[Role, int], partitions: int) -> None:
    for role in ("journal", "changelog"):
        if counts.get(role, partitions) != partitions:
            raise LossError(
                f"{topic_name(settings, role)} has {counts[role]} partitions, but the state was laid out for "
                f"{partitions} and the count cannot change"
            )
    if "partitions" in settings.model_fields_set and settings.partitions != partitions:
        raise UserError(
            f"GRIDBILL_PARTITIONS is {settings.partitions}, but the state was laid out for {partitions} partitions "
            f"and the count cannot change. Set it to {partitions}. To change it, `gridbill backup`, and "
            "`gridbill restore` under another topic_prefix."
        )

"""What an administrator, retention or a power cut does to a topic. Of the embedded brokers, only noida-db allows it."""

import asyncio

from aiokafka import TopicPartition
from aiokafka.admin import NewPartitions, NewTopic, RecordsToDelete
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from gridbill.kafka import clients
from gridbill.kafka.log import read_log
from gridbill.kafka.topics import partition_counts, topic_configs, topic_name


def done(settings, work):
    return clients.run_client(settings, work)


async def create(settings, role, partitions=1, configs=None):
    async with clients.admin(settings) as admin:
        await admin.create_topics([NewTopic(topic_name(settings, role), partitions, 1, topic_configs=configs or {})])


async def configure(settings, role, changes):
    """gridbill's own settings, with these changes."""
    configs = topic_configs(settings, role, 1) | changes
    async with clients.admin(settings) as admin:
        await admin.alter_configs([ConfigResource(ConfigResourceType.TOPIC, topic_name(settings, role), configs)])


async def add_partitions(settings, role, total):
    async with clients.admin(settings) as admin:
        await admin.create_partitions({topic_name(settings, role): NewPartitions(total)})


async def partitions_of(settings, role):
    async with clients.admin(settings) as admin:
        count = (await partition_counts(admin, settings))[role]
    return [TopicPartition(topic_name(settings, role), number) for number in range(count)]


async def ends_of(settings, role):
    partitions = await partitions_of(settings, role)
    async with clients.consumer(settings) as reader:
        reader.assign(partitions)
        return await reader.end_offsets(partitions)


async def delete_records(settings, role, before=None):
    """By default all. A compacted topic refuses that, so its policy is changed meanwhile."""
    wanted = {source: RecordsToDelete(before or end) for source, end in (await ends_of(settings, role)).items()}
    await configure(settings, role, {"cleanup.policy": "delete"})
    async with clients.admin(settings) as admin:
        await admin.delete_records(wanted)
    await configure(settings, role, {})


async def replace(settings, role, *, partitions=None, keep=0):
    """The topic made anew, with the first `keep` records of each partition as they were: it has lost its tail."""
    name, sources = topic_name(settings, role), await partitions_of(settings, role)
    async with clients.consumer(settings) as reader:
        kept = [r for each in sources async for records in read_log(reader, each) for r in records if r.offset < keep]
    async with clients.admin(settings) as admin:
        await admin.delete_topics([name])
        # A running consumer's next question may have made it anew already, and then it never goes.
        while name in await admin.list_topics() and await _holds_records(settings, sources):
            await asyncio.sleep(0.02)
    own = topic_configs(settings, role, 1)
    await create(settings, role, partitions or len(sources), own | {"message.timestamp.type": "CreateTime"})
    async with clients.producer(settings) as producer:
        for record in kept:
            await producer.send_and_wait(name, record.value, record.key, record.partition, record.timestamp)


async def _holds_records(settings, sources):
    async with clients.consumer(settings) as reader:
        return any((await reader.end_offsets(sources)).values())


async def commit(settings, group, offsets):
    async with clients.consumer(settings, group=f"{settings.topic_prefix}.{group}") as member:
        member.assign(list(offsets))
        await member.commit(offsets)


async def committed(settings, group, source):
    async with clients.admin(settings) as admin:
        found = await admin.list_consumer_group_offsets(f"{settings.topic_prefix}.{group}", partitions=[source])
    return found[source].offset

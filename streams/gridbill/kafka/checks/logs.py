"""Whether the journal and the invoices topic still agree with a partition's state."""

import re
from collections.abc import Callable, Collection
from typing import Any

import msgspec
from aiokafka import TopicPartition

from gridbill.invoicing.numbers import document_number
from gridbill.kafka.log import read_log, read_range
from gridbill.kafka.state.loss import LossError
from gridbill.kafka.topics import topic_name
from gridbill.settings.model import Settings
from gridbill.stored import journal
from gridbill.stored.state import Head

# Not every record has a time, but one in a few has.
_RECORDS_COMPARED = 8


class _Numbered(msgspec.Struct):
    number: str


def journal_partition(settings: Settings, number: int) -> TopicPartition:
    return TopicPartition(topic_name(settings, "journal"), number)


async def require_same_journal(reader: Any, source: TopicPartition, head: Head) -> None:
    """The records last applied must be there, and not newer ones that have taken their offsets. Raises LossError."""
    end = head.next_offset
    records = await read_range(reader, source, end - _RECORDS_COMPARED, end)
    if records is None:
        return
    newest_ms = max((journal.time_ms_of(journal.decode(record.value)) for record in records), default=0)
    if not records or records[-1].offset < end - 1 or newest_ms > head.now_ms:
        raise journal_lost(source, end)


def journal_lost(source: TopicPartition, next_offset: int) -> LossError:
    return LossError(
        f"{source.topic} partition {source.partition} was deleted or truncated: it has lost records before offset "
        f"{next_offset}, which the state had reached"
    )


def series_of(prefixes: Collection[str], head: Head, partition: int) -> re.Pattern[str]:
    """Matches the numbers that this partition gives. Restored documents are of earlier series."""
    starts = (document_number(prefix, head.series, partition, 0).rstrip("0") for prefix in prefixes)
    return re.compile(f"(?:{'|'.join(map(re.escape, starts))})([0-9]+)")


async def number_beyond(
    reader: Any, topic: str, series: re.Pattern[str], count: int, since_ms: int, progressed: Callable[[], None]
) -> str | None:
    """A published number of the series above `count`, among those written since then."""
    reader.assign([TopicPartition(topic, 0)])
    await reader._client.force_metadata_update()
    sources = [TopicPartition(topic, number) for number in reader.partitions_for_topic(topic) or [0]]
    firsts = await reader.offsets_for_times(dict.fromkeys(sources, since_ms))
    for source in filter(firsts.get, sources):
        async for records in read_log(reader, source, firsts[source].offset):
            progressed()
            for number in map(_number_of, records):
                if (own := series.fullmatch(number)) and int(own[1]) > count:
                    return number
    reader.unsubscribe()
    return None


def _number_of(record: Any) -> str:
    try:
        return msgspec.json.decode(record.value or b"", type=_Numbered).number
    except msgspec.DecodeError:  # Anyone may have written to the topic.
        return ""

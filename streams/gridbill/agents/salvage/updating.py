"""Adds to the checkpoints what the topics hold beyond them. Nothing is issued: no mark or command is applied."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from aiokafka import TopicPartition

from gridbill import clock
from gridbill.backup.later_documents import with_documents
from gridbill.billing.partition import Partition
from gridbill.home.protocol import StateEntry
from gridbill.intake.packing import InputKind, Packer
from gridbill.invoicing.rulebook import Rulebook
from gridbill.kafka import clients, tail
from gridbill.kafka.log import read_log
from gridbill.kafka.state.scratch import Scratch
from gridbill.kafka.topics import Role, topic_name
from gridbill.messages import Invoice
from gridbill.settings.model import Settings
from gridbill.stored import journal, state

Later = list[tuple[Invoice, bytes]]
_KINDS: tuple[InputKind, ...] = ("contracts", "readings", "samples")


async def later_documents(settings: Settings, states: Sequence[Scratch]) -> list[Later]:
    """For each partition, those on the invoices topic that its state neither holds nor has dropped."""
    later: list[Later] = [[] for _ in states]
    async for json in tail.follow(settings, "invoices", to_end=True):
        with suppress(ValueError):  # Anyone may have written to the topic.
            document = Invoice.model_validate_json(json)
            number = journal.partition_of(document.point, len(states))
            if document.number and not document.calculated and not _knows(states[number], document):
                later[number].append((document, json))
    return later


def _knows(stored: Scratch, document: Invoice) -> bool:
    month, value = f"{document.period.last_day:%Y-%m}", stored.get(state.key(state.POINT, document.point))
    point = state.decode_point(value) if value else state.PointState(document.point)
    dropped = month <= point.dropped_through and month not in point.closed
    return dropped or stored.get(state.key(state.DOCUMENT, document.point, month, document.id)) is not None


def with_later(stored: Scratch, later: Later, rules: Rulebook) -> Scratch:
    """Raises UserError if a document does not follow on from the state."""
    updated, entries = Scratch(), (StateEntry(*entry) for entry in stored.scan(b""))
    updated.write(with_documents(entries, later, rules, clock.now_ms()))
    return updated


async def apply_input(
    settings: Settings, counts: dict[Role, int], states: Sequence[Scratch], rules: Rulebook, warn: Callable[[str], None]
) -> None:
    """All that the input topics still hold, as intake would after a crash: the state knows its repeats."""
    partitions = [Partition(stored, number, len(states)) for number, stored in enumerate(states)]
    packer, refused = Packer(len(states)), 0
    for partition in partitions:
        if not partition.portfolio.head.rules:
            partition.apply(partition.next_offset, journal.Rules(clock.now_ms(), rules.packed))
    sources = [(kind, number) for kind in _KINDS for number in range(counts.get(kind, 0))]
    async with clients.consumer(settings, fetch_wait_ms=20) as reader:
        for kind, number in sources:
            topic = topic_name(settings, kind)
            async for records in read_log(reader, TopicPartition(topic, number)):
                for packed in packer.pack(kind, topic, number, records, clock.now_ms()):
                    refused += len(packed.rejects)
                    for partition, stored, packs in zip(partitions, states, packed.records, strict=True):
                        for pack in map(journal.decode, packs):
                            refused += len(partition.apply(partition.next_offset, pack).rejects)
                        if partition.needs_checkpoint:
                            _save(partition, stored)
    for partition, stored in zip(partitions, states, strict=True):
        _save(partition, stored)
    if refused:
        warn(f"Rows of the input topics that are refused, as a worker refuses them: {refused}.")


def _save(partition: Partition, stored: Scratch) -> None:
    partition.outbox_sent()  # A backup takes every document that the state holds.
    stored.write(partition.checkpoint().items())
    partition.checkpoint_saved()

"""The whole pipeline in memory, on a clock that the test moves: intake's packer, the partitions, their changelogs."""

import json
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from gridbill.billing.partition import Partition
from gridbill.intake.packing import Packer
from gridbill.invoicing.rulebook import Rulebook
from gridbill.messages.policy import Policy
from gridbill.settings.tariff_files import load_catalog
from gridbill.stored import journal
from gridbill.stored.changelog import Replay, Seal, digest_after, sealed
from gridbill.tariffs.taxes import Taxes

KINDS = ("contracts", "readings", "commands")


@cache
def shipped_catalog():
    return load_catalog(None)


def rulebook(catalog=None, taxes=None, issuer=None, **policy):
    return Rulebook(catalog or shipped_catalog(), taxes or Taxes(), Policy(**policy), issuer)


def records_of(items, per_record):
    """Objects in arrays; or raw records, if they are bytes."""
    items = list(items)
    if items and isinstance(items[0], bytes):
        return items
    starts = range(0, len(items), per_record)
    return [json.dumps(items[start : start + per_record], default=str).encode() for start in starts]


class Crash(Exception):
    pass


class Snapshot(dict):
    def scan(self, prefix):
        return iter(sorted(item for item in self.items() if item[0].startswith(prefix)))

    def write(self, changes):
        for key, value in changes.items():
            if value is None:
                self.pop(key, None)
            else:
                self[key] = value


@dataclass
class Record:
    offset: int
    timestamp: int
    value: bytes


class Owner:
    """A partition restored from its changelog and driven as the worker drives it."""

    def __init__(self, world, number):
        self.world, self.number = world, number
        replay = Replay(0)
        for offset, record in enumerate(world.changelogs[number]):
            if record:
                replay.feed(offset, *record)
        self.snapshot = Snapshot()
        self.snapshot.write(replay.committed)
        assert replay.matches(digest_after(0, self.snapshot, {}.get))
        self.seal, self.end, self.void_keys = replay.seal or Seal(), replay.end, set(replay.void)
        self.partition = Partition(self.snapshot, number, world.count)

    def step(self):
        """Apply one journal record. False if there is none."""
        world, partition = self.world, self.partition
        if partition.needs_checkpoint:
            self.checkpoint()
        if partition.next_offset == len(world.journals[self.number]):
            if not partition.has_due_work:
                return False
            world.append(self.number, journal.Nudge())
        offset = partition.next_offset
        effects = partition.apply(offset, journal.decode(world.journals[self.number][offset]))
        for topic in ("alerts", "rejects", "notices"):
            for message in getattr(effects, topic):
                world.publish(topic, message.to_json())
        for letter in effects.peer_messages:
            world.append(journal.partition_of(letter.point, world.count), letter)
        world.replies += effects.replies
        world.faults += effects.faults
        if world.checkpoint_always or partition.needs_checkpoint:
            self.checkpoint()
        return True

    def checkpoint(self):
        changes, log = self.partition.checkpoint(), self.world.changelogs[self.number]
        records, seal = sealed(changes, self.void_keys, self.seal, self.end, self.snapshot.get)
        for record in records:
            self.world.write_boundary()
            log.append(record)
        if len(log) - 1 != seal.offset:
            raise Crash("overtaken")
        self.snapshot.write(changes)
        self.partition.checkpoint_saved()
        self.seal, self.end, self.void_keys = seal, len(log), set()
        documents, answers = self.partition.outbox()
        for _, document in documents:
            self.world.publish("invoices", document)
        for answer in answers:
            self.world.publish("notices", answer)
        self.partition.outbox_sent()


class World:
    def __init__(self, now="2026-12-21T12:00:00+01:00", partitions=3, rules=None, checkpoint_always=False):
        self.now_ms = int(datetime.fromisoformat(now).timestamp() * 1000)
        self.count, self.checkpoint_always = partitions, checkpoint_always
        self.inputs = {kind: [] for kind in (*KINDS, "samples")}
        self.journals = [[] for _ in range(partitions)]
        self.changelogs = [[] for _ in range(partitions)]
        self.topics = {"alerts": [], "rejects": [], "notices": [], "invoices": []}
        self.faults, self.replies, self.writes, self.crash_at = [], [], 0, set()
        self._packer = Packer(partitions)
        self.owners = [Owner(self, number) for number in range(partitions)]
        self.adopt(rules or rulebook())

    def adopt(self, rules):
        self.rules = rules
        self.broadcast(journal.Rules(self.now_ms, rules.packed))

    def write_boundary(self):
        self.writes += 1
        if self.writes in self.crash_at:
            raise Crash

    def publish(self, topic, value):
        self.write_boundary()
        self.topics[topic].append(value)

    def append(self, number, record):
        self.write_boundary()
        self.journals[number].append(journal.encode(record))

    def broadcast(self, record):
        for log in self.journals:
            log.append(journal.encode(record))
        self.run()

    def send(self, kind, items, per_record=1000):
        items, log = records_of(items, per_record), self.inputs[kind]
        first = len(log)
        log += [Record(first + index, self.now_ms, value) for index, value in enumerate(items)]
        self.take_in(kind, first)

    def take_in(self, kind, first=0):
        """Intake reads the topic from this offset, as it does again after a crash."""
        while records := self.inputs[kind][first:]:
            try:
                for packed in self._packer.pack(kind, kind, 0, records, self.now_ms):
                    for reject in packed.rejects:
                        self.publish("rejects", reject.to_json())
                    for number, packs in enumerate(packed.records):
                        for pack in packs:
                            self.append(number, journal.decode(pack))
            except Crash:
                continue
            break
        self.run()

    def run(self):
        busy = True
        while busy:
            busy = False
            for number in range(self.count):
                try:
                    while self.owners[number].step():
                        busy = True
                except Crash:
                    self.owners[number], busy = Owner(self, number), True

    def wait(self, seconds, *, step_s=600):
        """Time passes with intake caught up. A step over a quarter of an hour is an outage."""
        while seconds > 0:
            self.now_ms += int(min(seconds, step_s) * 1000)
            seconds -= step_s
            self.broadcast(journal.Mark(self.now_ms, [f"{kind}/0" for kind in KINDS], len(KINDS)))

    def command(self, command, month=None, **fields):
        """Returns the notices that answer it."""
        before = len(self.read("notices"))
        self.send("commands", [{"command": command, "month": month, **fields}])
        self.wait(1.5)
        return [notice for notice in self.read("notices")[before:] if notice["command_id"]]

    def ask(self, about, **fields):
        """The replies' bodies."""
        self.replies.clear()
        self.command("ask", question={"about": about, **fields})
        return list({(each.partition, each.index): each.body for each in self.replies if each.body}.values())

    def restart(self):
        self.owners = [Owner(self, number) for number in range(self.count)]
        self.run()

    def read(self, topic):
        """Each id once."""
        found = {}
        for value in self.topics[topic]:
            message = json.loads(value)
            found.setdefault(message["id"], message)
        return list(found.values())

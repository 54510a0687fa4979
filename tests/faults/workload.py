"""A seeded month for many points, sent a slice at a time, and the audit of what came of it."""

import csv
import json
import random
from decimal import Decimal

from aiokafka import TopicPartition

from gridbill.kafka import clients
from gridbill.kafka.log import read_log
from gridbill.kafka.topics import topic_name
from tests.support.audit import distinct_documents, owed
from tests.support.cluster import REAL_KAFKA
from tests.support.loads import contract, flat

# Short waits, so that months close and are corrected while the faults go on.
EAGER = {"session_timeout_s": 6 if REAL_KAFKA else 4, "checkpoint_s": 0.5, "quiet_s": 1}


class Workload:
    """Points are finished one after another, so there is always a month closing. Some days come twice, some revised."""

    def __init__(self, cluster, points=12, slices=6, seed=1):
        self.cluster, self._random = cluster, random.Random(seed)
        names = [f"P{number:03}" for number in range(points)]
        self.contracts = [contract(name, to="2026-06-30") for name in names]
        self.contracts[1]["backup_of"] = names[0]
        starts = [each["start"] for each in flat()]
        self._days, late = [], []
        for name in names:
            days = [self._day(name, starts[first : first + 96], 0) for first in range(0, len(starts), 96)]
            late.append(self._day(name, [each["start"] for each in self._random.choice(days)], 1))
            days += self._random.sample(days, 2)
            self._random.shuffle(days)
            self._days += days + (late[-3:-2] if len(late) > 2 else [])
        self._days += late[-2:]
        size = -(-len(self._days) // slices)
        self._unsent = [self._days[start : start + size] for start in range(0, len(self._days), size)]
        cluster.produce("contracts", self.contracts)

    def _day(self, point, starts, version):
        # Any one reading is worth over 40 cents, so a lost or doubled one shows in the money.
        kwh = lambda: round(self._random.triangular(50, 128, 80), 2)  # noqa: E731
        return [
            {
                "point": point,
                "start": start,
                "import_kwh": kwh(),
                "inductive_kvarh": round(kwh() * 0.4, 2),
                "version": version,
            }
            for start in starts
        ]

    @property
    def readings(self):
        return sum(map(len, self._days))

    def take_slice(self):
        return self._unsent.pop(0) if self._unsent else []

    def send_slice(self):
        self.cluster.produce("readings", self.take_slice())

    def audit(self, timeout_s=180):
        """Sends the rest, and holds the topic's documents against `gridbill bill`. Returns them."""
        while self._unsent:
            self.send_slice()
        expected = self._billed_from_files()
        self.cluster.wait_for("invoices", lambda found: owed(found) == owed(expected), "the right bills", timeout_s)
        self.cluster.run("close", "2026-06")  # Nothing more may come of what was sent.
        documents = distinct_documents(self.deliveries())
        assert owed(documents) == owed(expected)
        latest = {each["point"]: each["usage"] for each in sorted(documents, key=lambda each: each["revision"])}
        assert latest == {each["point"]: each["usage"] for each in expected}
        assert self.cluster.read("rejects") == []
        told = {(alert["point"], alert["kind"]) for alert in self.cluster.read("alerts")}
        penalties = {
            (each["point"], line["code"]) for each in expected for line in each["lines"] if Decimal(line["amount"])
        }
        assert {pair for pair in penalties if pair[1] in ("rk_overrun", "power_factor")} <= told
        return documents

    def deliveries(self):
        """Every record of the invoices topic, repeats included."""

        async def read():
            topic = topic_name(self.cluster.settings, "invoices")
            async with clients.admin(self.cluster.settings) as admin:
                (described,) = await admin.describe_topics([topic])
            async with clients.consumer(self.cluster.settings) as reader:
                partitions = [TopicPartition(topic, each["partition"]) for each in described["partitions"]]
                return [r.value for each in partitions async for records in read_log(reader, each) for r in records]

        return clients.run_client(self.cluster.settings, read())

    def _billed_from_files(self):
        contracts, readings = self.cluster.folder / "contracts.json", self.cluster.folder / "readings.csv"
        contracts.write_text(json.dumps(self.contracts))
        with readings.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(self._days[0][0]))
            writer.writeheader()
            writer.writerows(each for day in self._days for each in day)
        return [
            json.loads(line)
            for line in self.cluster.run("bill", "--contracts", contracts, readings, "--json").stdout.splitlines()
        ]

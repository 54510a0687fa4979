"""Seeded random histories of a small site: whatever happens on the way, it ends where `gridbill bill` does.

Every third is kept in the books. In two of three, a clerk approves, cancels, adjusts and withdraws along the way.

HISTORIES=200:500 runs those seeds instead of the usual few.
"""

import json
import os
import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest

from gridbill.invoicing.calculator import Contracts, Remark, bill_all
from gridbill.messages import Contract, Reading
from gridbill.metering.calendar import month_named, month_of_day, months_between
from gridbill.metering.cells import rows_of
from gridbill.metering.month import ReadingSet
from gridbill.stored.state import encode
from tests.support.audit import distinct_documents, owed
from tests.support.books import BooksWorld
from tests.support.loads import contract, flat
from tests.support.simulator import Owner, World, rulebook

# The last two move a true-up to another month.
SEEDS = [*range(*map(int, os.environ.get("HISTORIES", "0:36").split(":"))), 114, 465]
POINTS = ("P1", "P2", "P3")
PENALTIES = {"rk_overrun", "mrk_overrun", "export_overrun", "power_factor", "reactive_supply", "reactive_offtake"}
LOW = {"mrk_kw": None, "rk_kw": None, "breaker_a": 630}
HBP = {"operator": "hbp", "rate": "VN"}
TERMS_2026 = [
    {},
    {"rk_kw": 400, "export_mrk_kw": 100},
    {"trial": True},
    {"seasonal": True, "rk_kw": 100},
    {"rk_kw": 400, "backup_of": "P1"},
    {**LOW, "rate": "C2", "metering": "C"},
    {**LOW, "operator": "mark2", "rate": "C2-X3", "trial": True},
    {**LOW, "operator": "mark2", "rate": "D4", "nt_hours": ["22:00-06:00"]},
    {**LOW, "operator": "stelmo", "rate": "C9", "breaker_a": None, "installed_w": 500},
]
TERMS_2019 = [HBP, HBP | {"trial": True}, HBP | {"shares_rk_of": "P1"}, HBP | {"rk_kw": 400, "backup_of": "P1"}]
# Contracts last a few days, round a month's end, a year's end or the change of clocks.
STAGES = [
    (["2026-06-29", "2026-07-01"], TERMS_2026),
    (["2026-06-29", "2026-07-01", "2026-10-24"], TERMS_2026),
    (["2026-12-30", "2027-01-01"], TERMS_2026),
    (["2019-06-29", "2019-07-01"], TERMS_2019),
]


class History:
    def __init__(self, seed, folder):
        self.random = rng = random.Random(seed)
        starts, terms = rng.choice(STAGES)
        self.days = [date.fromisoformat(start) + timedelta(step) for start in starts for step in (0, 1)]
        self.terms = {point: rng.sample(terms, 2) for point in POINTS}
        self.rows, self.readings, self.alerts, self.adjusted = {}, [], [], Counter()
        now = f"{self.days[-1] + timedelta(rng.choice([1, 1, 40]))}T06:00:00+01:00"
        # The clerk draws from a generator apart, so that a seed keeps its contracts and readings.
        self.clerk, self.has_clerk, self.in_books = random.Random(-seed), seed % 9 > 2, seed % 3 == 1
        rules = rulebook(approval=self.clerk.choice(["auto", "manual"]) if self.has_clerk else "auto")
        layout = {"partitions": rng.choice([1, 3]), "checkpoint_always": rng.random() < 0.3}
        self.world = BooksWorld(folder, now, rules) if self.in_books else World(now, rules=rules, **layout)
        self.months = [month.name for month in months_between(month_of_day(self.days[0]), month_of_day(self.days[-1]))]

    def play(self):
        rng = self.random
        loads = [(self.load, point, day) for point in POINTS for day in self.days if rng.random() < 0.95]
        others = [self.sign, self.sign, self.revise, self.wait, self.wait, self.restart, self.crash, self.close]
        events = loads + [(self.sign,)] * 4 + [(rng.choice(others),) for _ in range(16)]
        rng.shuffle(events)
        for event, *arguments in events + [(rng.choice(others),) for _ in range(6)]:
            event(*arguments)
            if self.has_clerk and self.clerk.random() < 0.4:
                self.clerk.choice([self.approve, self.approve, self.cancel, self.adjust, self.withdraw, self.restore])()
        self.world.crash_at.clear()
        self.world.wait(35 * 86400, step_s=35 * 86400)
        self.world.wait(2400)
        for month in self.months if self.has_clerk else ():
            self.world.command("approve", month)

    def approve(self):
        self.world.command("approve", self.clerk.choice(self.months))

    def cancel(self):
        if documents := self.world.read("invoices"):
            self.world.command("cancel", number=self.clerk.choice(documents)["number"], reason="A mistake")

    def adjust(self):
        point, month, customer, amount = map(
            self.clerk.choice, (POINTS, self.months, "AAB", ["-20.00", "20.00", "0.07"])
        )
        answers = self.world.command("adjust", month, point=point, customer=customer, amount=amount, reason="Goodwill")
        if {each["kind"] for each in answers} <= {"command_done", "command_held", "command_warning"} and any(
            each["result"] and each["result"]["points"] for each in answers
        ):
            self.adjusted[point, month, customer] += Decimal(amount)

    def withdraw(self):
        if self.rows:
            point, first_day = self.clerk.choice(sorted(self.rows))
            self.world.command("withdraw", point=point, first_day=first_day)
            del self.rows[point, first_day]

    def restore(self):
        if self.in_books:
            self.alerts += self.world.topics["alerts"]
            self.world.restore(self.world.backup())
            if self.clerk.random() < 0.7:
                self.world.command("current")

    def sign(self):
        rng, point, rows = self.random, self.random.choice(POINTS), []
        for _ in range(rng.choice([1, 1, 2, 3])):
            first = rng.choice(self.days[::2] * 2 + self.days)
            last = rng.choice([day for day in self.days if first <= day < first + timedelta(4)])
            terms = rng.choice([self.terms[point][0], *self.terms[point]])
            terms = {name: value for name, value in terms.items() if value != point}
            rows.append(contract(point, str(first), to=str(last), customer=rng.choice("AAAB"), **terms))
        for row in rows:
            before = len(self.world.read("rejects"))
            self.world.send("contracts", [row])
            if len(self.world.read("rejects")) == before:
                self.rows[point, row["from"]] = row

    def load(self, point, day):
        rng = self.random
        energy = {"import_kwh": rng.choice([0, 20, 80, 120]), "inductive_kvarh": rng.choice([0, 5, 60])}
        readings = flat(str(day), str(day + timedelta(1)), point, **energy)
        hole = rng.randrange(len(readings))
        del readings[hole : hole + rng.choice([0, 0, 0, 0, 2, 4, 12])]
        if rng.random() < 0.3:
            rng.shuffle(readings)
        self.send(readings)

    def revise(self):
        rng, day = self.random, self.random.choice(self.days)
        channel = rng.choice(["import_kwh"] * 3 + ["export_kwh", "capacitive_kvarh", "inductive_kvarh"])
        marks = rng.choice([{}, {}, {"version": 1}, {"quality": "estimated"}, {"band": "NT"}])
        whole_day = flat(str(day), str(day + timedelta(1)), rng.choice(POINTS), **marks, **{channel: 0})
        chosen = whole_day[40 : 40 + rng.choice([1, 1, 50])]
        self.send([each | {channel: rng.choice([0, 10, 150, 190])} for each in chosen])
        if rng.random() < 0.3:
            self.send([chosen[0] | {channel: 50_000}])
            self.wait()
            if rng.random() < 0.8:
                self.send([chosen[0] | {channel: 30}])

    def send(self, readings):
        self.readings += readings
        self.world.send("readings", readings, per_record=self.random.choice([7, 1000]))

    def wait(self):
        seconds, step_s = self.random.choice([(2, 1), (6, 3), (40, 20), (1200, 600), (4 * 86400, 4 * 86400)])
        self.world.wait(seconds, step_s=step_s)

    def close(self):
        self.world.command("close", str(self.random.choice(self.days))[:7])

    def crash(self):
        self.world.crash_at.add(self.world.writes + self.random.randrange(1, 30))

    def restart(self):
        if self.in_books:
            self.world.restart()
            return
        if self.random.random() < 0.5:
            self.world.crash_at.clear()
            for owner in self.world.owners:
                owner.checkpoint()
                assert memory_of(Owner(self.world, owner.number)) == memory_of(owner), "a change was not checkpointed"
        self.world.restart()
        if self.random.random() < 0.3:
            self.world.take_in(self.random.choice(["contracts", "readings", "commands"]))

    def billed_from_files(self):
        """The invoices with their adjustments, and the points' months that are held."""
        rules, rows = self.world.rules, Contracts([], self.world.rules.catalog)
        # Not admitted anew: a row may have been lawful only beside one that was withdrawn since.
        for row in map(Contract.model_validate, (row for _, row in sorted(self.rows.items()))):
            rows.by_point.setdefault(row.point, []).append(row)
            rows.sharing.setdefault(row.shares_rk_of, set()).add(row.point)
        readings = ReadingSet(row for each in self.readings for row in rows_of(Reading.model_validate(each)))
        results = list(bill_all(rows, readings, rules, issued_on=date.min, months=list(map(month_named, self.months))))
        held = {(each.point, each.month.name) for each in results if isinstance(each, Remark) and each.unbilled}
        invoices = [json.loads(each.to_json()) for each in results if not isinstance(each, Remark)]
        for invoice in invoices:
            amount = self.adjusted[*month_of(invoice), invoice["customer"]]
            invoice["lines"].append({"code": "adjustment", "amount": amount})
            invoice["total"] = Decimal(invoice["total"]) + amount
        return invoices, held


def memory_of(owner):
    return {
        name: (encode(point.state), {month: encode(live.state) for month, live in point.months.items()})
        for name, point in owner.partition.portfolio.points.items()
    }


def month_of(document):
    return document["point"], document["period"]["to"][:7]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_history_ends_as_billed_from_files(seed, tmp_path):
    history = History(seed, tmp_path)
    history.play()
    world, (expected, held) = history.world, history.billed_from_files()
    documents = distinct_documents(world.topics["invoices"])

    assert world.faults == []
    assert {reject["reason"] for reject in world.read("rejects")} <= {"contract_limits"}
    # A month that is held now may have been billed while it was sound, and a yearly bill may have moved into it.
    unsettled = {point for point, _ in held} & {
        row["point"] for row in history.rows.values() if row.get("metering") == "C"
    }

    def settled(found):
        """Each in the month of its period's end, since a correction can move the start of a yearly period."""
        kept = (each for each in found if month_of(each) not in held and each["point"] not in unsettled)
        return [each | {"period": each["period"] | {"from": each["period"]["to"]}} for each in kept]

    assert owed(settled(documents)) == owed(settled(expected))

    alerts = {}
    for alert in map(json.loads, history.alerts + world.topics["alerts"]):
        del alert["issued_at"]
        assert alerts.setdefault(alert["id"], alert) == alert, "an alert's id was used for other content"
    last = {(alert["point"], alert["month"], alert["customer"], alert["kind"]): alert for alert in alerts.values()}
    for document in settled(expected):
        for code in PENALTIES & {line["code"] for line in document["lines"]}:
            assert last[*month_of(document), document["customer"], code]["state"] != "cleared"

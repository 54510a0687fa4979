"""Known readings, written in random layouts, come back the same or are refused. They never come back as others."""

import csv
import io
import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Decimal
from itertools import accumulate

import pytest

from gridbill.importers.meters.quick import QuickBatches
from gridbill.importers.report import Refusal
from tests.importers.desk import ZONE, starts

SEEDS = range(160)
NAMES = {
    "import_kwh": ["Odber", "Spotřeba", "Bezug", "Consumption", "+A", "P+", "Energia zo siete", "1-1:1.{code}"],
    "export_kwh": ["Dodávka", "Einspeisung", "Energy to grid", "-A", "P-", "Energie do sítě", "1-1:2.{code}"],
}
STRANGE_NAMES = {"import_kwh": ["Spotrebič", "Load", "Prijaté"], "export_kwh": ["Výroba", "Surplus", "Abgabe"]}
EXPORT_TITLES = ["Profil -A", "Dodávka do siete", "Einspeisung", "Smer: dodávka", "Přetoky FVE", "Feed-in", "Kanál: A-"]
RATIO_TITLES = ["Prevod MTP: 200/5", "Násobitel: 40", "Wandlerfaktor 40", "Values x40", "Koeficient I=40"]
ZONE_TITLES = {
    UTC: ["Časové pásmo: UTC", "All times in UTC", "Zeitzone: GMT", "Svetový čas"],
    datetime.fromisoformat("2026-01-01T00:00+01:00").tzinfo: ["Timezone: UTC+1", "Zimný čas celý rok", "Zeit: MEZ"],
}
UNIT_TITLES = ["Jednotka: {}", "Hodnoty v {}", "Einheit: {}", "All figures in {}"]
CHATTER = ["Výpis z portálu", "Vytvorené 1.12.2026 08:00", "Rezervovaná kapacita: 500 kW", ""]
PER_KWH = {"kWh": 1, "Wh": 1000, "MWh": Decimal("0.001"), "kW": 4, "MW": Decimal("0.004")}


@dataclass
class Layout:
    """How a file is written, with the options that somebody who knows it would give when asked."""

    dice: random.Random
    titles: list = field(default_factory=list)
    answers: dict = field(default_factory=dict)

    def __post_init__(self):
        pick, chance = self.dice.choice, lambda share: self.dice.random() < share
        self.is_workbook, self.is_register = chance(0.3), chance(0.2)
        self.channels = pick([["import_kwh"], ["export_kwh"], ["import_kwh", "export_kwh"]])
        self.unit = pick(["kWh", "Wh", "MWh"] if self.is_register else list(PER_KWH))
        self.separator, self.mark = pick([(";", ","), (";", "."), (",", "."), ("\t", ",")])
        self.zone, self.ratio = pick([ZONE, ZONE, *ZONE_TITLES]), pick([1, 1, 40])
        self.stamps = "Čas" if self.is_register else pick(["Od", "Do", "Čas", "Od;Do", "Dátum;Od;Do", "Dátum;Interval"])
        self.sign = -1 if chance(0.1) and len(self.channels) == 1 and not self.is_register else 1
        self.has_totals, self.is_reversed = chance(0.3) and not self.is_register, chance(0.15)
        self.titles += [pick(CHATTER)] + [pick(RATIO_TITLES)] * (self.ratio > 1)
        self.titles += [] if self.zone is ZONE else [pick(ZONE_TITLES[self.zone])]
        self.names, columns = [], []
        suffix = "" if chance(0.25) else f" ({self.unit})"
        self.titles += [] if suffix else [pick(UNIT_TITLES).format(self.unit)]
        for channel in self.channels:
            name = pick(NAMES[channel]).format(code=8 if self.is_register else 5 if "h" not in self.unit else 9)
            if chance(0.15):
                name = pick(STRANGE_NAMES[channel])
            elif len(self.channels) == 1 and chance(0.3):
                name = "Hodnota"
                self.titles += [pick(EXPORT_TITLES)] * (channel == "export_kwh")
            self.names.append(name + suffix)
            columns.append(f"{channel[:6]}{'_total' * self.is_register}={name}{suffix}")
        self.dice.shuffle(self.titles)
        self.answers = {
            **{"columns": columns, "unit": self.unit, "channel": self.channels[0][:6], "multiplier": str(self.ratio)},
            **{"time_zone": str(self.zone), "stamp": "end", "negative": self.channels[0][:6], "values": "registers"},
            "decimal_mark": "comma" if self.mark == "," else "point",
        }

    def stamp(self, start, end):
        start, end = (moment.astimezone(self.zone).replace(tzinfo=None) for moment in (start, end))
        both = [moment if self.is_workbook else f"{moment:%d.%m.%Y %H:%M}" for moment in (start, end)]
        day, clocks = f"{start:%d.%m.%Y}", [f"{start:%H:%M}", f"{end:%H:%M}"]
        forms = {
            "Od": both[:1],
            "Od;Do": both,
            "Dátum;Od;Do": [day, *clocks],
            "Dátum;Interval": [day, "-".join(clocks)],
        }
        return forms.get(self.stamps, both[1:])

    def number(self, kwh):
        number = kwh * PER_KWH[self.unit] / self.ratio * self.sign
        return float(number) if self.is_workbook else f"{number.normalize():f}".replace(".", self.mark)

    def block(self, point, edges, values):
        if self.is_register:
            values = {name: list(accumulate(each, initial=Decimal(500_000))) for name, each in values.items()}
            edges = [edges[0], *edges]
        rows = [
            [*self.stamp(*edges[step : step + 2]), *(self.number(each[step]) for each in values.values())]
            for step in range(len(edges) - 1)
        ]
        rows = rows[::-1] if self.is_reversed else rows
        if self.has_totals:
            label = (
                self.stamp(edges[0], edges[-1]) if self.stamps == "Od;Do" else ["Spolu", *[""] * self.stamps.count(";")]
            )
            rows.insert(
                self.dice.choice([0, len(rows)]), [*label, *(self.number(sum(each)) for each in values.values())]
            )
        return [[f"EIC: {point}"], *([title] for title in self.titles), [*self.stamps.split(";"), *self.names], *rows]


def written(desk, seed):
    dice = random.Random(seed)
    layout, rows, known = Layout(dice), [], {}
    day = dice.choice(["2026-06-30 21:00", "2026-03-29 00:00", "2026-10-25 00:00", "2026-12-31 20:00"])
    for point in ["A-1", "B-2"][: dice.choice([1, 1, 2])]:
        edges = starts(day, dice.randint(24, 40))
        values = {name: [Decimal(dice.randint(1, 90_000)) / 100 for _ in edges[1:]] for name in layout.channels}
        rows += layout.block(point, edges, values)
        known |= {
            (point, at.isoformat(), name): kwh for name in values for at, kwh in zip(edges, values[name], strict=False)
        }
    if layout.is_workbook:
        return desk.workbook(Data=rows), layout.answers, known
    csv.writer(text := io.StringIO(), delimiter=layout.separator).writerows(rows)
    return desk.save(text.getvalue().encode(dice.choice(["utf-8", "utf-16", "cp1250"]))), layout.answers, known


def read_answering(desk, path, answers):
    """The readings, and the options that were asked for on the way. None if a refusal names no new one."""
    options = {}
    while True:
        try:
            found = desk.read(path, **options)
        except Refusal as refusal:
            if not (asked := {it.option for it in refusal.problems} & answers.keys() - options.keys()):
                return None, options
            options |= {option: answers[option] for option in asked}
        else:
            return {
                (it["point"], it["start"], name): Decimal(it[name]) for it in found for name in NAMES if name in it
            }, options


def test_the_same_readings_or_a_refusal(desk):
    outcomes = Counter()
    for seed in SEEDS:
        path, answers, known = written(desk, seed)
        found, options = read_answering(desk, path, answers)
        if found is not None and "negative" in options:  # Unnamed signed values give the other direction as 0.
            found = {key: kwh for key, kwh in found.items() if kwh}
        assert found in (known, None), f"seed {seed}, {options}"
        outcomes["refused" if found is None else "asked" if options else "read"] += 1
    # Refusing everything would be safe, too.
    assert outcomes["read"] > len(SEEDS) / 10 > outcomes["refused"], outcomes


@pytest.mark.parametrize("is_workbook", [False, True])
@pytest.mark.parametrize("day", ["2026-03-28", "2026-10-24"])
def test_the_quick_way_gives_what_the_close_one_does(desk, monkeypatch, day, is_workbook):
    dice, rows = random.Random(day), [["EIC", "Do", "+A kW", "Status", "-A MW", "Status", "Pásmo"]]
    for point, end in ((point, end) for point in "AB" for end in starts(day, 290)):
        numbers = [dice.randint(0, 10**places) / 10**places for places in dice.choices(range(3, 10), k=2)]
        drawn, fed = numbers if is_workbook else (f"{number:.9f}".replace(".", ",") for number in numbers)
        marks = dice.choices(["OK", "odhad", "chýba"], [50, 5, 1], k=2)
        wall = end.replace(tzinfo=None)
        rows.append(
            [
                point,
                wall if is_workbook else f"{wall:%d.%m.%Y %H:%M}",
                drawn,
                marks[0],
                fed,
                marks[1],
                dice.choice(["VT", "NT"]),
            ]
        )
    path = desk.workbook(Data=rows) if is_workbook else desk.save("\n".join(map(";".join, rows)))
    read, taken = QuickBatches.read, []
    monkeypatch.setattr(QuickBatches, "read", lambda *given: read(*given) and not taken.extend(given[1]))
    quickly = desk.read(path, multiplier="200/3")
    monkeypatch.setattr(QuickBatches, "read", lambda *_: False)
    assert quickly == desk.read(path, multiplier="200/3")
    assert len(taken) > len(rows) / 2

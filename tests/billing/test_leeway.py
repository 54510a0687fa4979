"""Taking readings in runs, and looking at the sums only when a leeway is used up, changes no alert and no state."""

import random
from collections import Counter
from math import inf

import pytest

from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.watch import Watch
from gridbill.contracts.terms import terms_in
from gridbill.messages import Contract
from gridbill.metering.calendar import month_named
from gridbill.metering.totals import Totals
from gridbill.rating.charges.tg_gauge import TgGauge
from tests.support.loads import contract, flat
from tests.support.simulator import World, rulebook, shipped_catalog

TRANSFORMER = {"transformer_loss_percent": 4, "transformer_kva": 630, "transformer_kv": 22, "transformer_core": "old"}
WAIVER = {"kind": "agreed_power_factor", "from": "2026-06-02", "to": "2026-06-04", "hours": ["06:00-09:00"]}
ROWS = [
    contract("plain"),
    contract("losses", **TRANSFORMER, transformer_compensated=False),
    contract("producer", export_mrk_kw=300),
    contract("waived", waivers=[WAIVER]),
    contract("bands", operator="stelmo", rate="C2", mrk_kw=None, rk_kw=None, breaker_a=800),
    contract("moved"),
    contract("moved", "2026-06-05", customer="B", rk_kw=400),
]
POINTS = list(dict.fromkeys(row["point"] for row in ROWS))


def load(chance, point):
    """Spells of a few hours, with a tg φ that wanders over the limit and back; now and then something rare."""
    readings, left = [], 0
    for reading in flat("2026-06-01", "2026-06-10", point):
        if (left := left - 1) < 0:
            left, kwh = chance.randrange(150), chance.choice([0, 3, 60, 100])
            tg, marks = chance.choice([0, 0.1, 0.3, 0.34, 0.36, 0.6, 1.5]), chance.choice([{}, {}, {"band": "NT"}])
            fed = chance.choice([None, 0, 20]) if point == "producer" else None
        reading |= {"import_kwh": round(kwh * chance.uniform(0.8, 1), 2), "inductive_kvarh": round(kwh * tg, 2)}
        reading |= {"export_kwh": fed, **marks}
        if chance.random() < 0.02:
            rare = [{"import_kwh": chance.randrange(110, 200)}, {"export_kwh": chance.randrange(99)}]
            rare += [{"capacitive_kvarh": chance.randrange(900)}, {"quality": "estimated"}, {"spread": True}]
            reading |= chance.choice([*rare, {"inductive_kvarh": 10**5}, {"import_kwh": None}, {"version": 1}])
        readings.append(reading)
        if chance.random() < 0.004:
            readings[-1] = chance.choice(readings) | {"import_kwh": 1}
    return readings


def outcome(seed):
    chance = random.Random(seed)
    world = World(partitions=1, rules=rulebook(power_factor_min_hours=chance.choice([0, 24])), checkpoint_always=True)
    world.send("contracts", ROWS)
    assert world.read("rejects") == []
    readings = [each for together in zip(*(load(chance, point) for point in POINTS), strict=True) for each in together]
    while readings:
        size = chance.choice([5, 40, 200, 900])
        world.send("readings", readings[:size])
        del readings[:size]
    return world.read("alerts"), dict(world.owners[0].snapshot)


def looks_every_time(watch):
    limits, totals = watch.thresholds, [each for zones in watch.totals for each in zones.values()]
    return (
        (watch.received >= limits.tg_from and not limits.tg_low < watch.account.gauge(watch.totals) < limits.tg_high)
        or sum(each.capacitive_micro for each in totals) > limits.capacitive_micro
        or (
            watch.received >= limits.inductive_from
            and sum(each.inductive_micro for each in totals) > limits.inductive_micro
        )
    )


@pytest.mark.parametrize("seed", range(12))
def test_alerts_and_state_are_those_of_a_look_after_every_reading(seed, monkeypatch):
    take_run, counts = LiveMonth.take_run, Counter()

    def counted(live, shelf, cells):
        counts[taken := take_run(live, shelf, cells)] += len(cells)
        return taken

    monkeypatch.setattr(LiveMonth, "take_run", counted)
    alerts, state = outcome(seed)
    assert counts[True] > 500
    assert "power_factor" in {alert["kind"] for alert in alerts}
    monkeypatch.setattr(LiveMonth, "run_length", lambda *_: 0)
    monkeypatch.setattr(Watch, "is_tripped", looks_every_time)
    assert outcome(seed) == (alerts, state)


@pytest.mark.parametrize("row", ROWS[:5], ids=POINTS[:5])
def test_spending_a_whole_leeway_in_any_zone_keeps_tg_phi_between_its_bounds(row):
    (terms,) = terms_in(month_named("2026-06"), [Contract.model_validate(row)], shipped_catalog())
    chance, gauge, zones = random.Random(1), TgGauge([terms]), sorted(set(terms.zones))
    for _ in range(500):
        drawn = {zone: chance.randrange(10 ** chance.randint(7, 11)) for zone in zones}
        metered = {z: Totals(9, import_micro=n, inductive_micro=int(n * chance.random())) for z, n in drawn.items()}
        low, high = chance.choice([(-inf, 0.3465), (0.3465, 0.9)])
        leeway = gauge.leeway([metered], low, high)
        assert (leeway is not None) == (low < gauge([metered]) < high)
        if leeway:
            active, reactive, count = (int(min(each, 10**14)) * chance.randint(0, 1) for each in leeway)
            metered[chance.choice(zones)].absorb(Totals(count, import_micro=active, inductive_micro=reactive))
            assert low < gauge([metered]) < high

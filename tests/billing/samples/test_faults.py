"""Real feeds. The load is 480 kW against an RK of 500, so that the least error would be a warning or a peak."""

import random

import pytest

from gridbill.billing.samples.rejects import EACH_REPORTED
from gridbill.stored.state import FEED
from tests.support.loads import contract
from tests.support.meters import forecasts, portfolio_of, sampled, shifted, stored_readings, timeline
from tests.support.simulator import World

DIAL = "import_total_kwh"
# Two hours at 120 kWh a quarter-hour and 4 kWh a step; then an overrun, which must still be seen.
GOOD = sampled((120, 480), (15, 600))
STEADY, OVERRUN = 240, "12:00"


def after(samples, **fields):
    world = World()
    world.send("contracts", [contract(bill_from_samples=True, **fields)])
    world.send("samples", samples)
    assert not world.faults
    return world


def changed(first, end, change):
    return [each | {DIAL: round(change(each[DIAL]), 6)} if first <= n < end else each for n, each in enumerate(GOOD)]


def clock_off(first, end, **delta):
    return [*GOOD[:first], *shifted(GOOD[first:end], **delta), *GOOD[end:]]


def disordered(window):
    chance = random.Random(window)
    middle = sorted(range(1, STEADY - window), key=lambda n: n + chance.uniform(0, window))
    return [GOOD[0], *(GOOD[n] for n in middle), *GOOD[STEADY - window :]]


def queued(first, end):
    """Stamped on arrival, after waiting at a broker."""
    burst = [shifted([GOOD[end - 1]], milliseconds=n - end)[0] | {DIAL: GOOD[n][DIAL]} for n in range(first, end)]
    return [*GOOD[:first], *burst, *GOOD[end:]]


def frozen(first, end):
    return changed(first, end, lambda _: GOOD[first - 1][DIAL])


# Each with the kWh that nobody can know of, or that are left to the estimate of a gap.
FAULTS = {
    "none": (GOOD, 0),
    "every sample twice": ([each for each in GOOD for _ in range(2)], 0),
    "an hour sent again": ([*GOOD[:150], *GOOD[30:]], 0),
    "neighbours swapped": (disordered(2), 0),
    "minutes out of order": (disordered(12), 0),
    "a short silence": ([*GOOD[:35], *GOOD[45:]], 0),
    "a long silence": ([*GOOD[:40], *GOOD[165:]], 0),
    "a silence that is filled in late": ([*GOOD[:40], *GOOD[165:200], *GOOD[40:165], *GOOD[200:]], 0),
    "a freeze of one step": (frozen(47, 48), 0),
    "a freeze across a boundary": (frozen(50, 68), 0),
    "a freeze of an hour": (frozen(40, 165), 0),
    "a freeze that catches up in two steps": (
        [*frozen(40, 105)[:105], GOOD[105] | {DIAL: GOOD[70][DIAL]}, *GOOD[106:]],
        0,
    ),
    "a zero": (changed(48, 49, lambda _: 0), 0),
    "zeros for half an hour": (changed(48, 108, lambda _: 0), 0),
    "zeros at first": (changed(0, 3, lambda _: 0), 12),
    "a spike": (changed(48, 49, lambda kwh: kwh + 20), 0),
    "a wild spike": (changed(48, 49, lambda kwh: kwh * 1000), 0),
    "all bits set, for minutes": (changed(48, 58, lambda _: 4_294_967.295), 0),
    "a slip back": (changed(48, 51, lambda kwh: kwh - 30), 0),
    "a wrap": (changed(0, 999, lambda kwh: (kwh + 49_801) % 100_000), 0),
    "a wrap at a power of two": (changed(0, 999, lambda kwh: (kwh + 15_337) % 65_536), 4),
    "a reset to 0": (changed(48, 999, lambda kwh: kwh - GOOD[48][DIAL]), 4),
    "a restart from a saved count": (changed(48, 999, lambda kwh: kwh - 900), 120),
    "another meter that shows more": (changed(48, 999, lambda kwh: kwh + 7000), 4),
    "another meter that shows a little more": (changed(48, 999, lambda kwh: kwh + 30), 4),
    "another meter, named": (
        [each | {"meter": "old" if n < 48 else "new"} for n, each in enumerate(changed(48, 999, lambda k: k + 5))],
        4,
    ),
    "a time an hour ahead": (clock_off(48, 49, hours=1), 0),
    "a clock a day ahead for minutes": (clock_off(48, 58, days=1), 0),
    "a clock in the future": (clock_off(48, 68, days=400), 0),
    "a clock in 1970": (clock_off(48, 68, days=-20_600), 0),
    "a clock an hour behind for minutes": (clock_off(48, 58, hours=-1), 0),
    "a clock ten minutes ahead, then set right": (clock_off(48, 100, minutes=10), 0),
    "a clock that stands still": (
        [each | {"at": GOOD[47]["at"]} if 48 <= n < 70 else each for n, each in enumerate(GOOD)],
        0,
    ),
    "a queue that empties at once": (queued(40, 75), 0),
    "a register that moves once a minute": (
        [each | {DIAL: GOOD[n - n % 2][DIAL]} for n, each in enumerate(GOOD)],
        0,
    ),
}


@pytest.mark.parametrize(("samples", "unknown_kwh"), FAULTS.values(), ids=FAULTS)
def test_no_fault_causes_a_warning_a_peak_or_energy(samples, unknown_kwh):
    world = after(samples)
    assert [alert["at"][11:16] for alert in forecasts(world) if alert["state"] == "raised"] == [OVERRUN]
    assert {alert["at"][11:16] for alert in world.read("alerts") if alert["kind"].endswith("overrun")} == {OVERRUN}
    portfolio = portfolio_of(world)
    (totals,) = portfolio.points["P1"].months["2026-06"].state.totals[0].values()
    day = {time: found for time, found in stored_readings(world).items() if "10:00" <= time <= OVERRUN}
    assert totals.peak_kw == 600
    assert day.pop(OVERRUN) == (150, "measured")
    assert max(kwh for kwh, quality in day.values() if quality != "spread") <= 120
    assert sum(kwh for kwh, _ in day.values()) == pytest.approx(8 * 120 - unknown_kwh, abs=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_any_jumble_is_taken_without_a_fault_or_an_impossible_peak(seed):
    chance, samples = random.Random(seed), []
    for each in GOOD * 3:
        (each,) = shifted([each], seconds=chance.choice([0] * 6 + [-30, 0.001, -900, 4000, 86_400 * 40]))
        kwh = chance.choice([each[DIAL]] * 6 + [0, 50_000, 99_999, each[DIAL] + chance.uniform(-50, 50)])
        samples.append(each | chance.choice([{DIAL: kwh}] * 9 + [{"meter": "A"}, {DIAL: None, "import_kw": kwh / 20}]))
    world = after(samples)
    assert all(kwh <= 2 * 700 / 4 for kwh, quality in stored_readings(world).values() if quality != "spread")


def test_a_warning_does_not_rest_on_what_fell_in_a_silence():
    samples = sampled((5, 300), (10, 1300), (15, 300))
    assert forecasts(after([*samples[:10], *samples[40:]])) == []


def test_samples_that_begin_late_are_judged_by_what_they_show():
    assert forecasts(after(sampled((8, 600), start="2026-06-10T10:07"))) == []
    assert timeline(after(sampled((14, 600), start="2026-06-10T10:00:20")))[0] == ("raised", "10:03:20")


def test_a_motors_start_in_one_power_is_no_load():
    powers = [{"point": "P1", "at": e["at"], "import_kw": 3000 if n == 18 else 480} for n, e in enumerate(GOOD[:30])]
    assert forecasts(after(powers)) == []


def test_last_junes_samples_are_judged_between_live_ones_and_only_once():
    live = sampled((30, 300), start="2026-12-21T11:00", dial=900_000)
    world = after([*live[:30], *GOOD, *live[30:], *GOOD])
    assert forecasts(world) == forecasts(after(GOOD))
    assert len(world.topics["alerts"]) == len(world.read("alerts"))
    assert world.read("rejects") == []


def test_the_state_does_not_grow():
    def size(world):
        portfolio = portfolio_of(world)
        return sum(len(value) for key, value in portfolio.checkpoint().items() if key.startswith(FEED.encode()))

    world, sizes = World(), []
    world.send("contracts", [contract()])
    for day in range(1, 13):
        load = [(15, 690 - day - hour) for hour in range(8)]
        world.send("samples", sampled(*load, start=f"2026-06-{day:02}T10:00", every_s=20, dial=5000 * day))
        sizes.append(size(world))
    assert 0 < sizes[-1] <= sizes[4] * 1.05 < 2000


@pytest.mark.parametrize(
    ("bad", "reason", "cause"),
    [
        ({DIAL: -1}, "negative", DIAL),
        ({DIAL: "many"}, "schema", DIAL),
        ({DIAL: None}, "schema", "nothing is reported"),
        ({"at": "2026-06-10T10:00:00"}, "no_offset", "at"),
        ({"at": "2026-12-21T13:00:00+01:00"}, "future", "clock"),
        ({"import_total_kw": 5}, "schema", f"did you mean {DIAL}"),
        ({"point": "nobody"}, "no_contract", "point"),
        ({DIAL: None, "import_kw": 480_000}, "implausible", "multiplier"),
    ],
)
def test_a_bad_sample_is_a_reject(bad, reason, cause):
    (reject,) = after([GOOD[0] | bad]).read("rejects")
    assert (reject["reason"], reject["topic"]) == (reason, "samples")
    assert cause in reject["message"]


def test_a_register_in_the_wrong_unit_is_rejected_and_bills_nothing():
    world = after(changed(0, 999, lambda kwh: kwh * 1000))
    assert "multiplier" in world.read("rejects")[0]["message"]
    assert (forecasts(world), stored_readings(world)) == ([], {})


def test_a_broken_device_does_not_flood_the_rejects_or_hide_another():
    world = after([GOOD[0] | {DIAL: -1}] * 1500)
    world.send("samples", [b"not JSON"] * 1500)
    world.send("samples", [GOOD[0] | {DIAL: -1, "point": "P2"}])
    rejects = world.read("rejects")
    assert [each["point"] for each in rejects] == ["P1"] * (EACH_REPORTED + 2) + [None] * (EACH_REPORTED + 2) + ["P2"]
    assert "1,000 like it today" in rejects[EACH_REPORTED + 1]["message"]
    world.wait(86_400, step_s=86_400)
    world.send("samples", [GOOD[0] | {DIAL: -1}])
    assert len(world.read("rejects")) == len(rejects) + 1


def test_packs_crashes_and_repeats_change_nothing():
    samples = [*FAULTS["a freeze across a boundary"][0], GOOD[0] | {DIAL: -1}]
    expected, world = after(samples), World(checkpoint_always=True)
    world.send("contracts", [contract(bill_from_samples=True)])
    world.crash_at = set(range(world.writes + 5, world.writes + 900, 37))
    for first in range(0, len(samples), 7):
        world.send("samples", samples[first : first + 7])
    world.take_in("samples")
    assert world.read("alerts") == expected.read("alerts")
    assert stored_readings(world) == stored_readings(expected)
    assert len(world.read("rejects")) == 1

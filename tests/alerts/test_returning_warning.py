"""`rk_warning` on later days. RK is 500 kW, so the first level is 450 kW."""

import pytest

from tests.support.loads import contract, flat, reading
from tests.support.simulator import World


def warnings(*loads, restart=False, **terms):
    """Each load is (day and time in June, kW). Gives (day and time, state, value, limit)."""
    world = World(now="2026-06-30T23:50:00+02:00", partitions=1)
    world.send("contracts", [contract(**terms)])
    for at, kw, *more in loads:
        world.send("readings", [reading(f"2026-06-{at}", import_kwh=kw / 4, **dict(more))])
        if restart:
            world.restart()
    found = [each for each in world.read("alerts") if each["kind"] == "rk_warning"]
    assert all(each["limit_is_peak"] == (each["limit"] != "500") == ("peak" in each["message"]) for each in found)
    return [(each["at"][8:16], each["state"], each["value"], each["limit"]) for each in found]


@pytest.mark.parametrize("restart", [False, True])
def test_it_returns_once_on_each_later_day_that_comes_near(restart):
    loads = [("02T10:00", 480), ("02T23:45", 490), ("03T00:00", 450), ("03T09:00", 499), ("04T09:00", 449)]
    assert warnings(*loads, ("05T09:00", 500), restart=restart) == [
        *(("02T10:00", "raised", "480", "500"), ("03T00:00", "worsened", "450", "500")),
        ("05T09:00", "worsened", "500", "500"),
    ]


@pytest.mark.parametrize("restart", [False, True])
def test_after_an_overrun_the_months_peak_is_the_limit(restart):
    loads = [("02T10:00", 600), ("02T10:15", 590), ("03T09:00", 539), ("03T09:15", 540), ("03T09:30", 599)]
    assert warnings(*loads, restart=restart) == [("03T09:15", "raised", "540", "600")]


def test_a_slightly_higher_peak_is_not_near_itself_but_raises_the_limit():
    assert warnings(("02T10:00", 600), ("03T10:00", 604), ("03T10:15", 541), ("03T10:30", 544)) == [
        ("03T10:30", "raised", "544", "604")
    ]


def test_a_revised_peak_brings_the_limit_back_down():
    loads = [("02T10:00", 460), ("03T10:00", 600), ("04T10:00", 470), ("03T10:00", 100, ("version", 1))]
    assert warnings(*loads, ("05T10:00", 470))[1:] == [("05T10:00", "worsened", "470", "500")]


def test_it_is_found_in_a_long_run_of_readings():
    load = flat(end="2026-06-05")
    for slot in (10, 96 + 40, 96 + 41, 3 * 96 + 95):
        load[slot]["import_kwh"] = 115
    world = World(now="2026-06-30T23:50:00+02:00", partitions=1)
    world.send("contracts", [contract()])
    world.send("readings", load)
    assert [each["at"][8:16] for each in world.read("alerts")] == ["01T02:30", "02T10:00", "04T23:45"]


def test_an_implausible_reading_is_no_warning():
    assert len(warnings(("02T10:00", 480), ("03T10:00", 70_000))) == 1


def test_an_earlier_day_that_comes_late_warns_of_nothing():
    assert len(warnings(("10T10:00", 480), ("03T10:00", 470))) == 1


def test_a_load_that_a_waiver_forgives_is_no_danger():
    waivers = [{"kind": "ancillary_services", "from": "2026-06-03", "to": "2026-06-03"}]
    found = warnings(("02T10:00", 480), ("03T10:00", 490), ("04T10:00", 470), waivers=waivers)
    assert [at for at, *_ in found] == ["02T10:00", "04T10:00"]

"""Quarter-hour readings made from samples."""

import pytest

from tests.support.loads import billed_from_files, contract, flat, lines_of, reading
from tests.support.meters import sampled, stored_readings
from tests.support.simulator import World


@pytest.fixture
def world():
    world = World()
    world.send("contracts", [contract(bill_from_samples=True)])
    return world


def test_a_boundary_between_two_samples_is_interpolated(world):
    world.send("samples", sampled((20, 400), (16, 200), start="2026-06-10T09:54:50"))
    # The step from 10:14:50 to 10:15:20 is at 200 kW, and a third of it falls before 10:15.
    assert stored_readings(world) == {"10:00": (99.444, "measured"), "10:15": (50, "measured")}


def test_a_silence_is_estimated_and_sets_no_peak(world):
    samples = sampled((20, 400), (40, 900), (31, 400))
    world.send("samples", [*samples[:41], *samples[130:]])
    # 633.3 kWh in the 45 minutes from 10:20.
    assert stored_readings(world) == {
        "10:00": (100, "measured"),
        "10:15": (174.074, "spread"),
        "10:30": (211.111, "spread"),
        "10:45": (211.111, "spread"),
        "11:00": (137.037, "spread"),
        "11:15": (100, "measured"),
    }
    assert [alert for alert in world.read("alerts") if alert["kind"].startswith(("rk_", "mrk_"))] == []


def test_a_load_that_stops_and_starts_is_no_freeze(world):
    world.send("samples", sampled((15, 400), (30, 0), (16, 400)))
    assert list(stored_readings(world).values()) == [(kwh, "measured") for kwh in (100, 0, 0, 100)]


def test_every_register_is_a_channel(world):
    kvarh = sampled((16, 100), field="inductive_total_kvarh")
    world.send("samples", [a | b | {"export_total_kwh": 7} for a, b in zip(sampled((16, 400)), kvarh, strict=True)])
    found = [stored_readings(world, channel=channel)["10:00"] for channel in range(3)]
    assert found == [(100, "measured"), (0, "measured"), (25, "measured")]


def test_a_power_gives_only_estimates(world):
    world.send("samples", [{"point": "P1", "at": each["at"], "import_kw": 600} for each in sampled((15, 0))])
    assert stored_readings(world) == {"10:00": (150, "spread")}


def test_a_reading_rules_whether_it_comes_before_or_after(world):
    world.send("readings", [reading("2026-06-10T10:00", import_kwh=1)])
    world.send("samples", sampled((45, 400)))
    world.send("readings", [reading("2026-06-10T10:15", import_kwh=2, quality="estimated")])
    assert stored_readings(world) == {"10:00": (1, "measured"), "10:15": (2, "estimated"), "10:30": (100, "measured")}


def test_only_the_days_of_a_row_that_says_so(world):
    world.send("contracts", [contract(start="2026-06-11", customer="B")])
    world.send("samples", sampled((30, 400), start="2026-06-10T23:45"))
    assert stored_readings(world) == {"23:45": (100, "measured")}
    assert stored_readings(world, day="2026-06-11") == {}


def test_a_month_of_samples_gives_the_invoice_of_its_readings(world):
    readings = flat()
    readings[1000] |= {"import_kwh": 140}
    dial, samples = 1000, []
    for each in [*readings, reading("2026-07-01T00:00", import_kwh=0)]:
        samples.append({"point": "P1", "at": each["start"], "import_total_kwh": dial})
        dial += each["import_kwh"]
    world.send("samples", samples)
    world.command("close", "2026-06")
    (invoice,), (expected,) = world.read("invoices"), billed_from_files([contract()], readings, world.rules)
    assert lines_of(invoice) == lines_of(expected)
    assert lines_of(invoice)["rk_overrun"] == "2029.20"  # 60 kW × 33.82 €

"""Forecasts. Under ENSTRA's X2 a kW over RK costs 33.82 €, and a kW over MRK 101.46 €."""

from decimal import Decimal

import pytest

from gridbill.billing.samples.gauge import running_quarter
from gridbill.stored.journal import partition_of
from tests.support.loads import billed_from_files, contract, flat, reading
from tests.support.meters import forecasts, portfolio_of, sampled, timeline
from tests.support.simulator import World, rulebook


def after(samples, row=None, readings=(), **policy):
    world = World(rules=rulebook(**policy))
    world.send("contracts", [row or contract()])
    world.send("readings", readings)
    world.send("samples", samples)
    assert not world.faults
    return world


def figures(alert):
    return tuple(alert[name] for name in ("value", "limit", "cut_kw", "cut_minutes", "projected_eur"))


def test_it_says_how_much_to_cut_for_how_long_and_what_that_saves():
    (alert,) = forecasts(after(sampled((14, 600))))
    assert (alert["state"], alert["month"], alert["direction"]) == ("raised", "2026-06", "import")
    assert (alert["at"], alert["sampled_at"]) == ("2026-06-10T10:00:00+02:00", "2026-06-10T10:03:00+02:00")
    assert figures(alert) == ("600", "500", "125", "12", "3382.00")  # 100 kW × 15 / 12
    assert "Cut the load by 125 kW for 12 minutes to stay at 500 kW and save 3,382.00 €." in alert["message"]


@pytest.mark.parametrize("every_s", [1, 10, 30, 60, 150, 300])
def test_even_a_slight_overrun_gets_five_minutes_notice(every_s):
    (alert,) = forecasts(after(sampled((20, 400), (14, 507), start="2026-06-10T09:40", every_s=every_s)))
    assert alert["sampled_at"] <= "2026-06-10T10:10:00+02:00"
    assert alert["value"] == "507"


@pytest.mark.parametrize(
    "load",
    [[(45, 499)], [(2, 1000), (13, 300)], [(5, 300), (2, 900), (8, 300)], [(12, 300), (3, 900)]],
    ids=["just under", "a burst at the start", "one in the middle", "one at the end"],
)
def test_a_quarter_hour_that_stays_under_is_left_in_peace(load):
    assert forecasts(after(sampled((15, 300), *load))) == []


def test_a_load_that_would_soon_be_past_saving_is_told_at_once():
    (alert,) = forecasts(after(sampled((15, 100), (4, 1300))))
    assert alert["sampled_at"] <= "2026-06-10T10:17:00+02:00"


def test_the_all_clear_comes_when_the_load_can_be_restored():
    # 3 minutes at 600 leave room for 5 more, if the other 7 are at 380.
    world = after(sampled((3, 600), (7, 380), (10, 600)))
    assert timeline(world)[:2] == [("raised", "10:03:00"), ("cleared", "10:10:00")]
    assert figures(forecasts(world)[1])[2:] == ("0", "5", "0.00")


def test_an_unheeded_warning_is_cleared_when_its_quarter_hour_ends():
    world = after(sampled((16, 600)))
    assert timeline(world) == [("raised", "10:03:00"), ("cleared", "10:15:00")]
    assert (forecasts(world)[1]["at"][11:16], forecasts(world)[1]["value"]) == ("10:00", "600")


def test_a_meter_that_falls_silent_is_cleared_by_the_clock():
    world, samples = World("2026-06-10T10:04:00+02:00"), sampled((4, 600), (12, 900))
    world.send("contracts", [contract()])
    world.send("samples", samples[:9])
    world.owners[partition_of("P1", world.count)].checkpoint()
    world.restart()
    world.wait(11 * 60, step_s=60)
    assert timeline(world) == [("raised", "10:03:00")]
    world.wait(15)
    assert timeline(world) == [("raised", "10:03:00"), ("cleared", "10:15:00")]
    world.wait(60)
    world.send("samples", samples[9:])
    assert len(forecasts(world)) == 2


def test_the_clock_leaves_old_samples_alone():
    world = after(sampled((4, 600)))
    world.wait(3600)
    assert timeline(world) == [("raised", "10:03:00")]


def test_one_warning_and_one_escalation_at_most():
    world = after(sampled((4, 600), (4, 800), (3, 1000), (3, 1300)))
    assert [state for state, _ in timeline(world)] == ["raised", "worsened"]


def test_a_danger_that_returns_is_the_escalation():
    world = after(sampled((3, 600), (3, 0), (9, 900)))
    assert [state for state, _ in timeline(world)] == ["raised", "cleared", "worsened", "cleared"]


def test_the_months_peak_is_the_limit_once_it_is_over_rk():
    peak = [reading("2026-06-02T10:00", import_kwh=140)]
    assert forecasts(after(sampled((14, 555)), readings=peak)) == []
    (alert,) = forecasts(after(sampled((14, 600)), readings=peak))
    assert (alert["limit"], alert["projected_eur"], alert["cost_eur"]) == ("560", "1352.80", "2029.20")


def test_a_sampled_peak_counts_until_its_reading_comes():
    samples = sampled((15, 650), (15, 620), (15, 640), (15, 400), (14, 630))
    world = after(samples[:121])
    assert [each["at"][11:16] for each in forecasts(world) if each["state"] == "raised"] == ["10:00"]
    world.send("readings", [reading("2026-06-10T10:00", import_kwh=130), reading("2026-06-10T10:30", import_kwh=130)])
    world.send("samples", samples[121:])
    assert (forecasts(world)[-1]["at"][11:16], forecasts(world)[-1]["limit"]) == ("11:00", "620")


@pytest.mark.parametrize(("every_s", "limit"), [(300, "650"), (600, "500")])
def test_a_slow_meters_peak_counts_too_but_not_one_from_a_silence(every_s, limit):
    slow = sampled((35, 650), start="2026-06-10T09:52:30", every_s=every_s)
    world = after([*slow, *sampled((14, 690), start="2026-06-10T11:00", dial=50_600)])
    assert (forecasts(world)[-1]["at"][11:16], forecasts(world)[-1]["limit"]) == ("11:00", limit)


def test_a_new_month_starts_from_rk_again():
    world = after(sampled((15, 650), (14, 600), start="2026-06-30T23:45"))
    assert [(a["month"], a["limit"]) for a in forecasts(world) if a["state"] == "raised"] == [
        ("2026-06", "500"),
        ("2026-07", "500"),
    ]


def test_no_forecast_for_a_quarter_hour_whose_reading_has_come():
    assert forecasts(after(sampled((14, 600)), readings=[reading("2026-06-10T10:00", import_kwh=80)])) == []


def test_history_and_days_with_no_contract_are_not_alerted():
    assert forecasts(after(sampled((14, 600)), first_month="2026-07")) == []
    assert forecasts(after(sampled((14, 600)), contract(start="2026-06-11"))) == []


def test_samples_alone_open_no_month_and_bill_nothing():
    world = after(sampled((60, 600)))
    world.wait(7200)
    assert "2026-06" not in portfolio_of(world).points["P1"].months
    assert world.read("invoices") == []
    assert {alert["kind"] for alert in world.read("alerts") if alert["month"] == "2026-06"} == {"overrun_forecast"}


def test_a_power_stands_in_for_the_register():
    samples = [{"point": "P1", "at": each["at"], "import_kw": 600} for each in sampled((14, 600))]
    assert [figures(alert) for alert in forecasts(after(samples))] == [("600", "500", "125", "12", "3382.00")]


def test_the_register_rules_over_a_power_beside_it():
    samples = sampled((14, 400))
    assert forecasts(after([each | {"import_kw": 600} for each in samples])) == []
    powers = [{"point": "P1", "at": each["at"], "import_kw": 600} for each in samples]
    assert forecasts(after([each for pair in zip(samples, powers, strict=True) for each in pair])) == []


_WAIVER = {"kind": "ancillary_services", "from": "2026-06-10", "to": "2026-06-10"}
_HEATING = {"electric_heating": True, "nt_hours": ["09:00-11:00"]}


@pytest.mark.parametrize(
    ("fields", "channel", "kw", "limit"),
    [
        ({}, "import", 800, "500"),
        ({"export_mrk_kw": 300}, "export", 400, "300"),
        ({"trial": True}, "import", 800, "700"),
        ({"trial": True}, "import", 650, None),
        ({"waivers": [_WAIVER]}, "import", 800, None),
        ({"waivers": [_WAIVER | {"hours": ["12:00-13:00"]}]}, "import", 600, "500"),
        (_HEATING, "import", 650, None),
        (_HEATING, "import", 800, "700"),
        (_HEATING | {"nt_hours": ["22:00-06:00"]}, "import", 650, "500"),
        ({"rate": "C2", "mrk_kw": None, "breaker_a": 200, "rk_kw": 80}, "import", 110, "80"),
    ],
)
def test_the_saving_is_the_difference_between_two_invoices(fields, channel, kw, limit):
    row = contract(**fields)
    found = forecasts(after(sampled((14, kw), field=f"{channel}_total_kwh"), row))
    assert [alert["limit"] for alert in found] == ([limit] if limit else [])
    if limit:
        assert Decimal(found[0]["projected_eur"]) == _by_power(row, channel, kw) - _by_power(row, channel, limit) > 0


def _by_power(row, channel, kw):
    """The invoice's lines that are not paid by the kWh."""
    peak = reading("2026-06-10T10:00", **{f"{channel}_kwh": Decimal(kw) / 4})
    (invoice,) = billed_from_files([row], [*flat(import_kwh=1), peak], rulebook())
    return sum(Decimal(line["amount"]) for line in invoice["lines"] if not line["unit"].endswith("Wh"))


def test_the_gauge_shows_the_running_quarter_hour_and_changes_nothing():
    world = after(sampled((6, 600)))
    portfolio = portfolio_of(world)
    before = dict(portfolio.store.changes)
    shown = running_quarter(portfolio, portfolio.points["P1"])
    assert (f"{shown.start:%H:%M}", f"{shown.sampled_at:%H:%M}", shown.warned) == ("10:00", "10:06", True)
    assert (shown.used_kw, shown.forecast_kw, shown.limit_kw, shown.projected_eur) == (240, 600, 500, 3382)
    assert portfolio.store.changes == before

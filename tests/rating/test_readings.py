"""Each reading of the law is a setting in the decision's file, and its other value changes the bill."""

import pytest

from tests.rating.site import JUNE, VN, edited, fields, site

FLAT = {**JUNE, "import_kwh": 80}
PEAK_760 = [FLAT, {"at": "2026-06-10T10:15", "import_kwh": 190}]
MARK2 = {"operator": "mark2", "rate": "C2-X3", "breaker_a": 125}
FEEDERS = [fields(**VN | {"point": "P0"}), fields(**VN | {"rk_kw": 400, "backup_of": "P0"})]
BOTH_DRAW = [FLAT | {"point": "P0"}, {**JUNE, "import_kwh": 0}, {"at": "2026-06-10T10:15", "import_kwh": 110}]
SWITCH_OVER = [
    {**JUNE, "import_kwh": 0, "point": "P0"},
    {**JUNE, "import_kwh": 0},
    {"from": "2026-06-01", "to": "2026-06-10T10:30", "import_kwh": 80, "point": "P0"},
    {"from": "2026-06-10T10:15", "to": "2026-07-01", "import_kwh": 80},
]


@pytest.mark.parametrize(
    ("setting", "other", "contracts", "load", "code", "amounts"),
    [
        # 3 × 125 × 0.2202 = 82.575
        ("line_rounding: half_up", "down", [fields(**MARK2)], [FLAT], "capacity", ("82.58", "82.57")),
        # 260 or 200 kW × 33.82
        ("above_both_limits: cumulative", "banded", [fields(**VN)], PEAK_760, "rk_overrun", ("8793.20", "6764.00")),
        (
            "import_and_export: higher_rk",
            "both",
            [fields(**VN, export_mrk_kw=1000)],
            [FLAT],
            "export_capacity",
            (None, "1352.80"),  # 0.2 MW × 6,764
        ),
        (
            "export_above_rk: free",
            "charged",
            [fields(**VN, export_mrk_kw=1000)],
            [FLAT | {"export_kwh": 60}],
            "export_overrun",
            (None, "1352.80"),  # (240 − 200) kW × 33.82
        ),
        # 0.04 MW × 5 × 6,764 or 1,014.60
        ("feeder_penalties: full_price", "feeder_price", FEEDERS, BOTH_DRAW, "rk_overrun", ("1352.80", "202.92")),
        # One day in full, 88.95, and 29 or 30 days of 405.84 a month
        ("simultaneous_days: instead", "on_top", FEEDERS, BOTH_DRAW, "capacity", ("481.26", "494.79")),
        # 29 days of 405.84 a month and one in full, or all 30 days reduced
        ("switch_over: simultaneous", "free", FEEDERS, SWITCH_OVER, "capacity", ("481.26", "405.84")),
        (
            "reactive_offtake: charged",
            "free",
            [fields(**MARK2)],
            [FLAT | {"inductive_kvarh": 1}],
            "reactive_offtake",
            ("47.81", None),  # 2,880 × 0.0166
        ),
        (
            "capacity_in_bands: whole",
            "by_energy",
            [fields(operator="stelmo", rate="C2", breaker_a=200)],
            [{**JUNE, "import_kwh": 12, "inductive_kvarh": 8}],
            "power_factor",
            # 138.18 × 0.91701 × 0.1649 = 20.895 enters once, not three times: 190.10 + 402.44 + 296.27
            ("930.60", "888.81"),
        ),
        (
            "also_when_rk_is_mrk: true",
            "false",
            [fields(**VN | {"rk_kw": 700})],
            PEAK_760,
            "rk_overrun",
            ("2029.20", None),
        ),
    ],
)
def test_reading(setting, other, contracts, load, code, amounts):
    catalog = edited(contracts[0]["operator"], (setting, f"{setting.split()[0]} {other}"))
    assert (site(contracts, load).june().get(code), site(contracts, load, catalog=catalog).june().get(code)) == amounts


def test_the_trial_factor_may_spare_the_floor():
    contracts = [fields("2018-06-01", operator="termming", rate="C2", breaker_a=200, trial=True)]
    catalog = edited("termming", ("trial_factor: floor_too", "trial_factor: peak_only"))
    point = site(contracts, [{"from": "2018-06-01", "to": "2018-07-01", "import_kwh": 1}], catalog=catalog)
    assert point.amounts()["P1 A 2018-06"]["capacity"] == "24.00"  # 20 % × 200 A × 0.6


def test_a_true_up_may_take_each_months_own_peak():
    terms = {"operator": "hbp", "rate": "VN", "mrk_kw": 700, "seasonal": True}
    contracts = [fields("2019-11-01", **terms, rk_kw=500), fields("2019-12-01", **terms, rk_kw=35)]
    load = [{"from": "2019-11-01", "to": "2020-01-01", "import_kwh": 8}, {"at": "2019-11-05T10:00", "import_kwh": 100}]
    catalog = edited("hbp", ("true_up_peak: whole_period", "true_up_peak: each_month"))
    # 0.4 MW, or the floor of 0.14 MW, × 7,607, less the 190.18 billed.
    assert site(contracts, load).amounts()["P1 A 2019-12"]["true_up"] == "2852.62"
    assert site(contracts, load, catalog=catalog).amounts()["P1 A 2019-12"]["true_up"] == "874.80"

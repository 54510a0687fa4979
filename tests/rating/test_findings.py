"""What alerts are told about a month that is still open, and what gap estimates may not touch."""

from dataclasses import replace
from decimal import Decimal

import pytest

from gridbill.metering.totals import Totals
from gridbill.rating.bills import rate_month
from gridbill.rating.findings import findings, limits_of
from gridbill.tariffs.taxes import Taxes
from tests.rating.site import JUNE, VN, fields, site

HALF = {"from": "2026-06-01", "to": "2026-06-16"}


def found(terms, load, month="2026-06"):
    return {each.kind: each for each in findings(site([fields(f"{month}-01", **terms)], load).subperiods(month))}


def test_half_a_month_of_poor_power_factor():
    finding = found(VN, [{**HALF, "import_kwh": 100, "inductive_kvarh": 50}])["power_factor"]
    assert (finding.value, finding.limit) == (Decimal("0.500"), Decimal("0.346"))
    # 7.10 % × (0.4 MW × 6,764 + 144 or 288 MWh × 116.1449); 200 kVAr − 0.328684 × 400 kW = 68.5.
    assert (str(finding.cost_eur), str(finding.projected_eur)) == ("1379.56", "2567.03")
    assert finding.compensation_kvar == 69


def test_no_load_losses_follow_the_metered_quarter_hours():
    terms = VN | {"transformer_loss_percent": 0, "transformer_kva": 630}
    # The month's 5,520 kVArh are 1.917 a quarter-hour: 0.319 on 6 kWh, 0.383 on 5.
    assert "power_factor" not in found(terms, [{**HALF, "import_kwh": 6}])
    assert found(terms, [{**HALF, "import_kwh": 5}])["power_factor"].value == Decimal("0.383")


def test_estimates_add_to_energy_only():
    point = site([fields(**VN)], [{**HALF, "import_kwh": 100}])
    guess = Totals(1440, 1440, 144_000 * 10**6, 0, 10**12, 10**12, 900 * 10**6, 1, 10**9, 1)
    subperiod = replace(point.subperiods("2026-06")[0], filled={0: guess}, missing=0)
    [bill] = rate_month([subperiod], None, point.contracts["P1"], Taxes())
    assert {line.code: str(line.amount) for line in bill.lines} == {
        "capacity": "3382.00",
        "distribution": "2744.64",
        "losses": "2023.03",
    }
    assert "144000 kWh metered + 144000 kWh estimated" in bill.lines[1].working


def test_the_working_names_the_quarter_hour_in_the_repeated_hour():
    load = [{"from": "2026-10-01", "to": "2026-11-01", "import_kwh": 80}]
    load.append({"at": "2026-10-25T02:15+01:00", "import_kwh": "130.5"})
    overrun = site([fields(**VN)], load).bills("2026-10")[0].lines[-1]
    assert overrun.working.startswith("peak 522 kW (2026-10-25 02:15 CET) − RK 500 kW = 22 kW")
    assert overrun.working_sk.startswith("maximum 522 kW (25. 10. 2026 02:15 SEČ)")


def test_what_a_decision_does_not_price_is_found_at_no_cost():
    load = [{"from": "2019-06-01", "to": "2019-06-03", "import_kwh": 12, "inductive_kvarh": 12, "export_kwh": 1}]
    kinds = found({"operator": "termming", "rate": "C2", "breaker_a": 63}, load, "2019-06")
    assert {kind: (each.cost_eur, each.priced) for kind, each in kinds.items()} == dict.fromkeys(
        ["rk_warning", "mrk_overrun", "export_overrun", "power_factor"], (0, False)
    )


def test_reactive_energy_is_found_from_its_first_cent():
    assert "reactive_supply" not in found(VN, [{"at": "2026-06-01T00:00", "capacitive_kvarh": "0.104"}])
    finding = found(VN, [{"at": "2026-06-01T00:00", "capacitive_kvarh": "0.105"}])["reactive_supply"]
    assert (finding.value, finding.cost_eur) == (Decimal("0.105"), Decimal("0.01"))


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        (VN, (500, 700, 0, 700, True)),
        (VN | {"rk_kw": None, "export_mrk_kw": 900}, (0, 700, 900, 900, True)),
        (VN | {"trial": True}, (None, 700, 0, 700, False)),
        ({"operator": "enstra", "rate": "C2", "mrk_kw": 40}, (40, 40, 0, 40, True)),
        ({"operator": "enstra", "rate": "C2", "mrk_kw": 40, "metering": "C"}, (None, None, None, 40, False)),
        ({"operator": "stelmo", "rate": "C2", "mrk_kw": 30}, (30, 30, 0, 30, False)),
        ({"operator": "mark2", "rate": "D1"}, (None, None, 0, None, False)),
    ],
)
def test_limits(terms, expected):
    limits = limits_of(site([fields(**terms)], []).subperiods("2026-06")[0].terms)
    kilowatts = limits.rk_kw, limits.mrk_kw, limits.export_mrk_kw, limits.ceiling_basis_kw
    assert (*kilowatts, limits.judges_power_factor) == expected


@pytest.mark.parametrize(("kwh", "judged"), [("6.249999", False), ("6.25", True)])
def test_a_producer_is_judged_from_5_percent_of_720_hours(kwh, judged):
    load = [{**JUNE, "import_kwh": kwh, "inductive_kvarh": 6}]
    assert ("power_factor" in found(VN | {"export_mrk_kw": 100}, load)) == judged


@pytest.mark.parametrize(("kwh", "judged"), [("99.999999", False), ("100", True)])
def test_a_time_band_is_judged_from_100_kwh(kwh, judged):
    load = [{"at": "2026-06-01T03:00", "import_kwh": kwh, "inductive_kvarh": 90}]
    assert ("power_factor" in found({"operator": "stelmo", "rate": "C2", "breaker_a": 900}, load)) == judged

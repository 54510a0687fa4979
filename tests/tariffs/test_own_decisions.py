"""A new operator, or next year's decision, is a file and no code."""

import re
import shutil
from pathlib import Path

import pytest

from gridbill.contracts.terms import Unbillable
from gridbill.settings.shipped import shipped_config
from gridbill.settings.tariff_files import load_catalog
from gridbill.tariffs.catalog import Catalog
from tests.rating.site import JUNE, VN, fields, shipped, site

SIXTH = {**VN, "operator": "sixth"}


@pytest.fixture
def catalog(tmp_path):
    shutil.copy(Path(__file__).parent / "sixth-operator.yaml", tmp_path)
    return load_catalog(tmp_path)


def with_successor(folder, first_day):
    text = shipped().sources["enstra-0316-2026-E.yaml"]
    for old, new in [
        ("0316/2026/E", "0001/2028/E"),
        ("from: 2026-05-01", f"from: {first_day}"),
        ("to: 2027-12-31", "to: 2028-12-31"),
        ("6764.00", "7000.00"),
        ("eur: 9.53", "eur: 10.00"),
    ]:
        text = text.replace(old, new)
    (folder / "next.yaml").write_text(text)
    return load_catalog(folder)


def test_a_sixth_operator(catalog):
    load = [{**JUNE, "import_kwh": 150, "inductive_kvarh": 75}]
    # 432 MWh at 600 kW. tg φ 0.5: 20 % × (2,500 + 62.747 % × 4,320) = 1,042.134.
    usual = {"capacity": "2500.00", "distribution": "4320.00", "losses": "864.00", "power_factor": "1042.13"}
    assert site([fields(**SIXTH)], load, catalog=catalog).june() == usual | {"rk_overrun": "3000.00"}
    assert site([fields(**SIXTH | {"rate": "X2-S"})], load, catalog=catalog).june() == usual


def test_the_manuals_example_is_a_working_decision():
    manual = (shipped_config().parent / "docs" / "decision-files.md").read_text()
    catalog = Catalog({"example.yaml": re.search(r"```yaml\n(format.*?)```", manual, re.DOTALL)[1]})
    point = site([fields(operator="park", rate="C2", breaker_a=25)], [{**JUNE, "import_kwh": 1}], catalog=catalog)
    assert point.june() == {"capacity": "18.75", "distribution": "144.00", "losses": "23.04"}


def test_a_month_is_held_until_next_years_decision_comes(tmp_path):
    contracts, load = [fields(**VN)], [{"from": "2028-01-01", "to": "2028-02-01", "import_kwh": 100}]
    with pytest.raises(Unbillable, match="no price decision of enstra is in force on 2028-01-01") as held:
        site(contracts, load).bills("2028-01")
    assert held.value.reason == "no_decision"
    assert site(contracts, load, catalog=with_successor(tmp_path, "2028-01-01")).amounts() == {
        "P1 A 2028-01": {"capacity": "3500.00", "distribution": "2976.00", "losses": "2090.46"}
    }


def test_a_change_of_decision_inside_a_month(tmp_path):
    load = [
        {**JUNE, "import_kwh": 100},
        {"at": "2026-06-05T10:00", "import_kwh": 130},
        {"at": "2026-06-25T10:00", "import_kwh": 135},
    ]
    [bill] = site([fields(**VN)], load, catalog=with_successor(tmp_path, "2026-06-11")).bills("2026-06")
    assert [(line.code, str(line.amount)) for line in bill.lines] == [
        ("capacity", "1127.33"),  # 0.5 × 6,764 × 10/30
        ("capacity", "2333.33"),  # 0.5 × 7,000 × 20/30
        ("distribution", "915.17"),  # 96.03 × 9.53
        ("distribution", "1920.35"),  # 192.035 × 10
        ("losses", "2023.48"),  # 288.065 × 7.0244
        ("rk_overrun", "1400.00"),  # once: 0.04 × 5 × 7,000
    ]


def december(catalog, started, kwh):
    contracts = [fields(started, **SIXTH | {"rate": "X2-N"})]
    load = [{"from": started, "to": "2027-01-01", "import_kwh": 0}] if started < "2027" else []
    load.append({"from": max(started, "2027-01-01"), "to": "2028-01-01", "import_kwh": kwh})
    [bill] = site(contracts, load, catalog=catalog).bills("2027-12")
    return [str(line.amount) for line in bill.lines if line.code == "true_up"]


@pytest.mark.parametrize(
    ("started", "kwh", "true_up"),
    [
        # 150 of 500 kW is exactly 0.3: 12 × 0.5 MW × (7,000 − 1,000) + 1,314 MWh × (10 − 8).
        ("2027-01-01", "37.5", ["38628.00"]),
        ("2027-01-01", "40", []),
        # The first evaluation counts an idle December too: 0.32 × 365/396 = 0.295. 36,000 + 1,401.6 × 2.
        ("2026-12-01", "40", ["38803.20"]),
        ("2027-11-01", "1", []),  # No whole year yet.
    ],
)
def test_a_charging_stations_utilisation(catalog, started, kwh, true_up):
    assert december(catalog, started, kwh) == true_up

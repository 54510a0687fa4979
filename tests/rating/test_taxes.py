"""VAT and levies on a bill's lines."""

import pytest
import yaml
from pydantic import ValidationError

from gridbill.messages import Contract
from gridbill.settings.shipped import shipped_config
from gridbill.tariffs.taxes import Taxes
from tests.rating.site import JUNE, VN, fields, row, site

EXAMPLE = Taxes.model_validate(yaml.safe_load((shipped_config() / "taxes.example.yaml").read_bytes())["taxes"])
LEVY = {"code": "levy_x", "name": "X", "from": "2026-01-01", "eur_per_mwh": 1}


def lines(taxes, **terms):
    [bill] = site([fields(**VN | terms)], [{**JUNE, "import_kwh": 100}], taxes=taxes).bills("2026-06")
    return bill.lines


def levies(taxes, **terms):
    return [(line.code, str(line.amount)) for line in lines(taxes, **terms) if line.code.startswith("levy_")]


def test_no_setting_is_net_only():
    assert [(line.code, line.vat_percent) for line in lines(Taxes())] == [
        ("capacity", None),
        ("distribution", None),
        ("losses", None),
    ]


def test_the_example_bills_only_the_nuclear_levy_on_energy_with_transformer_losses():
    # 288 MWh + 4 % = 299.52 MWh.
    assert levies(EXAMPLE, transformer_loss_percent=4) == [("levy_njf", "979.43")]
    assert {line.vat_percent for line in lines(EXAMPLE)} == {23}
    assert Taxes.model_validate_json(EXAMPLE.model_dump_json()) == EXAMPLE


@pytest.mark.parametrize(
    ("terms", "amounts"),
    [
        ({"levies": {"levy_njf": "70 %"}}, ["659.23"]),  # 288 MWh × 2.289
        ({"levies": {"levy_njf": "0.8175"}}, ["235.44"]),
        ({"levy_njf": "25%"}, ["235.44"]),
        ({"levy_njf": ""}, ["941.76"]),
        ({"levies": {"levy_njf": 0}}, []),
        ({"levies": {"levy_njf": "none"}}, []),
    ],
)
def test_a_contract_may_have_its_own_rate_of_a_levy_or_none(terms, amounts):
    assert [amount for _, amount in levies(EXAMPLE, **terms)] == amounts
    contract = row(**VN | terms)
    assert {Contract.model_validate_json(contract.to_json())} == {contract}


@pytest.mark.parametrize("own", ["2,289", -1, "101%", "half", [1]])
def test_a_rate_that_is_no_rate_is_refused(own):
    with pytest.raises(ValidationError, match="give euros for each MWh"):
        row(**VN, levies={"levy_njf": own})


def test_a_levy_of_0_is_billed_only_to_contracts_with_their_own_rate():
    taxes = Taxes(levies=[LEVY | {"eur_per_mwh": 0}])
    assert levies(taxes) == []
    line = lines(taxes, levies={"levy_x": 2})[-1]
    assert (str(line.amount), line.clause_sk) == ("576.00", "nastavenie prevádzkovateľa")


def test_another_operator_pays_no_levies():
    assert levies(EXAMPLE, supplied_operator="foreign") == []


def test_vat_is_that_of_the_periods_last_day_by_line_code():
    vat = [
        {"from": "2026-07-01", "percent": 30},
        {"from": "2026-06-30", "percent": 23, "codes": {"losses": 0}},
        {"from": "2020-01-01", "percent": 20},
    ]
    assert [line.vat_percent for line in lines(Taxes(vat=vat))] == [23, 23, 0]


def test_a_levy_that_changes_inside_the_month_is_shared_by_days():
    taxes = Taxes(levies=[LEVY, LEVY | {"from": "2026-06-11", "to": "2026-06-25", "eur_per_mwh": 2}])
    assert levies(taxes) == [("levy_x", "96.00"), ("levy_x", "288.00")]


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"vat": [{"from": "2020-01-01", "percent": 20, "codes": {"loses": 5}}]}, "loses is neither"),
        ({"vat": [{"from": "2020-01-01", "percent": 20}] * 2}, "same day"),
        ({"levies": [LEVY, LEVY]}, "same day"),
        ({"levies": [LEVY | {"to": "2025-01-01"}]}, "ends before"),
        ({"levies": [LEVY | {"code": "capacity"}]}, "levy_"),
    ],
)
def test_a_wrong_setting_is_refused(setting, cause):
    with pytest.raises(ValidationError, match=cause):
        Taxes.model_validate(setting)

"""An amendment is a short file, and a copy that hides a shipped decision is warned of."""

import re
from datetime import date
from decimal import Decimal

import pytest

from gridbill.invoicing.invoice import invoice_for
from gridbill.invoicing.rulebook import Rulebook, unpack
from gridbill.messages.policy import Policy
from gridbill.settings.shipped import shipped_config
from gridbill.settings.tariff_files import changes_by, hiding_warnings, load_catalog
from gridbill.tariffs.catalog import Catalog, TariffError
from gridbill.tariffs.taxes import Taxes
from tests.rating.site import fields, shipped, site

ENSTRA = shipped().sources["enstra-0316-2026-E.yaml"]
JANUARY = "amends: 0316/2026/E\nnumber: 0042/2027/E\nfrom: 2027-01-01\nrates: {C2: {distribution: {eur: 59.10}}}\n"
JULY = "amends: 0316/2026/E\nnumber: 0200/2027/E\nfrom: 2027-07-01\nrates: {C2: {losses: {eur: 9}}}\n"


def catalog_of(*texts):
    return Catalog(shipped().sources | {f"{place}.yaml": text for place, text in enumerate(texts)})


def prices(catalog, day, rate="C2"):
    found = catalog.in_force("enstra", date.fromisoformat(day)).rates[rate]
    return str(found.distribution.eur), str(found.losses.eur)


def test_the_manuals_amendment_prices_january_and_is_cited_with_its_decision():
    manual = (shipped_config().parent / "docs" / "decision-files.md").read_text()
    catalog = catalog_of(re.search(r"```yaml\n(amends.*?)```", manual, re.DOTALL)[1])
    load = [{"from": "2026-12-01", "to": "2027-02-01", "import_kwh": 1}]
    point = site([fields("2026-12-01", operator="enstra", rate="C2", breaker_a=25)], load, catalog=catalog)
    # 2.976 MWh × 56.49 and × 59.10; 75 A × 0.30 and × 0.32.
    assert point.amounts() == {
        "P1 A 2026-12": {"capacity": "22.50", "distribution": "168.11", "losses": "25.12"},
        "P1 A 2027-01": {"capacity": "24.00", "distribution": "175.88", "losses": "25.12"},
    }
    [bill] = point.bills("2027-01")
    month = bill.subperiods[0].terms.month
    invoice = invoice_for(bill, month, point.readings.series("P1", month), (), number="1", issued_on=month.last_day)
    assert invoice.decision == "0316/2026/E, 0042/2027/E"


@pytest.mark.parametrize("base", shipped().decisions, ids=lambda decision: decision.operator)
def test_an_amendment_keeps_all_that_it_does_not_name(base):
    catalog = catalog_of(f"amends: {base.number}\nfrom: {base.first_day}")
    assert catalog.in_force(base.operator, base.last_day) == base.model_copy(update={"amends": base.number})
    assert hiding_warnings(catalog) == []


def test_amendments_build_on_each_other_also_when_pinned():
    catalog = unpack(Rulebook(catalog_of(JULY, JANUARY), Taxes(), Policy()).packed).catalog
    assert prices(catalog, "2026-12-31") == prices(catalog, "2027-12-31", "C4") == ("56.49", "8.4421")
    assert prices(catalog, "2027-06-30") == ("59.10", "8.4421")
    assert prices(catalog, "2027-12-31") == ("59.10", "9")
    assert changes_by(catalog.in_force("enstra", date(2027, 7, 1)), catalog) == ["rates.C2.losses.eur: 8.4421 -> 9"]


def test_an_amendment_may_end_early_or_prolong_its_decision():
    catalog = catalog_of(JANUARY + "to: 2027-03-31", "amends: 0316/2026/E\nfrom: 2028-01-01\nto: 2028-06-30")
    assert prices(catalog, "2027-04-01") == prices(catalog, "2028-06-30") == ("56.49", "8.4421")


def test_a_table_and_another_method_are_replaced_whole_and_null_takes_a_part_away():
    rate = "{reactive_supply: null, power_factor: {method: unpriced, clause: x}}"
    text = (
        f"amends: 0316/2026/E\nfrom: 2027-01-01\npower_factor_table: {{from_tg: {{0.347: 5}}}}\nrates: {{C2: {rate}}}"
    )
    decision = catalog_of(text).in_force("enstra", date(2027, 1, 1))
    assert decision.power_factor_table.share(Decimal(2)) == Decimal("0.05")
    assert (decision.rates["C2"].reactive_supply, decision.rates["C2"].power_factor.method) == (None, "unpriced")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([JANUARY.replace("0316", "0361")], "line 1: amends: 0361/2026/E is no known decision; those known are 0316"),
        ([JANUARY.replace("from: 2027-01-01", "")], "from: is required"),
        ([JANUARY.replace("2027-01-01", "2026-01-01")], "line 3: from: decision 0316/2026/E is not in force on 2026"),
        ([JANUARY.replace("2027-01-01", "2028-01-01")], "to: is before from"),
        ([JANUARY.replace("59.10", "59,10")], "line 4: eur: write 59,10 as 59.10"),
        ([JANUARY.replace("eur", "euro")], "line 4: rates.C2.distribution.euro: no such field"),
        ([JANUARY.replace("C2", "C22")], "line 4: rates.C22.title: is required"),
        ([JULY.replace("{eur: 9}", "")], "line 4: losses: has no value"),
        ([JULY.replace("2027-07-01", "1. 7. 2027")], "line 3: from: write a date as 2027-01-31"),
        ([JANUARY, JANUARY], "1.yaml: 0.yaml is also a decision of enstra with first day 2027-01-01"),
        ([JANUARY + "to: 2027-08-31", JULY], "to: the changes of 0.yaml end on 2027-08-31"),
        ([JANUARY, ENSTRA.replace("operator: enstra", "operator: ours")], "name the operator too"),
    ],
)
def test_a_fault_is_named(texts, message):
    with pytest.raises(TariffError, match=re.escape(message)):
        catalog_of(*texts)


def test_a_copy_with_the_shipped_number_says_what_it_hides(tmp_path):
    copy = tmp_path / "ours.yaml"
    copy.write_text(ENSTRA, encoding="utf-8")
    assert hiding_warnings(load_catalog(tmp_path)) == []
    copy.write_text(ENSTRA.replace("2026-05-01", "2027-01-01").replace("56.49", "59.10"), encoding="utf-8")
    [warning] = hiding_warnings(load_catalog(tmp_path))
    assert warning.startswith("ours.yaml hides the shipped decision 0316/2026/E")
    assert "no decision is left from 2026-05-01 to 2026-12-31; rates.C2.distribution.eur: 56.49 -> 59.10" in warning

"""What an invoice makes of energy that was not measured where it is billed."""

from datetime import date

from gridbill.invoicing.calculator import Contracts, bill_all
from gridbill.invoicing.rulebook import Rulebook
from gridbill.messages import Invoice, Reading
from gridbill.messages.policy import Policy
from gridbill.metering.cells import rows_of
from gridbill.metering.month import ReadingSet
from gridbill.tariffs.taxes import Taxes
from tests.cases.loader import Case
from tests.rating.site import JUNE, VN, row, shipped

FLAT = Case("", [], [{**JUNE, "import_kwh": 80}], {})


def invoices(rows, readings):
    rules = Rulebook(shipped(), Taxes(), Policy())
    results = bill_all(Contracts(rows, shipped()), readings, rules, issued_on=date(2028, 1, 1))
    return [result for result in results if isinstance(result, Invoice)]


def june_with(**reading):
    revised = Reading.model_validate({"point": "P1", "start": "2026-06-10T10:00+02:00", "version": 1, **reading})
    [invoice] = invoices([row(**VN)], ReadingSet([*FLAT.rows(), *rows_of(revised)]))
    return invoice, {line.code: str(line.amount) for line in invoice.lines}, [note.code for note in invoice.notes]


def test_energy_that_is_spread_over_a_silence_is_billed_but_sets_no_peak():
    invoice, amounts, notes = june_with(end="2026-06-10T11:00+02:00", import_kwh=600)
    assert amounts["distribution"] == "2198.38"  # (2,876 × 80 + 600) kWh × 9.53
    assert "rk_overrun" not in amounts
    assert (invoice.usage.peak_kw, max(filter(None, invoice.load_curve.peak_w))) == (320, 320_000)
    assert notes == ["spread", "net_only"]


def test_a_substitute_value_of_the_metering_system_may_be_the_peak_and_the_invoice_says_so():
    _, amounts, notes = june_with(import_kwh=150, quality="estimated")
    assert amounts["rk_overrun"] == "3382.00"  # 100 kW × 5 × 6.764
    assert notes == ["substituted", "substitute_peak", "net_only"]
    assert june_with(import_kwh=70, quality="estimated")[2] == ["substituted", "net_only"]

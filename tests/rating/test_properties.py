"""What holds for any readings, under each style of decision."""

from decimal import ROUND_HALF_UP, Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from gridbill.contracts.applicable import PENALTIES
from gridbill.contracts.terms import terms_in
from gridbill.invoicing.invoice import invoice_for
from gridbill.metering.calendar import month_named
from gridbill.metering.month import ReadingSet
from gridbill.metering.totals import totals_by_zone
from gridbill.rating.bills import rate_month
from gridbill.rating.charges.tg_gauge import TgGauge
from gridbill.rating.findings import findings
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.taxes import Taxes
from tests.rating.site import VN, row, shipped

NIGHT = {"nt_hours": ["22:00-06:00"]}
EMERGENCY = {"kind": "emergency", "from": "2026-10-22", "to": "2026-10-25", "hours": ["08:00-20:00"]}
TERMS = [
    ("2026-10", VN | {"reserved_transformer": True}),
    ("2026-10", VN | {"rk_kw": None, "transformer_loss_percent": 3, "transformer_kva": 400}),
    ("2026-10", VN | NIGHT | {"electric_heating": True, "export_mrk_kw": 300}),
    ("2026-10", VN | {"trial": True}),
    ("2026-10", {"operator": "enstra", "rate": "C2", "breaker_a": 160, "rk_kw": 70}),
    ("2026-10", {"operator": "mark2", "rate": "C2-X3", "breaker_a": 125, "waivers": [EMERGENCY]}),
    ("2026-10", {"operator": "stelmo", "rate": "C2", "breaker_a": 200, "rk_a": 120}),
    ("2020-03", {"operator": "hbp", "rate": "C4", "breaker_a": 100, "rk_kw": 30} | NIGHT),
    ("2020-03", {"operator": "termming", "rate": "C11", "breaker_a": 200}),
]
SEEDED = settings(derandomize=True, deadline=None, max_examples=120, database=None)

energy = st.integers(0, 250 * 10**6)
cells = st.tuples(energy, st.none() | energy, energy, energy, st.none())
# Slots of the month's last eleven days, which every drawn contract covers and which hold the clock change.
loads = st.dictionaries(st.integers(20 * 96, 2971), cells, min_size=1, max_size=12)
contracts = st.builds(
    lambda terms, day: row(f"{terms[0]}-{day:02}", **terms[1]), st.sampled_from(TERMS), st.integers(1, 20)
)


def rated(contract, load, taxes=None):
    month = month_named(f"{contract.first_day:%Y-%m}")
    series = ReadingSet(("P1", month.first_quarter + slot, cell) for slot, cell in load).series("P1", month)
    [terms] = terms_in(month, [contract], shipped())
    subperiod = Subperiod(terms, totals_by_zone(series, month.first_quarter, terms.slots, terms.zones))
    [bill] = rate_month([subperiod], None, [contract], taxes or Taxes())
    return bill


def cost(bill, code):
    return sum(line.amount for line in bill.lines if line.code == code)


@SEEDED
@given(contracts, loads)
def test_lines_multiply_out_and_penalties_add_up_to_their_findings(contract, load):
    bill = rated(contract, load.items())
    for line in bill.lines:
        assert (line.quantity * line.unit_price).quantize(Decimal("0.01"), ROUND_HALF_UP) == line.amount > 0
    found = {finding.kind: finding for finding in findings(bill.subperiods)}
    for code in PENALTIES:
        assert cost(bill, code) == (found[code].cost_eur if code in found else 0)
    [subperiod] = bill.subperiods
    assert (TgGauge([subperiod.terms])([subperiod.metered]) >= 0.3465) == ("power_factor" in found)


@SEEDED
@given(contracts, loads, energy, st.data())
def test_a_higher_peak_never_lowers_an_overrun(contract, load, more, data):
    slot = data.draw(st.sampled_from(sorted(load)))
    drawn, fed, *rest = load[slot]
    lower = rated(contract, load.items())
    higher = rated(contract, (load | {slot: (drawn + more, (fed or 0) + more, *rest)}).items())
    for code in ("rk_overrun", "mrk_overrun", "export_overrun", "capacity"):
        assert cost(higher, code) >= cost(lower, code)


@SEEDED
@given(contracts, loads, st.data())
def test_the_order_and_repetition_of_readings_do_not_matter(contract, load, data):
    shuffled = data.draw(st.permutations([*load.items()] * 2))
    assert rated(contract, shuffled).lines == rated(contract, sorted(load.items())).lines


@SEEDED
@given(contracts, loads)
def test_lines_add_up_to_the_invoices_total(contract, load):
    levy = {"code": "levy_x", "name": "X", "from": "2020-01-01", "eur_per_mwh": "14.071"}
    taxes = Taxes(vat=[{"from": "2020-01-01", "percent": 23, "codes": {"levy_x": 0}}], levies=[levy])
    bill = rated(contract, load.items(), taxes)
    month = bill.subperiods[0].terms.month
    series = [load.get(slot) for slot in range(month.slots)]
    invoice = invoice_for(bill, month, series, (), number="T-1", issued_on=month.last_day)
    assert invoice.net == sum(line.amount for line in invoice.lines)
    taxed = invoice.net - cost(invoice, "levy_x")
    assert invoice.total == invoice.net + (taxed * Decimal("0.23")).quantize(Decimal("0.01"), ROUND_HALF_UP)

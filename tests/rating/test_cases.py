"""Every worked case: its amounts, and what must hold of any bill."""

import re
from decimal import ROUND_HALF_UP, Decimal

import pytest

from gridbill.contracts.admission import check_row
from gridbill.contracts.applicable import PENALTIES
from gridbill.rating.bills import looks_back
from gridbill.rating.charges.tg_gauge import TgGauge
from gridbill.rating.findings import findings
from tests.cases.loader import all_cases, steel_cases
from tests.rating.site import Site


@pytest.fixture(scope="module", params=all_cases() + steel_cases(), ids=str)
def billed(request):
    site = Site(request.param)
    return request.param, site, site.all_bills()


def test_amounts_and_notes(billed):
    case, site, bills = billed
    assert site.amounts(bills) == case.expect
    notes = {f"{point} {bill.customer} {bill.first_day:%Y-%m}": [n.code for n in bill.notes] for point, bill in bills}
    assert {key: codes for key, codes in notes.items() if codes} == case.notes
    assert not site.months_fetched or any(looks_back(rows, site.catalog) for rows in site.contracts.values())


def test_lines_multiply_out_and_show_their_working(billed):
    for _, bill in billed[2]:
        for line in bill.lines:
            assert (line.quantity * line.unit_price).quantize(Decimal("0.01"), ROUND_HALF_UP) == line.amount > 0
            assert line.clause
            assert line.working.endswith(f"= {line.amount} €")
            assert line.working_sk.endswith(f"= {line.amount} €".replace(".", ","))


def test_slovak_texts_share_only_symbols_with_the_english_and_quantities_are_short(billed):
    for _, bill in billed[2]:
        pairs = [(note.text, note.text_sk) for note in bill.notes]
        for line in bill.lines:
            pairs += [(line.working, line.working_sk), (line.description, line.description_sk)]
            assert re.findall("[a-z]{3,}", line.clause_sk or line.clause) == []
        for english, slovak in pairs:
            assert set.intersection(*(set(re.findall(r"\b[a-z]{3,}\b", text)) for text in (english, slovak))) == set()
            assert re.findall(r",[0-9]{4,} (?:kWh?|kVArh|MWh|A)\b", slovak) == []


def test_each_penalty_has_a_finding_of_the_same_cost(billed):
    for _, bill in billed[2]:
        month = [subperiod for subperiod in bill.subperiods if subperiod.terms.month == bill.subperiods[-1].terms.month]
        found = {finding.kind: finding for finding in findings(month)}
        for code in PENALTIES:
            cost = found[code].cost_eur if code in found else 0
            assert cost == sum(line.amount for line in bill.lines if line.code == code)
        gauge = TgGauge([subperiod.terms for subperiod in month])([subperiod.metered for subperiod in month])
        if "power_factor" in found:
            assert gauge == pytest.approx(float(found["power_factor"].value), abs=0.000501)
        else:
            assert gauge < 0.3465


def test_rows_are_admitted_in_either_order_and_again(billed):
    _, site, _ = billed
    for rows in site.contracts.values():
        for index, row in enumerate(rows):
            for others in (rows[:index], rows[index + 1 :], rows[:index] + rows[index + 1 :]):
                assert check_row(row, others, site.catalog).errors == []

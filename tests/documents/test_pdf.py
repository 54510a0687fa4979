from datetime import datetime
from decimal import Decimal

import pytest

from gridbill.documents.locale import DocumentLocale
from gridbill.documents.pdf.chart import load_chart
from gridbill.documents.pdf.payment import pay_by_square
from gridbill.documents.pdf.render import render_pdf
from gridbill.messages.invoice import LoadCurve
from tests.documents.reader import lacking, pages, scanned
from tests.documents.samples import BUSINESS, HOSTILE, HOUSEHOLD, ISSUER, LINES, correction, invoice, line, net_only


def test_slovak_invoice_has_the_bill_and_then_the_workings():
    bill, workings = pages(render_pdf(invoice(), ISSUER, "sk"))
    assert not lacking(bill, "Faktúra GB01-000017", "Priemyselný park Ľubeľa", "Píla Ďumbier", "033 01 Liptovský")
    assert not lacking(bill, "IČO 00000001", "DIČ 2020000004", "IČ DPH SK2020000004", "IČ DPH SK2020000015")
    assert not lacking(bill, "31. 5. 2026", "4. 6. 2026", "Dátum splatnosti 18. 6. 2026", "vložka 0/L")
    assert not lacking(bill, "154,321 MWh 7,50 € 23 % 1 157,41 €", "4 000,00 € 3,01 % 23 % 120,40 €", "0,55 MW·mes.")
    assert not lacking(bill, "23 % 5 577,81 € 1 282,90 €", "6 860,71 €", "SK31 1200 0000 1987 4263 7541")
    assert not lacking(workings, "RK 550 kW", "MRK 700 kW", "Maximum 612 kW", "4. 5. 2026, 10:15")
    assert not lacking(workings, "rk_overrun bod 1.2.20", "0,062 MW × 25000 €", "4.3.2", "tg φ 0,420 → 3,01 %")


def test_language_is_the_options_then_the_contracts_then_the_issuers():
    english_issuer = ISSUER.model_copy(update={"language": "en"})
    assert not lacking(pages(render_pdf(invoice(), english_issuer))[0], "Invoice", "6,860.71 €", "Charge for capacity")
    assert "Faktúra" in pages(render_pdf(invoice(language="sk"), english_issuer))[0]
    assert "Invoice" in pages(render_pdf(invoice(language="sk"), ISSUER, "en"))[0]


def test_the_printed_code_scans():
    assert scanned(render_pdf(invoice(), ISSUER)) == [pay_by_square(invoice(), ISSUER)]


def test_credit_note_names_the_original_and_asks_for_no_payment():
    pdf = render_pdf(correction(line(quantity="-10")), ISSUER, "en")
    assert not lacking(pages(pdf)[0], "Credit note", "Corrects invoice GB01-000017", "−75.00 €", "favour 92.25 €")
    assert "IBAN" not in pages(pdf)[0]
    assert scanned(pdf) == []


def test_household_with_a_yearly_bill():
    yearly = invoice(buyer=HOUSEHOLD, load_curve=None, period={"from": "2025-01-01", "to": "2025-12-31"})
    bill, workings = pages(render_pdf(yearly, ISSUER, "en"))
    assert not lacking(bill, "Domácnosť 7", "1 Jan 2025 – 31 Dec 2025")
    assert bill.count("IČO") == 1
    assert "Load curve" not in workings


def test_a_document_without_vat_says_why():
    assert "not a tax invoice" in pages(render_pdf(net_only(), ISSUER, "en"))[0]
    bill = pages(render_pdf(net_only(), ISSUER.model_copy(update={"vat_payer": False}), "en"))[0]
    assert "not registered for VAT" in bill
    assert "not a tax invoice" not in bill


def test_users_text_stays_text():
    buyer = BUSINESS.model_copy(update={"name": HOSTILE, "street": "a\x00b\nc", "city": "漢字"})
    assert not lacking(pages(render_pdf(invoice(buyer=buyer), ISSUER))[0], HOSTILE, "a b c")


def test_long_text_and_many_lines_stay_on_the_paper():
    buyer = BUSINESS.model_copy(update={"name": "Ж" * 200})
    printed = " ".join(pages(render_pdf(invoice(LINES * 15, buyer=buyer, customer="Ю" * 64), ISSUER)))
    assert (printed.count("Ж"), printed.count("Ю"), printed.count("1 157,41 €")) == (200, 64, 2 * 15)


@pytest.mark.parametrize("peaks_w", [[], [None] * 24, [0] * 24, [5]])
def test_a_point_that_drew_next_to_nothing(peaks_w):
    curve = invoice().load_curve.model_copy(update={"peak_w": tuple(peaks_w)})
    assert len(pages(render_pdf(invoice([], load_curve=curve, rk_kw=None, mrk_kw=None), ISSUER))) == 2


def test_chart_puts_the_peak_the_limits_and_the_gap_on_one_scale():
    chart = load_chart(invoice(), DocumentLocale("en"))
    assert [level["label"] for level in chart["levels"]] == [str(kw) for kw in range(0, 801, 100)]
    assert [limit["y"] for limit in chart["limits"]] == [550 / 800, 700 / 800]
    assert (chart["peak"]["x"], chart["peak"]["y"]) == (82.5 / 744, 612 / 800)
    assert [(area[0][0], area[-1][0]) for area in chart["areas"]] == [(0, 240 / 744), (264 / 744, 1)]
    assert max(y for _, y in chart["areas"][0]) == 612 / 800


def test_chart_gives_the_day_of_the_clock_change_its_25_hours():
    october = LoadCurve(start=datetime.fromisoformat("2026-10-01T00:00+02:00"), step_minutes=60, peak_w=[1] * 745)
    hours = [round(day["x"] * 745) for day in load_chart(invoice(load_curve=october), DocumentLocale("en"))["days"]]
    assert (len(hours), hours[24], hours[25]) == (31, 24 * 24, 25 * 24 + 1)


@pytest.mark.parametrize(
    ("value", "slovak", "english"),
    [("-1234567.5", "−1 234 567,5", "−1,234,567.5"), ("1E+3", "1 000", "1,000"), ("-0.00", "0", "0")],
)
def test_numbers(value, slovak, english):
    assert DocumentLocale("sk").number(Decimal(value)) == slovak.replace(" ", "\u00a0")
    assert DocumentLocale("en").number(Decimal(value)) == english

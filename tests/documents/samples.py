"""Made-up parties and documents. Sums are worked out here, apart from gridbill's rating."""

from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

from gridbill.messages import Invoice
from gridbill.messages.invoice import Line, LoadCurve, Usage, VatShare
from gridbill.messages.party import Party
from gridbill.settings.issuer import IssuerSettings

ISSUER = IssuerSettings(
    name="Priemyselný park Ľubeľa, s. r. o.",
    street="Továrenská 1",
    city="Žilina",
    postcode="010 01",
    ico="00000001",
    dic="2020000004",
    ic_dph="SK2020000004",
    iban="SK31 1200 0000 1987 4263 7541",
    bic="TESTSKBA",
    register_entry="Obchodný register Okresného súdu Žilina, oddiel Sro, vložka 0/L",
    quality_standards="https://park.example/kvalita",
    email="faktury@park.example",
)
BUSINESS = Party(
    name="Píla Ďumbier, a. s.",
    street="Drevárska 12",
    city="Liptovský Hrádok",
    postcode="03301",
    ico="00000019",
    dic="2020000015",
    ic_dph="SK2020000015",
)
HOUSEHOLD = Party(name="Domácnosť 7", street="Krátka 7", city="Žilina", postcode="010 01")
CZECH = Party(
    name="Pila Brno, a. s.", street="Dlouhá 1", city="Brno", postcode="602 00", country="CZ", dic="CZ00000019"
)
HOSTILE = '=1+1 <b>&amp;</b> "]]> #panic("x") $x$ *y* \\ {{ 7*7 }}'


def cents(value):
    return value.quantize(Decimal("0.01"), ROUND_HALF_UP)


def line(code="distribution", quantity="10", unit="MWh", unit_price="7.5", vat_percent="23", **changes):
    fields = {
        "description": f"Charge for {code}",
        "description_sk": f"Platba za {code}",
        "amount": cents(Decimal(quantity) * Decimal(unit_price)),
        "clause": "2.1.1",
        "working": f"{quantity} {unit} × {unit_price} €",
        "working_sk": f"{quantity} {unit} × {unit_price} €".replace(".", ","),
    }
    return Line(
        code=code, quantity=quantity, unit=unit, unit_price=unit_price, vat_percent=vat_percent, **fields | changes
    )


# 2,750.00 + 1,157.41 + 1,550.00 + 120.40 = 5,577.81 net; 23 % of it is 1,282.90; 6,860.71 in all.
LINES = (
    line("capacity", "0.55", "MW-month", "5000"),
    line("distribution", "154.321", "MWh", "7.5"),
    line("rk_overrun", "0.062", "MW", "25000", clause="1.2.20"),
    line("power_factor", "4000.00", "EUR", "0.0301", clause="4.3.2", working_sk="tg φ 0,420 → 3,01 %"),
)


def may_curve():
    peaks_w = [420_000 if 6 <= hour % 24 < 18 else 90_000 for hour in range(31 * 24)]
    peaks_w[3 * 24 + 10] = 612_000
    peaks_w[240:264] = [None] * 24
    return LoadCurve(start=datetime.fromisoformat("2026-05-01T00:00+02:00"), step_minutes=60, peak_w=peaks_w)


def invoice(lines=LINES, **changes):
    shares = []
    for percent in sorted({one.vat_percent for one in lines} - {None}):
        net = sum(one.amount for one in lines if one.vat_percent == percent)
        shares.append(VatShare(percent=percent, net=net, vat=cents(net * percent / 100)))
    net, vat = sum(one.amount for one in lines), sum(share.vat for share in shares)
    fields = {
        "id": "first",
        "number": "GB01-000017",
        "issued_on": date(2026, 6, 4),
        "kind": "invoice",
        "revision": 1,
        "point": "SAWMILL-1",
        "customer": "C-001",
        "buyer": BUSINESS,
        "period": {"from": "2026-05-01", "to": "2026-05-31"},
        "operator": "enstra",
        "decision": "0316/2026/E",
        "rate": "X2",
        "rk_kw": 550,
        "mrk_kw": 700,
        "lines": lines,
        "net": net,
        "vat": vat,
        "total": net + vat,
        "vat_shares": shares,
        "usage": Usage(
            import_kwh=154321,
            export_kwh=0,
            inductive_kvarh="64814.82",
            capacitive_kvarh=0,
            peak_kw=612,
            peak_at=datetime.fromisoformat("2026-05-04T08:15Z"),
            export_peak_kw=0,
            tg_phi="0.420",
            quarter_hours=2976,
            estimated_quarter_hours=96,
            filled_quarter_hours=96,
        ),
        "load_curve": may_curve(),
    }
    return Invoice(**fields | changes)


def correction(*lines, **changes):
    fields = {"id": "second", "number": "GB01-000042", "kind": "correction", "revision": 2}
    return invoice(lines, **fields | {"corrects": "first", "corrects_number": "GB01-000017"} | changes)


def net_only(**changes):
    return invoice([line(vat_percent=None)], **changes)


def issued(document, issuer=ISSUER):
    """With what an issue fixes. None of it is what the settings and the number would give."""
    fixed = {"issuer": issuer.on_documents(), "due_on": date(2026, 7, 1), "variable_symbol": "1234567890"}
    return document.model_copy(update=fixed)


def adjustment(amount, quantity="1"):
    said = {"description": "Outage on 3 May", "description_sk": "Výpadok 3. mája", "clause": "operator's setting"}
    return line("adjustment", quantity, "item", amount, **said)


def cancellation():
    lines = [line(one.code, -one.quantity, one.unit, one.unit_price) for one in LINES]
    why = {"reason": "Wrong address", "reason_sk": "Nesprávna adresa"}
    return issued(correction(*lines, cancels=True, corrects_issued_on=date(2026, 6, 2), **why))


def reissue():
    why = {"reason": "Wrong address", "reason_sk": "Nesprávna adresa"}
    return issued(invoice(id="third", number="GB01-000043", replaces="first", replaces_number="GB01-000017", **why))

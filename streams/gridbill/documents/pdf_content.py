"""What a PDF says, as finished text. The templates decide only where it goes."""

from typing import Any

import segno
from stdnum import iban

from gridbill.contracts.applicable import PENALTIES
from gridbill.documents.chart import load_chart
from gridbill.documents.details import is_net_only, standard_details
from gridbill.documents.locale import DocumentLocale
from gridbill.documents.payment import due_on, pay_by_square
from gridbill.invoicing.numbers import variable_symbol
from gridbill.messages import Invoice
from gridbill.messages.invoice import Line
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Party

Labelled = list[tuple[str, str]]


def pdf_content(invoice: Invoice, issuer: Issuer, locale: DocumentLocale) -> dict[str, Any]:
    words = locale.words
    has_vat = issuer.vat_payer and not is_net_only(invoice)
    return {
        "language": locale.language,
        "words": words,
        "title": words[_kind(invoice)],
        "number": invoice.number,
        "corrects": invoice.corrects_number or invoice.corrects,
        "seller": _party(issuer, locale, abroad=issuer.country != invoice.buyer.country),
        "buyer": _party(invoice.buyer, locale, abroad=issuer.country != invoice.buyer.country),
        "facts": _facts(invoice, issuer, locale),
        "has_vat": has_vat,
        "lines": [_line(line, locale) for line in invoice.lines],
        "vat_shares": [
            (locale.percent(share.percent), locale.money(share.net), locale.money(share.vat))
            for share in invoice.vat_shares
        ],
        "totals": [
            (words[name], locale.money(getattr(invoice, name)))
            for name in (("net", "vat", "total") if has_vat else ("net",))
        ],
        "payment": _payment(invoice, issuer, locale),
        "notes": _notes(invoice, issuer, locale),
        "usage": _usage(invoice, locale),
        "chart": load_chart(invoice, locale),
        "footer": [text for text in (issuer.register_entry, issuer.email, issuer.phone) if text],
    }


def _kind(invoice: Invoice) -> str:
    if invoice.kind == "invoice" or not invoice.total:
        return invoice.kind
    return "credit_note" if invoice.total < 0 else "debit_note"


def _party(party: Party, locale: DocumentLocale, *, abroad: bool) -> dict[str, Any]:
    details = standard_details(party)
    country = [locale.words.get(f"country_{party.country}", party.country)] if abroad else []
    return {
        "name": details["name"],
        "address": [details["street"], f"{details['postcode']} {details['city']}", *country],
        "numbers": [(locale.words[field], details[field]) for field in ("ico", "dic", "ic_dph") if details[field]],
    }


def _facts(invoice: Invoice, issuer: Issuer, locale: DocumentLocale) -> Labelled:
    facts = {
        "period": f"{locale.day(invoice.period.first_day)} – {locale.day(invoice.period.last_day)}",
        "supplied_on": locale.day(invoice.period.last_day),
        "issued_on": locale.day(invoice.issued_on),
        "due_on": locale.day(due_on(invoice, issuer)),
        "point": invoice.point,
        "customer": invoice.customer,
        "rate": invoice.rate,
        "decision": invoice.decision,
    }
    return [(locale.words[name], value) for name, value in facts.items()]


def _line(line: Line, locale: DocumentLocale) -> dict[str, Any]:
    is_share_of_money = line.unit == "EUR"
    return {
        "description": locale.description(line),
        "quantity": locale.number(line.quantity, least_places=2 if is_share_of_money else 0),
        "unit": locale.unit(line.unit),
        "unit_price": locale.percent(line.unit_price * 100) if is_share_of_money else locale.money(line.unit_price),
        "vat": "–" if line.vat_percent is None else locale.percent(line.vat_percent),
        "amount": locale.money(line.amount),
        "clause": locale.clause(line.clause),
        "working": locale.working(line),
        "is_penalty": line.code in PENALTIES,
    }


def _payment(invoice: Invoice, issuer: Issuer, locale: DocumentLocale) -> dict[str, Any]:
    words = locale.words
    amount = {"label": words["in_your_favour" if invoice.total < 0 else "to_pay"]}
    amount["amount"] = locale.money(abs(invoice.total))
    if invoice.total <= 0:
        return {**amount, "order": None}
    order = [
        ("IBAN", iban.format(issuer.iban or "")),
        *([("BIC", issuer.bic)] if issuer.bic else []),
        (words["variable_symbol"], variable_symbol(invoice.number)),
        (words["due_on"], locale.day(due_on(invoice, issuer))),
    ]
    code = segno.make_qr(pay_by_square(invoice, issuer), error="l")
    return {**amount, "order": order, "code_svg": code.svg_inline(border=4, light="white", omitsize=True)}


def _notes(invoice: Invoice, issuer: Issuer, locale: DocumentLocale) -> list[str]:
    """The document's own notes, with the one on VAT worded for this issuer."""
    notes = [locale.note(note) for note in invoice.notes if note.code != "net_only"]
    if not issuer.vat_payer:
        return [locale.words["no_vat_payer"], *notes]
    return [locale.words["net_only"], *notes] if is_net_only(invoice) else notes


def _usage(invoice: Invoice, locale: DocumentLocale) -> Labelled:
    usage = invoice.usage
    # What does not apply to the point, or was never metered there, is left out.
    shown = {
        "import": locale.measure(usage.import_kwh, "kWh"),
        "inductive": usage.inductive_kvarh and locale.measure(usage.inductive_kvarh, "kVArh"),
        "capacitive": usage.capacitive_kvarh and locale.measure(usage.capacitive_kvarh, "kVArh"),
        "tg φ": usage.tg_phi and locale.number(usage.tg_phi, least_places=3),
        "peak": usage.peak_at and locale.measure(usage.peak_kw, "kW"),
        "peak_at": usage.peak_at and locale.moment(usage.peak_at),
        "rk": invoice.rk_kw and locale.measure(invoice.rk_kw, "kW"),
        "mrk": invoice.mrk_kw and locale.measure(invoice.mrk_kw, "kW"),
        "export": usage.export_kwh and locale.measure(usage.export_kwh, "kWh"),
        "export_peak": usage.export_peak_kw and locale.measure(usage.export_peak_kw, "kW"),
        "estimated": usage.estimated_quarter_hours
        and f"{locale.number(usage.estimated_quarter_hours)} / {locale.number(usage.quarter_hours)}",
    }
    return [(locale.words.get(name, name), value) for name, value in shown.items() if isinstance(value, str)]

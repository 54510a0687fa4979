"""What a PDF says, as finished text. The templates decide only where it goes."""

from typing import Any

import segno
from stdnum import iban

from gridbill.contracts.applicable import PENALTIES
from gridbill.documents import remarks
from gridbill.documents.details import is_net_only
from gridbill.documents.issued import due_on, is_draft, is_from_format_1, symbol_of
from gridbill.documents.locale import DocumentLocale
from gridbill.documents.parties import standard_details
from gridbill.documents.pdf.chart import load_chart
from gridbill.documents.pdf.payment import pay_by_square
from gridbill.documents.pdf.usage import meter_state_rows, usage_tiles
from gridbill.invoicing.adjustments import ADJUSTMENT
from gridbill.messages import Invoice
from gridbill.messages.invoice import Line
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Party
from gridbill.wording.quantities import Product, readable_product

Labelled = list[tuple[str, str]]


def pdf_content(invoice: Invoice, issuer: Issuer, locale: DocumentLocale) -> dict[str, Any]:
    words = locale.words
    has_vat = issuer.vat_payer and not is_net_only(invoice)
    is_old = is_from_format_1(invoice)
    return {
        "language": locale.language,
        "words": words,
        "title": words[_kind(invoice)],
        "number": invoice.number or words["draft"],
        "is_draft": is_draft(invoice),
        "is_correction": invoice.kind == "correction",
        "is_cancellation": invoice.cancels,
        "reference": remarks.reference(invoice, locale),
        "reason": remarks.reason(invoice, locale),
        "seller": _party(issuer, locale, abroad=issuer.country != invoice.buyer.country),
        "buyer": _party(invoice.buyer, locale, abroad=issuer.country != invoice.buyer.country),
        "facts": _facts(invoice, issuer, locale),
        "has_vat": has_vat,
        "lines": [_line(line, locale, exact=is_old) for line in invoice.lines],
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
        "usage_title": words["usage_estimated" if invoice.usage.estimated_quarter_hours and not is_old else "usage"],
        "usage": usage_tiles(invoice, locale),
        "meter_states": meter_state_rows(invoice, locale),
        "chart": load_chart(invoice, locale),
        "footer": [text for text in (issuer.register_entry, issuer.email, issuer.phone) if text],
    }


def _kind(invoice: Invoice) -> str:
    if invoice.cancels:
        return "cancellation"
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
    not_yet = locale.words["on_approval"] if is_draft(invoice) else None
    facts = {
        "period": f"{locale.day(invoice.period.first_day)} – {locale.day(invoice.period.last_day)}",
        "supplied_on": locale.day(invoice.period.last_day),
        "issued_on": not_yet or locale.day(invoice.issued_on),
        "due_on": not_yet or locale.day(due_on(invoice, issuer)),
        "point": invoice.point,
        "customer": invoice.customer,
        "rate": invoice.rate,
        "decision": invoice.decision,
    }
    return [(locale.words[name], value) for name, value in facts.items()]


def _line(line: Line, locale: DocumentLocale, *, exact: bool) -> dict[str, Any]:
    is_share_of_money = line.unit == "EUR"
    quantity, unit, price = (Product if exact else readable_product)(line.quantity, line.unit, line.unit_price)
    shown = {
        "description": locale.description(line),
        "quantity": locale.number(quantity, least_places=2 if is_share_of_money else 0, most_places=12),
        "unit": locale.unit(unit),
        "unit_price": locale.percent(price * 100) if is_share_of_money else locale.money(price),
        "vat": "–" if line.vat_percent is None else locale.percent(line.vat_percent),
        "amount": locale.money(line.amount),
        "clause": locale.clause(line),
        "working": locale.working(line),
        "is_penalty": line.code in PENALTIES,
    }
    if line.code != ADJUSTMENT:
        return shown
    no_arithmetic = dict.fromkeys(("quantity", "unit", "unit_price", "working"), "")
    return shown | no_arithmetic | {"description": f"{locale.words['adjustment']}: {shown['description']}"}


def _payment(invoice: Invoice, issuer: Issuer, locale: DocumentLocale) -> dict[str, Any]:
    words = locale.words
    if is_draft(invoice):
        return {"label": words["draft_total"], "amount": locale.money(invoice.total), "order": None}
    if invoice.cancels and invoice.total <= 0:
        return {"label": words["cancelled_total"], "amount": locale.money(-invoice.total), "order": None}
    amount = {"label": words["in_your_favour" if invoice.total < 0 else "to_pay"]}
    amount["amount"] = locale.money(abs(invoice.total))
    if invoice.total <= 0:
        return {**amount, "order": None}
    order = [
        ("IBAN", iban.format(issuer.iban or "")),
        *([("BIC", issuer.bic)] if issuer.bic else []),
        (words["variable_symbol"], symbol_of(invoice)),
        (words["due_on"], locale.day(due_on(invoice, issuer))),
    ]
    code = segno.make_qr(pay_by_square(invoice, issuer), error="l")
    return {**amount, "order": order, "code_svg": code.svg_inline(border=4, light="white", omitsize=True)}


def _notes(invoice: Invoice, issuer: Issuer, locale: DocumentLocale) -> list[str]:
    notes = remarks.notes(invoice, issuer, locale)
    return [locale.words["net_only"], *notes] if issuer.vat_payer and is_net_only(invoice) else notes

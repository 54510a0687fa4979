"""An invoice or a correction as UBL 2.1 in the Peppol BIS Billing 3.0 profile."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

import jinja2

from gridbill.documents import remarks
from gridbill.documents.details import require_details
from gridbill.documents.issued import due_on, issuer_of, symbol_of
from gridbill.documents.locale import DocumentLocale, language_of
from gridbill.documents.parties import standard_details
from gridbill.documents.peppol import address_of, vat_number
from gridbill.documents.text import one_line
from gridbill.invoicing.adjustments import ADJUSTMENT
from gridbill.messages import Invoice
from gridbill.messages.invoice import Line
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language, Party

_ZERO = Decimal(0)
_CENT = Decimal("0.01")
_LINE_TOLERANCE = Decimal("0.02")  # PEPPOL-EN16931-R120

# UN/ECE Recommendation 20.
_PIECE = "C62"
_UNIT_CODES = {
    **{"W": "WTT", "kW": "KWT", "MW": "MAW", "A": "AMP", "kVA": "KVA", "MVA": "MVA"},
    **{"kWh": "KWH", "MWh": "MWH", "kVArh": "K3", "MVArh": "MAH"},
    **{"day": "DAY", "month": "MON", "year": "ANN", "EUR": "M4"},
}


@dataclass(frozen=True, kw_only=True)
class _UblLine:
    name: str
    code: str = ""
    note: str = ""
    unit_code: str = _PIECE
    quantity: Decimal = _ZERO
    price: Decimal = _ZERO
    adjustment: Decimal = _ZERO
    amount: Decimal = _ZERO
    vat_percent: Decimal | None = None


def render_ubl(invoice: Invoice, issuer: Issuer, language: Language | None = None) -> bytes:
    """A CreditNote if the total is negative, otherwise an Invoice. Raises MissingDetailsError."""
    require_details([invoice], issuer, ["ubl"])
    issuer = issuer_of(invoice, issuer, for_ubl=True)
    locale = DocumentLocale(language_of(invoice, issuer, language))
    is_credit = invoice.total < 0
    sign = -1 if is_credit else 1  # A CreditNote states what is given back as positive.
    lines = [_line(line, sign, locale, with_vat=issuer.vat_payer) for line in invoice.lines]
    lines = lines or [_UblLine(name=locale.words["no_charges"])]  # BR-16: at least one line.
    document = _template().render(
        root="CreditNote" if is_credit else "Invoice",
        type_code=381 if is_credit else 383 if invoice.kind == "correction" else 380,
        invoice=invoice,
        sign=sign,
        issuer=issuer,
        seller=_party(issuer),
        buyer=_party(invoice.buyer),
        due_on=due_on(invoice, issuer),
        variable_symbol=symbol_of(invoice),
        earlier_number=remarks.earlier_number(invoice),
        notes=_notes(invoice, issuer, locale),
        lines=lines,
        vat_shares=_vat_shares(invoice, lines, sign),
        subject_to_vat=lines[0].vat_percent is not None,
        words=locale.words,
    )
    return document.encode()


def _party(party: Party) -> dict[str, object]:
    return {**standard_details(party), "ic_dph": vat_number(party), "address": address_of(party)}


def _notes(invoice: Invoice, issuer: Issuer, locale: DocumentLocale) -> list[str]:
    """Peppol allows one note, so each of these ends as a sentence."""
    reason = remarks.reason(invoice, locale)
    opening = (remarks.reference(invoice, locale), reason and f"{locale.words['reason']}: {reason}")
    sentences = [text if text.endswith((".", "!", "?")) else f"{text}." for text in opening if text]
    return [*sentences, *remarks.notes(invoice, issuer, locale)]


def _line(line: Line, sign: int, locale: DocumentLocale, *, with_vat: bool) -> _UblLine:
    if line.code == ADJUSTMENT:
        piece = Decimal(1).copy_sign(line.amount)
        line = line.model_copy(update={"quantity": piece, "unit": "", "unit_price": abs(line.amount)})
    quantity = sign * (line.quantity if line.unit_price >= 0 else -line.quantity)  # BR-27: no negative price.
    price, amount = abs(line.unit_price), sign * line.amount
    # A correction's amount is a difference of rounded sums, which its quantity and price need not give.
    unexplained = amount - quantity * price
    name = one_line(locale.description(line)) or line.code
    clause = locale.clause(line)
    return _UblLine(
        name=name if not line.unit or line.unit in _UNIT_CODES else f"{name} ({locale.unit(line.unit)})",
        code=line.code,
        note=one_line(locale.working(line) + (f" [{clause}]" if clause else "")),
        unit_code=_UNIT_CODES.get(line.unit, _PIECE),
        quantity=quantity,
        price=price,
        adjustment=unexplained.quantize(_CENT, ROUND_HALF_UP) if abs(unexplained) > _LINE_TOLERANCE else _ZERO,
        amount=amount,
        vat_percent=line.vat_percent if with_vat else None,
    )


def _vat_shares(invoice: Invoice, lines: list[_UblLine], sign: int) -> list[tuple[Decimal | None, Decimal, Decimal]]:
    """Percent, net and VAT for every rate that a line names, also where a correction's lines cancel out."""
    vat: dict[Decimal | None, Decimal] = {share.percent: sign * share.vat for share in invoice.vat_shares}
    return [
        (percent, sum((line.amount for line in lines if line.vat_percent == percent), _ZERO), vat.get(percent, _ZERO))
        for percent in dict.fromkeys(line.vat_percent for line in lines)
    ]


def _written(value: object) -> object:
    """Decimals without an exponent or a negative zero, and text without what XML forbids."""
    if isinstance(value, Decimal):
        return format(value or abs(value), "f")
    return one_line(value) if type(value) is str else value


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("gridbill.documents"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_written,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["cents"] = lambda amount: amount.quantize(_CENT)
    environment.tests["filled"] = lambda text: bool(one_line(text or ""))
    return environment.get_template("ubl.xml.jinja")

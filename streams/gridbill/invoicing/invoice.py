"""A bill as a first invoice: its totals, VAT and notes."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from gridbill.invoicing.registers import meter_states, steps_under
from gridbill.invoicing.usage import estimate_notes, load_curve_of, usage_of
from gridbill.messages.base import stable_id
from gridbill.messages.invoice import Invoice, Line, Period, VatShare
from gridbill.metering.calendar import Month
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.totals import Series
from gridbill.rating.bills import Bill
from gridbill.wording.phrases import Wording

ZERO_EUR = Decimal("0.00")
# The notes that the clerk should read before the customer does.
WARNING_NOTES = frozenset(
    {
        *("before_decision", "ignored_rk", "maybe_vulnerable", "no_reading", "seasonal_minimum", "spread"),
        *("substitute_peak", "trial_history", "trial_length", "true_up_not_judged", "unpriced_import"),
    }
)
_NET_ONLY = Wording(
    "Net only: no VAT rate is set for this period.", "Len bez DPH: pre toto obdobie nie je nastavená sadzba DPH."
)().note("net_only")


def document_id(point: str, customer: str, month: Month, revision: int) -> str:
    return stable_id("document", point, customer, month.name, revision)


def total_of(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO_EUR)


def invoice_for(
    bill: Bill, month: Month, series: Series, register_steps: Sequence[RegisterStep], *, number: str, issued_on: date
) -> Invoice:
    terms = [subperiod.terms for subperiod in bill.subperiods]
    contract = terms[-1].contract
    yearly = [subperiod for subperiod in bill.subperiods if subperiod.terms.yearly]
    steps = steps_under(yearly, register_steps)
    numbers = (number for each in terms for number in (each.decision.original_number, each.decision.number))
    unpriced = Invoice(
        id=document_id(contract.point, bill.customer, month, 1),
        number=number,
        issued_on=issued_on,
        kind="invoice",
        revision=1,
        point=contract.point,
        customer=bill.customer,
        buyer=contract.party,
        language=contract.language,
        period=Period(first_day=bill.first_day, last_day=bill.last_day),
        operator=contract.operator,
        decision=", ".join(dict.fromkeys(numbers)),
        rate=", ".join(dict.fromkeys(each.contract.rate for each in terms)),
        rk_kw=bill.rk_kw,
        mrk_kw=bill.mrk_kw,
        lines=(),
        net=ZERO_EUR,
        vat=ZERO_EUR,
        total=ZERO_EUR,
        vat_shares=(),
        usage=usage_of(bill, steps),
        load_curve=load_curve_of(bill, month, series) if all(t.metered and not t.yearly for t in terms) else None,
        notes=(*bill.notes, *estimate_notes(bill, month, series)),
        meter_states=meter_states(yearly, steps),
    )
    return with_lines(unpriced, bill.lines)


def with_lines(invoice: Invoice, lines: Iterable[Line]) -> Invoice:
    """The invoice with these lines in place of its own, and the VAT shares and totals that follow from them."""
    lines = tuple(lines)
    shares = _vat_shares(lines)
    net, vat = total_of(line.amount for line in lines), total_of(share.vat for share in shares)
    notes = [note for note in invoice.notes if note.code != _NET_ONLY.code]
    if lines and not shares:
        notes.append(_NET_ONLY)
    sums = {"vat_shares": shares, "net": net, "vat": vat, "total": net + vat}
    return invoice.model_copy(update={"lines": lines, "notes": tuple(notes), **sums})


def _vat_shares(lines: Sequence[Line]) -> tuple[VatShare, ...]:
    shares = []
    for percent in sorted({line.vat_percent for line in lines if line.vat_percent is not None}):
        net = total_of(line.amount for line in lines if line.vat_percent == percent)
        shares.append(VatShare(percent=percent, net=net, vat=(net * percent / 100).quantize(ZERO_EUR, ROUND_HALF_UP)))
    return tuple(shares)

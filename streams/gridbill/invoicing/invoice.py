"""A bill as a first invoice: totals, VAT, usage, load curve and notes."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from gridbill.invoicing.registers import apportioned_quarter_hours, meter_states, steps_under
from gridbill.messages.base import stable_id
from gridbill.messages.invoice import Invoice, Line, LoadCurve, Note, Period, Usage, VatShare
from gridbill.metering.calendar import Month, start_of
from gridbill.metering.cells import SPREAD_EXPORT, SPREAD_IMPORT, Cell, spread_channels
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.totals import Series, Totals, combined
from gridbill.rating.bills import Bill
from gridbill.rating.subperiod import Subperiod
from gridbill.wording.phrases import Wording

ZERO_EUR = Decimal("0.00")
# The notes that the clerk should read before the customer does.
WARNING_NOTES = frozenset({"before_decision", "maybe_vulnerable", "no_reading", "seasonal_minimum", "spread"})
_NET_ONLY = Wording(
    "Net only: no VAT rate is set for this period.", "Len bez DPH: pre toto obdobie nie je nastavená sadzba DPH."
)().note("net_only")
_ESTIMATED = Wording(
    "{filled} of {of} quarter-hours were missing and are estimated. Estimates set no peak and "
    "cause no penalty. The invoice is corrected if the real readings come.",
    "Počet chýbajúcich a odhadnutých štvrťhodín: {filled} z {of}. Odhad neurčuje maximum ani "
    "nespôsobuje prirážku. Po doručení nameraných hodnôt sa faktúra opraví.",
)
_SUBSTITUTED = Wording(
    "The metering data marks {substituted} of {of} quarter-hours as estimated.",
    "Počet štvrťhodín, ktoré namerané dáta označujú ako náhradné: {substituted} z {of}.",
)
_SPREAD = Wording(
    "In {spread} of {of} quarter-hours the energy is an even share of a longer span's. They set no peak.",
    "Počet štvrťhodín, na ktoré je rovnomerne rozpočítaná elektrina za dlhší úsek: {spread} z {of}. "
    "Maximum sa z nich neurčuje.",
)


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
        decision=", ".join(dict.fromkeys(each.decision.number for each in terms)),
        rate=", ".join(dict.fromkeys(each.contract.rate for each in terms)),
        rk_kw=bill.rk_kw,
        mrk_kw=bill.mrk_kw,
        lines=(),
        net=ZERO_EUR,
        vat=ZERO_EUR,
        total=ZERO_EUR,
        vat_shares=(),
        usage=_usage(bill, steps),
        load_curve=_load_curve(bill, month, series) if all(t.metered and not t.yearly for t in terms) else None,
        notes=(*bill.notes, *_estimate_notes(bill, series)),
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


def _metered(subperiods: Iterable[Subperiod]) -> Totals:
    return combined(totals for subperiod in subperiods for totals in subperiod.metered.values())


def _filled(subperiods: Iterable[Subperiod]) -> Totals:
    return combined(totals for subperiod in subperiods for totals in subperiod.filled.values())


def _usage(bill: Bill, steps: Sequence[RegisterStep]) -> Usage:
    yearly = [subperiod for subperiod in bill.subperiods if subperiod.terms.yearly]
    metered, filled = _metered(bill.subperiods), _filled(bill.subperiods)
    whole = combined([metered, filled])
    profile = _metered(subperiod for subperiod in bill.subperiods if not subperiod.terms.yearly)
    # A register's energy is always spread over its quarter-hours, but between two readings their sum is no estimate.
    apportioned = apportioned_quarter_hours(yearly, steps) if steps else _metered(yearly).estimated_quarter_hours
    tg_phi = metered.inductive_kvarh / metered.import_kwh if metered.import_micro else None
    return Usage(
        import_kwh=whole.import_kwh,
        export_kwh=whole.export_kwh,
        inductive_kvarh=whole.inductive_kvarh,
        capacitive_kvarh=whole.capacitive_kvarh,
        peak_kw=profile.peak_kw,
        peak_at=start_of(profile.peak_quarter) if profile.peak_micro else None,
        export_peak_kw=profile.export_peak_kw,
        tg_phi=None if tg_phi is None else tg_phi.quantize(Decimal("0.001"), ROUND_HALF_UP),
        quarter_hours=whole.quarter_hours,
        estimated_quarter_hours=profile.estimated_quarter_hours + filled.quarter_hours + apportioned,
        filled_quarter_hours=filled.quarter_hours,
    )


def _estimate_notes(bill: Bill, series: Series) -> Iterator[Note]:
    filled = _filled(bill.subperiods).quarter_hours
    of = filled + _metered(bill.subperiods).quarter_hours
    if filled:
        yield _ESTIMATED(filled=filled, of=of).note("estimated")
    monthly = [subperiod for subperiod in bill.subperiods if not subperiod.terms.yearly]
    if estimated := _metered(monthly).estimated_quarter_hours:
        cells = (series[slot] for subperiod in monthly for slot in subperiod.terms.slots)
        spread = sum(bool(cell and spread_channels(cell) & (SPREAD_IMPORT | SPREAD_EXPORT)) for cell in cells)
        if spread:
            yield _SPREAD(spread=spread, of=of).note("spread")
        if estimated > spread:
            yield _SUBSTITUTED(substituted=estimated - spread, of=of).note("substituted")


def _peak_micro(cell: Cell | None) -> int:
    """-1 where the quarter-hour shows no peak."""
    return -1 if cell is None or cell[0] is None or (cell[4] and spread_channels(cell) & SPREAD_IMPORT) else cell[0]


def _load_curve(bill: Bill, month: Month, series: Series) -> LoadCurve:
    """Only this customer's days: the curve must not show another's load."""
    slots = month.slots_of(bill.first_day, bill.last_day)
    imports = [-1] * month.slots
    for subperiod in bill.subperiods:
        start, stop = subperiod.terms.slots.start, subperiod.terms.slots.stop
        imports[start:stop] = map(_peak_micro, series[start:stop])
    peaks = map(max, *(imports[slots.start + quarter : slots.stop : 4] for quarter in range(4)))
    return LoadCurve(
        start=start_of(month.first_quarter + slots.start),
        step_minutes=60,
        peak_w=tuple(None if micro < 0 else (4 * micro + 500) // 1000 for micro in peaks),
    )

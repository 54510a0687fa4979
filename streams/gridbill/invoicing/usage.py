"""What an invoice says of the energy behind it: sums, load curve, and how much of it is estimated."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal

from gridbill.invoicing.registers import apportioned_quarter_hours
from gridbill.messages.invoice import LoadCurve, Note, Usage
from gridbill.metering.calendar import Month, start_of
from gridbill.metering.cells import SPREAD_EXPORT, SPREAD_IMPORT, is_substitute, spread_channels
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.totals import Series, Totals, combined
from gridbill.rating.bills import Bill
from gridbill.rating.subperiod import Subperiod
from gridbill.wording.phrases import Quarter, Wording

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
_SUBSTITUTE_PEAK = Wording(
    "The peak at {at} was not measured: it is a substitute value in the metering data.",
    "Maximum z {at} nebolo namerané: ide o náhradnú hodnotu v dátach z merania.",
)


def _metered(subperiods: Iterable[Subperiod]) -> Totals:
    return combined(totals for subperiod in subperiods for totals in subperiod.metered.values())


def _filled(subperiods: Iterable[Subperiod]) -> Totals:
    return combined(totals for subperiod in subperiods for totals in subperiod.filled.values())


def usage_of(bill: Bill, steps: Sequence[RegisterStep]) -> Usage:
    yearly = [subperiod for subperiod in bill.subperiods if subperiod.terms.yearly]
    metered, filled = _metered(bill.subperiods), _filled(bill.subperiods)
    whole = combined([metered, filled])
    profile = _metered(subperiod for subperiod in bill.subperiods if not subperiod.terms.yearly)
    # A register's energy is always spread over its quarter-hours, but between two readings their sum is no estimate.
    apportioned = apportioned_quarter_hours(yearly, steps) if steps else _metered(yearly).estimated_quarter_hours
    # A type C meter with no reactive energy has no such register, so 0 would be invented.
    has_tg_phi = metered.import_micro and (profile.quarter_hours or metered.inductive_micro)
    tg_phi = metered.inductive_kvarh / metered.import_kwh if has_tg_phi else None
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


def estimate_notes(bill: Bill, month: Month, series: Series) -> Iterator[Note]:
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
            yield from _substitute_peaks(_metered(monthly), month, series)


def _substitute_peaks(totals: Totals, month: Month, series: Series) -> Iterator[Note]:
    for channel, quarter in enumerate((totals.peak_quarter, totals.export_peak_quarter)):
        if quarter and (cell := series[quarter - month.first_quarter]) and is_substitute(cell, channel):
            yield _SUBSTITUTE_PEAK(at=Quarter(quarter)).note("substitute_peak")


def _peaks_micro(cells: Series) -> list[int]:
    """-1 where the quarter-hour shows no peak."""
    return [
        -1
        if cell is None or (drawn := cell[0]) is None or (cell[4] and spread_channels(cell) & SPREAD_IMPORT)
        else drawn
        for cell in cells
    ]


def _hourly_peaks_w(imports: list[int]) -> Iterator[int | None]:
    quarters = iter(imports)
    for peak, second, third, fourth in zip(quarters, quarters, quarters, quarters, strict=True):
        # Several times faster than max().
        if second > peak:
            peak = second
        if third > peak:
            peak = third
        if fourth > peak:
            peak = fourth
        yield None if peak < 0 else (peak + 125) // 250


def load_curve_of(bill: Bill, month: Month, series: Series) -> LoadCurve:
    """Only this customer's days: the curve must not show another's load."""
    slots = month.slots_of(bill.first_day, bill.last_day)
    imports = [-1] * month.slots
    for subperiod in bill.subperiods:
        start, stop = subperiod.terms.slots.start, subperiod.terms.slots.stop
        imports[start:stop] = _peaks_micro(series[start:stop])
    return LoadCurve(
        start=start_of(month.first_quarter + slots.start),
        step_minutes=60,
        peak_w=tuple(_hourly_peaks_w(imports[slots.start : slots.stop])),
    )

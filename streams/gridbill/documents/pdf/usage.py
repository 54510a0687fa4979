"""What a PDF says was metered."""

from datetime import datetime, time, timedelta

from gridbill.documents.locale import DocumentLocale
from gridbill.messages import Invoice
from gridbill.metering.calendar import ZONE


def usage_tiles(invoice: Invoice, locale: DocumentLocale) -> list[tuple[str, str]]:
    """Labels and values. What does not apply to the point, or was never metered there, is left out."""
    usage = invoice.usage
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


def meter_state_rows(invoice: Invoice, locale: DocumentLocale) -> list[list[str]]:
    """For each run of readings: the first one's day and state, the last one's, and the energy between them."""
    return [
        [
            _read_on(states.start, locale, is_end=False),
            locale.measure(states.start_kwh, "kWh"),
            _read_on(states.end, locale, is_end=True),
            locale.measure(states.end_kwh, "kWh"),
            locale.measure(states.end_kwh - states.start_kwh, "kWh"),
        ]
        for states in invoice.meter_states
    ]


def _read_on(moment: datetime, locale: DocumentLocale, *, is_end: bool) -> str:
    """A closing state at midnight is the state "on 31 December", not on 1 January."""
    local = moment.astimezone(ZONE)
    if local.time() != time():
        return locale.moment(local)
    return locale.day(local.date() - timedelta(days=is_end))

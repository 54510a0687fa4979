"""Lays out a load curve for the PDF. Every position is a share of the plot: x from the left, y from the bottom."""

import math
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby
from typing import Any

from gridbill.documents.locale import DocumentLocale
from gridbill.messages import Invoice
from gridbill.messages.invoice import LoadCurve
from gridbill.metering.calendar import ZONE

_HEADROOM = Decimal("1.02")
_MOST_LEVELS = 8
_MOST_DAY_LABELS = 11


def load_chart(invoice: Invoice, locale: DocumentLocale) -> dict[str, Any] | None:
    """None if the document has no curve, or nothing in it was metered."""
    curve = invoice.load_curve
    metered = [(peak_w, step) for step, peak_w in enumerate(curve.peak_w if curve else ()) if peak_w is not None]
    if not curve or not metered:
        return None
    highest_w, highest_step = max(metered, key=lambda found: found[0])
    highest_kw = Decimal(highest_w) / 1000
    limits = _limits(invoice)
    level_kw, levels = _scale(max(highest_kw, *limits.values(), Decimal("0.1")) * _HEADROOM)
    top_kw = level_kw * levels
    return {
        "caption": locale.words["load_curve_caption"].format(minutes=curve.step_minutes),
        "areas": _areas(curve, top_w=float(top_kw * 1000)),
        "levels": [{"y": level / levels, "label": locale.number(level * level_kw)} for level in range(levels + 1)],
        "days": _days(curve, locale),
        "limits": [
            {"y": float(kw / top_kw), "label": f"{name} {locale.measure(kw, 'kW')}", "is_rk": name == "RK"}
            for name, kw in limits.items()
        ],
        "peak": {
            "x": (highest_step + 0.5) / len(curve.peak_w),
            "y": float(highest_kw / top_kw),
            "label": f"{locale.words['peak_mark']} {locale.measure(highest_kw, 'kW')}",
        },
    }


def _limits(invoice: Invoice) -> dict[str, Decimal]:
    if invoice.rk_kw and invoice.rk_kw == invoice.mrk_kw:
        return {"RK = MRK": invoice.rk_kw}
    return {name: kw for name, kw in (("RK", invoice.rk_kw), ("MRK", invoice.mrk_kw)) if kw}


def _scale(needed_kw: Decimal) -> tuple[Decimal, int]:
    """A round distance between grid lines, and how many of them reach what is needed."""
    least_kw = needed_kw / _MOST_LEVELS
    round_kws = (Decimal(digit).scaleb(least_kw.adjusted()) for digit in (1, 2, 5, 10))
    level_kw = next(kw for kw in round_kws if kw >= least_kw)
    return level_kw, math.ceil(needed_kw / level_kw)


def _areas(curve: LoadCurve, *, top_w: float) -> list[list[tuple[float, float]]]:
    """One stepped outline for each unbroken run of readings."""
    steps = len(curve.peak_w)
    areas = []
    for is_gap, run in groupby(enumerate(curve.peak_w), key=lambda found: found[1] is None):
        if not is_gap:
            top = [((step + edge) / steps, (peak_w or 0) / top_w) for step, peak_w in run for edge in (0, 1)]
            areas.append([(top[0][0], 0.0), *top, (top[-1][0], 0.0)])
    return areas


def _days(curve: LoadCurve, locale: DocumentLocale) -> list[dict[str, Any]]:
    """Each local midnight, of which a few are labelled."""
    start = curve.start.astimezone(UTC)  # In UTC, so that a day of 23 or 25 hours gets its true width.
    length = timedelta(minutes=curve.step_minutes * len(curve.peak_w))
    first_day = start.astimezone(ZONE).date()
    days = [first_day + timedelta(days=count) for count in range(max(1, round(length / timedelta(days=1))))]
    every = math.ceil(len(days) / _MOST_DAY_LABELS)
    return [
        {
            "x": max(0.0, (datetime.combine(day, time(), ZONE) - start) / length),
            "label": None if count % every else locale.day_and_month(day),
        }
        for count, day in enumerate(days)
    ]

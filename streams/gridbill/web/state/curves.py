"""A month's quarter-hours as the charts need them."""

from collections.abc import Iterator

from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.watch import Watch
from gridbill.metering.calendar import Month, start_of
from gridbill.metering.cells import MICRO
from gridbill.metering.totals import Series, Totals, combined, totals_by_zone
from gridbill.web.state.summary import tg_phi_of, thousandths
from gridbill.web.views import Curve, Day


def curve_of(month: Month, series: Series, watch: Watch | None) -> Curve:
    drawn = [None if cell is None or cell[0] is None else 4 * cell[0] / MICRO for cell in series]
    fed = [None if cell is None or cell[1] is None else 4 * cell[1] / MICRO for cell in series]
    return Curve(
        start=start_of(month.first_quarter),
        import_kw=drawn,
        export_kw=fed if any(fed) else None,
        export_mrk_kw=(watch.account.limits[-1].export_mrk_kw or None) if watch else None,
    )


def days_of(live: LiveMonth, series: Series, watch: Watch | None) -> Iterator[Day]:
    month, account = live.month, watch.account if watch else None
    whole = [(range(month.slots), bytes(month.slots))]
    parts = (
        [(live.coverage.terms[part].slots, live.coverage.terms[part].zones) for part in account.parts]
        if account
        else whole
    )
    so_far: list[dict[int, Totals]] = [{} for _ in parts]
    for day in (month.first_day.replace(day=number + 1) for number in range(month.days)):
        slots = month.slots_of(day, day)
        for (span, zones), running in zip(parts, so_far, strict=True):
            if slots.start in span and (by_zone := totals_by_zone(series, month.first_quarter, slots, zones)):
                for zone, totals in by_zone.items():
                    running[zone] = combined([running.get(zone, Totals()), totals])
                total = combined(by_zone.values())
                yield Day(
                    day=day,
                    import_kwh=total.import_kwh,
                    peak_kw=total.peak_kw,
                    tg_phi=thousandths(tg_phi_of(None, [by_zone])),
                    tg_phi_so_far=thousandths(tg_phi_of(account, so_far)),
                )

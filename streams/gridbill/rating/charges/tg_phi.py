"""Which energy the power factor is judged on, and the tg φ that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal

from gridbill.contracts.reservation import ZERO
from gridbill.contracts.terms import Terms
from gridbill.contracts.zones import band_of
from gridbill.decimals import denoised
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.power_factor import ByTimeBand

ONE = Decimal(1)


@dataclass(slots=True)
class Band:
    """The judged energy of a time band, or of the whole period where there are none. Transformer losses are in."""

    name: str
    parts: list[tuple[Subperiod, int, Decimal]] = field(default_factory=list)  # each with its zone and kWh
    kwh: Decimal = ZERO
    metered_kvarh: Decimal = ZERO
    no_load_kvarh: Decimal = ZERO
    quarter_hours: int = 0

    @property
    def kvarh(self) -> Decimal:
        return self.metered_kvarh + self.no_load_kvarh

    @property
    def tg_phi(self) -> Decimal:
        return denoised(self.kvarh / self.kwh).scaleb(3).to_integral_value(ROUND_HALF_UP).scaleb(-3)


def is_judged(terms: Terms) -> bool:
    return terms.rate.power_factor is not None and "power_factor" not in terms.exempt


def judged_together(terms: Sequence[Terms]) -> list[list[int]]:
    """Positions of one customer's terms, in groups that share a tg φ: one group, unless the method changes."""
    groups: dict[str, list[int]] = {}
    for position, each in enumerate(terms):
        if is_judged(each) and each.rate.power_factor:
            groups.setdefault(each.rate.power_factor.method, []).append(position)
    return list(groups.values())


def idle_below_kwh(terms: Terms) -> Decimal:
    """A producer that draws less than this in the month is not judged."""
    table = terms.decision.power_factor_table
    if table is None or table.idle_producer is None or not terms.reservation.export_mrk_kw:
        return ZERO
    return table.idle_producer.percent / 100 * (terms.reservation.rk_kw or ZERO) * table.idle_producer.hours


def judged_bands(group: Sequence[Subperiod], scale: Decimal = ONE) -> list[Band]:
    """The bands with enough energy to be judged. `scale` multiplies all energy, to project the month's end."""
    last = group[-1].terms
    rule = last.rate.power_factor
    names = [band.name for band in rule.bands] if isinstance(rule, ByTimeBand) else []
    bands: dict[int, Band] = {}
    drawn_kwh = ZERO
    for subperiod in group:
        terms = subperiod.terms
        for zone, totals in subperiod.metered.items():
            kwh = totals.import_kwh * terms.loss_factor * scale
            drawn_kwh += kwh
            if terms.waives("power_factor", zone):
                continue
            index = band_of(zone)
            band = bands.get(index) or bands.setdefault(index, Band(names[index] if index < len(names) else ""))
            band.parts.append((subperiod, zone, kwh))
            band.kwh += kwh
            band.metered_kvarh += totals.inductive_kvarh * scale
            band.no_load_kvarh += terms.no_load_kvarh * totals.quarter_hours * scale
            band.quarter_hours += totals.quarter_hours
    if drawn_kwh < idle_below_kwh(last):
        return []
    least_kwh = ZERO
    if isinstance(rule, ByTimeBand):
        least_kwh = max(rule.min_band_kwh, drawn_kwh * rule.min_band_percent / 100)
    return [band for _, band in sorted(bands.items()) if band.kwh and band.kwh >= least_kwh]

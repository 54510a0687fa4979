"""The surcharge for a poor power factor: a share, read from the table of tg φ, of a base in euros."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from gridbill.contracts.reservation import ZERO, whole_kw
from gridbill.rating.charges.billed_rk import billed_rk
from gridbill.rating.charges.capacity import capacity_items
from gridbill.rating.charges.charge import Charge
from gridbill.rating.charges.energy import eur_per_kwh
from gridbill.rating.charges.monthly import prorated
from gridbill.rating.charges.overruns import agreed_price
from gridbill.rating.charges.tg_phi import ONE, Band, judged_bands, judged_together
from gridbill.rating.subperiod import Subperiod, peak_of
from gridbill.tariffs.power_factor import ByTimeBand, PeakAndEnergy, ShareOfCharges
from gridbill.wording.phrases import Exactly, Phrase, Quarter, Wording

_TG = Wording(
    "tg φ = {kvarh} kVArh ÷ {kwh} kWh = {tg}, so {percent} %",
    "tg φ = {kvarh} kVArh ÷ {kwh} kWh = {tg}, teda {percent} %",
)
NO_LOAD = Wording("({metered} metered + {no_load} no-load)", "({metered} nameraných + {no_load} naprázdno)")
_PEAK_AND_ENERGY = Wording(
    "base: peak {kw} kW ({at}) × {price} €/{unit} + distribution {distribution} € + {energy}",
    "základ: maximum {kw} kW ({at}) × {price} €/{unit} + distribúcia {distribution} € + {energy}",
)
_ENERGY = Wording("{mwh} MWh × ({price} − {less}) €", "{mwh} MWh × ({price} − {less}) €")
_SHARE = Wording(
    "base: capacity {capacity} € + {percent} % of distribution {distribution} €",
    "základ: kapacita {capacity} € + {percent} % z distribúcie {distribution} €",
)
_BAND = Wording(
    "base: (capacity {capacity} € + distribution and losses {use} €) × {k1} + {mwh} MWh × {energy} €",
    "základ: (kapacita {capacity} € + distribúcia a straty {use} €) × {k1} + {mwh} MWh × {energy} €",
)


def surcharges(month: Sequence[Subperiod], scale: Decimal = ONE) -> Iterator[tuple[Band, Charge]]:
    """Each band of one customer's month that is over the limit. Where the decision sets no price, the price is 0."""
    for positions in judged_together([subperiod.terms for subperiod in month]):
        group = [month[position] for position in positions]
        terms = group[-1].terms
        rule, table = terms.rate.power_factor, terms.decision.power_factor_table
        assert rule is not None
        assert table is not None
        for band in judged_bands(group, scale):
            if (tg_phi := band.tg_phi) <= table.free_up_to:
                continue
            if isinstance(rule, PeakAndEnergy):
                base, working = _peak_and_energy(band, rule)
            elif isinstance(rule, ShareOfCharges):
                base, working = _share_of_charges(band, rule, group)
            elif isinstance(rule, ByTimeBand):
                base, working = _time_band(band, rule, group, scale)
            else:
                yield band, Charge("power_factor", ZERO, "EUR", ZERO, rule.clause, (), terms.decision)
                continue
            share = table.share(tg_phi)
            kvarh = (
                NO_LOAD(metered=band.metered_kvarh, no_load=band.no_load_kvarh) if band.no_load_kvarh else band.kvarh
            )
            ratio = _TG(kvarh=kvarh, kwh=band.kwh, tg=tg_phi, percent=share * 100)
            yield (
                band,
                Charge("power_factor", base, "EUR", share, rule.clause, (ratio, working), terms.decision, band.name),
            )


def _distribution_eur(band: Band) -> Decimal:
    return sum(
        (kwh * eur_per_kwh(subperiod.terms.rate.distribution, zone) for subperiod, zone, kwh in band.parts), ZERO
    )


def _peak_and_energy(band: Band, rule: PeakAndEnergy) -> tuple[Decimal, Phrase]:
    peaks = [(peak_of([subperiod.metered[zone]]), subperiod) for subperiod, zone, _ in band.parts]
    peak, peaked = max(peaks, key=lambda pair: (pair[0].kw, -pair[0].quarter))
    terms = peaked.terms
    own_rule = terms.rate.power_factor
    assert isinstance(own_rule, PeakAndEnergy)
    price, unit = agreed_price(peaked) if own_rule.peak_eur_mw is None else (own_rule.peak_eur_mw, "MW")
    kw = whole_kw(peak.kw) if rule.whole_kw_peak else peak.kw
    distribution, mwh = _distribution_eur(band), band.kwh / 1000
    energy, less = rule.energy_eur_mwh, rule.transmission_eur_mwh
    at, energy_part = Quarter(peak.quarter), _ENERGY(mwh=mwh, price=Exactly(energy), less=Exactly(less))
    working = _PEAK_AND_ENERGY(
        kw=kw, at=at, price=Exactly(price), unit=unit, distribution=distribution, energy=energy_part
    )
    return terms.reservation.in_unit(kw, unit) * price + distribution + mwh * (energy - less), working


def _share_of_charges(band: Band, rule: ShareOfCharges, group: Sequence[Subperiod]) -> tuple[Decimal, Phrase]:
    charges = prorated(item for item in capacity_items(group) if item.code == "capacity")
    capacity, distribution = sum((charge.exact_eur for charge in charges), ZERO), _distribution_eur(band)
    working = _SHARE(capacity=capacity, percent=rule.distribution_percent, distribution=distribution)
    return capacity + distribution * rule.distribution_percent / 100, working


def _time_band(band: Band, rule: ByTimeBand, group: Sequence[Subperiod], scale: Decimal) -> tuple[Decimal, Phrase]:
    rk = billed_rk(group[-1], group)
    capacity = rk.size * rk.price if rk else ZERO
    if group[-1].terms.decision.readings.capacity_in_bands == "by_energy":
        drawn = (totals.import_kwh * each.terms.loss_factor for each in group for totals in each.metered.values())
        capacity = capacity * band.kwh / (sum(drawn, ZERO) * scale)
    losses = sum((kwh * eur_per_kwh(subperiod.terms.rate.losses, zone) for subperiod, zone, kwh in band.parts), ZERO)
    use, mwh = _distribution_eur(band) + losses, band.kwh / 1000
    working = _BAND(capacity=capacity, use=use, k1=Exactly(rule.k1), mwh=mwh, energy=Exactly(rule.energy_eur_mwh))
    return (capacity + use) * rule.k1 + mwh * rule.energy_eur_mwh, working

"""Charges per unit of active energy: distribution, losses and levies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from gridbill.contracts.reservation import ZERO
from gridbill.contracts.terms import Terms
from gridbill.decimals import plain
from gridbill.metering.totals import NT_ZONE
from gridbill.rating.charges.charge import Charge
from gridbill.rating.subperiod import Subperiod, unread_edges
from gridbill.tariffs.prices import EnergyPrice
from gridbill.tariffs.taxes import Levy, Taxes
from gridbill.wording.phrases import Exactly, Phrase, Wording

_METERED = Wording("{kwh} kWh metered", "namerané {kwh} kWh")
_APPORTIONED = Wording(
    "{kwh} kWh estimated from the meter's readings, evenly over time",
    "odhad {kwh} kWh z odpočtov meradla, rovnomerne v čase",
)
_FILLED = Wording("{kwh} kWh estimated for gaps", "odhad za chýbajúce údaje {kwh} kWh")
_BY_DAYS = Wording("{kwh} kWh, shared by days", "{kwh} kWh, pomerne podľa dní")
_TRANSFORMER = Wording("{kwh} kWh of transformer losses", "transformačné straty {kwh} kWh")
_SUM = Wording("{terms}", "{terms}")
_OWN_RATE = Wording("the point's own rate in place of {usual} €/MWh", "vlastná sadzba miesta namiesto {usual} €/MWh")
_LEVY = Wording("{name}", "{name_sk}")


@dataclass(slots=True)
class _Energy:
    terms: Terms
    metered_kwh: Decimal = ZERO
    filled_kwh: Decimal = ZERO
    lost_kwh: Decimal = ZERO
    subperiods: dict[date, Subperiod] = field(default_factory=dict)

    def add(self, kwh: Decimal, subperiod: Subperiod, *, filled: bool) -> None:
        terms = subperiod.terms
        self.subperiods[terms.first_day] = subperiod
        if filled:
            self.filled_kwh += kwh
        else:
            self.metered_kwh += kwh
        self.lost_kwh += kwh * (terms.loss_factor - 1)

    @property
    def kwh(self) -> Decimal:
        return self.metered_kwh + self.filled_kwh + self.lost_kwh

    def working(self) -> Phrase:
        known = _APPORTIONED if unread_edges(self.subperiods.values()) else _METERED
        parts = ((known, self.metered_kwh), (_FILLED, self.filled_kwh), (_TRANSFORMER, self.lost_kwh))
        return _SUM(terms=[wording(kwh=kwh) for wording, kwh in parts if kwh])


def zone_price(price: EnergyPrice, zone: int) -> Decimal:
    return price.nt_eur if price.nt_eur is not None and zone & NT_ZONE else price.eur


def eur_per_kwh(price: EnergyPrice | None, zone: int) -> Decimal:
    if price is None:
        return ZERO
    return zone_price(price, zone) / 1000 if price.per == "MWh" else zone_price(price, zone)


def energy_charges(subperiods: Sequence[Subperiod]) -> Iterator[Charge]:
    sums: dict[tuple[str, Decimal, str, str, str], _Energy] = {}
    for subperiod in subperiods:
        terms = subperiod.terms
        for code, price in _prices(terms):
            for zones in (subperiod.metered, subperiod.filled):
                for zone, totals in sorted(zones.items()):
                    if not terms.waives(code, zone):
                        band = "" if price.nt_eur is None else "NT" if zone & NT_ZONE else "VT"
                        key = code, zone_price(price, zone), price.per, price.clause, band
                        sums.setdefault(key, _Energy(terms)).add(
                            totals.import_kwh, subperiod, filled=zones is subperiod.filled
                        )
    for (code, eur, unit, clause, band), energy in sums.items():
        quantity = energy.kwh / 1000 if unit == "MWh" else energy.kwh
        yield Charge(code, quantity, unit, eur, clause, (energy.working(),), energy.terms.decision, band)


def _prices(terms: Terms) -> list[tuple[str, EnergyPrice]]:
    rate = terms.rate
    regional = rate.regional_operator if terms.contract.supplied_operator == "regional" else None
    prices = (("distribution", regional.distribution if regional else rate.distribution), ("losses", rate.losses))
    return [(code, price) for code, price in prices if price and code not in terms.exempt]


def levy_charges(subperiods: Sequence[Subperiod], taxes: Taxes) -> Iterator[Charge]:
    """A levy that changes inside a month shares that month's energy by days."""
    sums: dict[tuple[Levy, Decimal], _Energy] = {}
    shared: set[Levy] = set()
    for subperiod in subperiods:
        terms = subperiod.terms
        if not terms.pays_levies:
            continue
        for levy, days in taxes.levies_in(terms.first_day, terms.last_day):
            if days < terms.days:
                shared.add(levy)
            eur = terms.contract.levy_eur_per_mwh(levy.code, levy.eur_per_mwh)
            for zones in (subperiod.metered, subperiod.filled):
                kwh = sum((totals.import_kwh for totals in zones.values()), ZERO) * days / terms.days
                sums.setdefault((levy, eur), _Energy(terms)).add(kwh, subperiod, filled=zones is subperiod.filled)
    for (levy, eur), energy in sums.items():
        working = [_BY_DAYS(kwh=energy.kwh) if levy in shared else energy.working()]
        if eur != levy.eur_per_mwh:
            working.append(_OWN_RATE(usual=Exactly(levy.eur_per_mwh)))
        title = _LEVY(name=levy.name, name_sk=levy.name_sk or levy.name)
        mwh, decision = energy.kwh / 1000, energy.terms.decision
        yield Charge(levy.code, mwh, "MWh", plain(eur, 12), levy.clause, tuple(working), decision, title=title)

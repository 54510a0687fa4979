"""The year-end test of a charging station's use of its RK, and what a failed year costs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from gridbill.contracts.reservation import ZERO
from gridbill.rating.charges.billed_rk import agreed_rk
from gridbill.rating.charges.charge import Charge
from gridbill.rating.charges.energy import energy_charges
from gridbill.rating.charges.monthly import Monthly, prorated
from gridbill.rating.subperiod import Subperiod, by_month
from gridbill.rating.year_end.repricing import Repricing
from gridbill.tariffs.parts import RkType
from gridbill.tariffs.regimes import Utilisation
from gridbill.wording.phrases import Wording

_FAILED = Wording(
    "utilisation {kwh} kWh ÷ (mean RK {kw} kW × {days} days × 24 h) = {rate} ≤ {above}, so rate {name} applies",
    "miera využitia {kwh} kWh ÷ (priemerná RK {kw} kW × {days} dní × 24 h) = {rate} ≤ {above}, preto sadzba {name}",
)


def utilisation_repricing(
    year: Sequence[Subperiod], before: Sequence[Subperiod], started: date, rule: Utilisation
) -> Repricing | None:
    """None if the year passes. `before` is the part year from `started`, where the first evaluation counts it."""
    new_year = year[0].terms.first_day
    days = 365 + ((new_year - started).days if is_first_evaluation(started, new_year.year) else 0)
    kwh = sum((subperiod.import_kwh * subperiod.terms.loss_factor for subperiod in (*before, *year)), ZERO)
    kw_days = sum(((subperiod.terms.reservation.rk_kw or ZERO) * subperiod.terms.days for subperiod in year), ZERO)
    mean_kw = kw_days / sum(subperiod.terms.days for subperiod in year)
    if not mean_kw or (rate := kwh / (mean_kw * days * 24)) > rule.above:
        return None
    why = _FAILED(kwh=kwh, kw=mean_kw, days=days, rate=rate, above=rule.above, name=rule.repriced_as)
    repriced = [
        replace(subperiod, terms=replace(terms, rate=terms.decision.rates.get(rule.repriced_as, terms.rate)))
        for subperiod in year
        for terms in [subperiod.terms]
    ]
    due = [charge for month in by_month(repriced) for charge in _access_and_distribution(month, rule.rk_type)]
    paid = [charge for month in by_month(year) for charge in _access_and_distribution(month)]
    return Repricing(why, [], due, paid, rule.clause)


def is_first_evaluation(started: date, year: int) -> bool:
    """Whether `year` is the first whole one after a part year."""
    return date(year - 1, 1, 1) < started < date(year, 1, 1)


def _access_and_distribution(month: Sequence[Subperiod], rk_type: RkType | None = None) -> list[Charge]:
    items = [
        Monthly("capacity", rk.size, rk.unit, rk.price, rk.clause, rk.what, terms, terms.days)
        for terms in (subperiod.terms for subperiod in month)
        if terms.rate.capacity and not terms.trial and (rk := agreed_rk(terms, terms.rate.capacity, rk_type))
    ]
    return prorated(items) + [charge for charge in energy_charges(month) if charge.code == "distribution"]

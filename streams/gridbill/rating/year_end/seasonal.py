"""The year-end test of seasonal use, and what a failed year costs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal

from gridbill.contracts.low_rk import is_under_minimum
from gridbill.contracts.reservation import ZERO, share_of_mrk
from gridbill.contracts.terms import Terms
from gridbill.metering.calendar import Month
from gridbill.rating.charges.billed_rk import BilledRk, priced_kw
from gridbill.rating.charges.capacity import capacity_items, items_at
from gridbill.rating.charges.charge import Charge
from gridbill.rating.charges.monthly import Monthly, prorated
from gridbill.rating.subperiod import Subperiod, by_month, peak_over
from gridbill.rating.year_end.repricing import Repricing
from gridbill.tariffs.regimes import Seasonal
from gridbill.wording.phrases import Phrase, Quarter, Wording

_FAILED = Wording(
    "the season (months: {months}) drew {season} of {year} kWh; it needs {percent} % in 1 to {most} months",
    "sezóna (počet mesiacov: {months}) odobrala {season} z {year} kWh; treba {percent} % za 1 až {most} mesiacov",
)
_ENDED = Wording("the contract ended while the seasonal use lasted", "zmluva skončila počas trvania sezónneho odberu")
_RK = Wording(
    "1-month RK {kw} kW, the higher of {percent} % of MRK and the peak of {peak} kW ({at})",
    "mesačná RK {kw} kW, vyššia z {percent} % MRK a maxima {peak} kW ({at})",
)


def is_seasonal(terms: Terms) -> bool:
    rule = terms.rate.seasonal
    if rule is None or terms.waived_days("true_up"):
        return False
    return terms.contract.seasonal or rule.season == "busiest_months"


def seasonal_repricing(year: Sequence[Subperiod], *, ended_early: bool) -> Repricing | None:
    """None if the year passes. `year` is one customer's subperiods of a calendar year, some of them seasonal."""
    seasonal = [subperiod for subperiod in year if is_seasonal(subperiod.terms)]
    rule = seasonal[-1].terms.rate.seasonal
    assert rule is not None
    kwh: dict[Month, Decimal] = defaultdict(Decimal)
    for subperiod in year:
        kwh[subperiod.terms.month] += subperiod.import_kwh
    repriced = _outside_season(year, seasonal, rule)
    season = kwh.keys() - {subperiod.terms.month for subperiod in repriced}
    is_over = bool(season) and year[-1].terms.month not in season
    fails_by_ending = not is_over if rule.fails_if_contract_ends == "in_season" else rule.fails_if_contract_ends
    why: Phrase | None
    if ended_early and fails_by_ending:
        why = _ENDED()
    else:
        if rule.season == "busiest_months" or not season:  # No RK marks the season, so the energy does.
            season = set(sorted(kwh, key=kwh.__getitem__, reverse=True)[: rule.max_months])
        if rule.season == "higher_rk":
            repriced = [subperiod for subperiod in repriced if subperiod.terms.month not in season]
        why = _failure(kwh, season, rule)
    if why is None or not repriced:
        return None
    each_month = seasonal[-1].terms.decision.readings.true_up_peak == "each_month"
    repricing = Repricing(why, [], [], [], rule.clause)
    for month in by_month(repriced):
        rks = [_repriced_rk(subperiod.terms, rule, month if each_month else seasonal) for subperiod in month]
        if rks[-1].what not in repricing.basis:
            repricing.basis.append(rks[-1].what)
        due = (item for rk, subperiod in zip(rks, month, strict=True) for item in items_at(rk, subperiod, month))
        repricing.due.extend(_for_rk(due))
        repricing.paid.extend(_for_rk(capacity_items(month)))
    return repricing


def _outside_season(year: Sequence[Subperiod], seasonal: Sequence[Subperiod], rule: Seasonal) -> list[Subperiod]:
    """As far as the RK tells. All of them where it marks no season."""
    if rule.season == "busiest_months":
        return list(seasonal)
    rks_kw = {subperiod.terms.reservation.rk_kw or ZERO for subperiod in year} - {ZERO}
    if rule.season == "raised_rk" or len(rks_kw) < 2:
        return [each for each in seasonal if is_under_minimum(each.terms.reservation, each.terms.rate)]
    # An RK between the year's lowest and highest goes with the one that it is nearer to, by ratio.
    bound = min(rks_kw) * max(rks_kw)
    return [each for each in seasonal if 0 < (each.terms.reservation.rk_kw or ZERO) ** 2 < bound]


def _failure(kwh: Mapping[Month, Decimal], season: Set[Month], rule: Seasonal) -> Phrase | None:
    season_kwh, year_kwh = sum((kwh[month] for month in season), ZERO), sum(kwh.values(), ZERO)
    if len(season) <= rule.max_months and 100 * season_kwh >= rule.energy_percent * year_kwh:
        return None
    return _FAILED(
        months=len(season), season=season_kwh, year=year_kwh, percent=rule.energy_percent, most=rule.max_months
    )


def _repriced_rk(terms: Terms, rule: Seasonal, peak_among: Sequence[Subperiod]) -> BilledRk:
    capacity = terms.decision.rates.get(rule.repriced_as or "", terms.rate).capacity
    assert capacity is not None
    peak, mrk_kw = peak_over(peak_among), terms.reservation.mrk_kw or ZERO
    kw = max(peak.kw, share_of_mrk(rule.floor_percent_of_mrk, mrk_kw, capacity, terms.decision))
    what = _RK(kw=kw, percent=rule.floor_percent_of_mrk, peak=peak.kw, at=Quarter(peak.quarter))
    return priced_kw(terms, capacity, kw, 1, rule.clause, what)


def _for_rk(items: Iterable[Monthly]) -> list[Charge]:
    return prorated(item for item in items if item.code != "transformer")

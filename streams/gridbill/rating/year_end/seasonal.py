"""The year-end test of seasonal use, and what a failed year costs."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from gridbill.contracts.reservation import ZERO, share_of_mrk
from gridbill.contracts.terms import Terms
from gridbill.metering.calendar import Month
from gridbill.rating.charges.billed_rk import priced_kw
from gridbill.rating.charges.capacity import capacity_items
from gridbill.rating.charges.monthly import Monthly, prorated
from gridbill.rating.subperiod import Subperiod, by_month, peak_over
from gridbill.rating.year_end.repricing import Repricing
from gridbill.tariffs.regimes import Seasonal
from gridbill.wording.phrases import Phrase, Quarter, Wording

_FAILED = Wording(
    "the season (months: {months}) drew {season} of {year} kWh; it needs {percent} % in 1 to {most} months",
    "sezóna (počet mesiacov: {months}) odobrala {season} z {year} kWh; treba {percent} % za 1 až {most} mesiacov",
)
_ENDED = Wording(
    "the seasonal contract ended before the year did", "zmluva so sezónnym odberom skončila pred koncom roka"
)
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
    repriced = [subperiod for subperiod in seasonal if rule.season == "busiest_months" or _off_season(subperiod.terms)]
    why = _ENDED() if ended_early and rule.fails_if_contract_ends else _failure(year, repriced, rule)
    if why is None or not repriced:
        return None
    each_month = seasonal[-1].terms.decision.readings.true_up_peak == "each_month"
    repricing = Repricing(why, [], [], [], rule.clause)
    for month in by_month(repriced):
        due = [_due(subperiod.terms, rule, month if each_month else seasonal) for subperiod in month]
        if due[-1].what not in repricing.basis:
            repricing.basis.append(due[-1].what)
        repricing.due.extend(prorated(due))
        repricing.paid.extend(prorated(item for item in capacity_items(month) if item.code != "transformer"))
    return repricing


def _off_season(terms: Terms) -> bool:
    """Its RK is under the minimum that would hold without the seasonal regime."""
    limits, reservation = terms.rate.rk, terms.reservation
    if limits is None or reservation.rk_kw is None or reservation.mrk_kw is None:
        return False
    return round(100 * reservation.rk_kw / reservation.mrk_kw, 9) < limits.min_percent


def _failure(year: Sequence[Subperiod], repriced: Sequence[Subperiod], rule: Seasonal) -> Phrase | None:
    kwh: dict[Month, Decimal] = defaultdict(Decimal)
    for subperiod in year:
        kwh[subperiod.terms.month] += subperiod.import_kwh
    off_season = {subperiod.terms.month for subperiod in repriced}
    season = [drawn for month, drawn in kwh.items() if month not in off_season]
    if rule.season == "busiest_months" or not season:  # No raised RK marks the season, so the energy does.
        season = sorted(kwh.values(), reverse=True)[: rule.max_months]
    season_kwh, year_kwh = sum(season, ZERO), sum(kwh.values(), ZERO)
    if len(season) <= rule.max_months and 100 * season_kwh >= rule.energy_percent * year_kwh:
        return None
    return _FAILED(
        months=len(season), season=season_kwh, year=year_kwh, percent=rule.energy_percent, most=rule.max_months
    )


def _due(terms: Terms, rule: Seasonal, peak_among: Sequence[Subperiod]) -> Monthly:
    capacity = terms.decision.rates.get(rule.repriced_as or "", terms.rate).capacity
    assert capacity is not None
    peak = peak_over(peak_among)
    kw = max(peak.kw, share_of_mrk(rule.floor_percent_of_mrk, terms.reservation.mrk_kw or ZERO, capacity))
    what = _RK(kw=kw, percent=rule.floor_percent_of_mrk, peak=peak.kw, at=Quarter(peak.quarter))
    rk = priced_kw(terms, capacity, kw, 1, rule.clause, what)
    return Monthly("capacity", rk.size, rk.unit, rk.price, rk.clause, rk.what, terms, terms.days)

"""The power that the capacity price is paid on: the agreed RK, the breaker or the peak."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Decimal
from typing import NamedTuple

from gridbill.contracts.reservation import ZERO, percent_of_kw
from gridbill.contracts.terms import Terms
from gridbill.decimals import denoised
from gridbill.rating.subperiod import Subperiod, peak_of, peak_over, shared_peak_over
from gridbill.tariffs.parts import PowerUnit, RkType
from gridbill.tariffs.prices import Capacity
from gridbill.tariffs.regimes import SharedRk
from gridbill.wording.phrases import Phrase, Quarter, Wording

_TYPED_RK = Wording("{months}-month RK {kw} kW", "{months}-mesačná RK {kw} kW")
_RK_KW = Wording("RK {kw} kW", "RK {kw} kW")
_AMPERES = Wording("{phases} × {amperes} A", "{phases} × {amperes} A")
_AS_RATED = Wording("{amperes} A", "{amperes} A")
_A_THIRD = Wording("a third of {amperes} A on one phase", "tretina z {amperes} A na jednej fáze")
_FROM_KW = Wording("{kw} kW = {amperes}", "{kw} kW = {amperes}")
_UNKNOWN = Wording("breaker unknown, so {amperes}", "neznámy istič, preto {amperes}")
_IN_AMPERES = Wording("{what} = {amperes} A", "{what} = {amperes} A")
_TRACTION = Wording(
    "traction RK {kw} kW, the higher of the points' highest sum of {peak} kW ({at}) and {percent} % of MRK {mrk} kW",
    "trakčná RK {kw} kW, vyššia z najvyššieho súčtu miest {peak} kW ({at}) a {percent} % z MRK {mrk} kW",
)
PEAK = Wording("peak {kw} kW ({at})", "maximum {kw} kW ({at})")


class BilledRk(NamedTuple):
    kw: Decimal
    size: Decimal  # the same, in the unit of the price
    unit: PowerUnit
    price: Decimal
    clause: str
    what: Phrase
    rk_type: RkType = 12


def priced_kw(terms: Terms, capacity: Capacity, kw: Decimal, rk_type: RkType, clause: str, what: Phrase) -> BilledRk:
    price, unit = capacity.price(rk_type)
    size = terms.reservation.billed_units(kw, unit, capacity)
    what = _IN_AMPERES(what=what, amperes=size) if unit == "A" else what
    return BilledRk(kw, size, unit, price, clause, what, rk_type)


def billed_rk(subperiod: Subperiod, month: Sequence[Subperiod]) -> BilledRk | None:
    """Outside trial operation. `month` is all of the customer's subperiods in the subperiod's month."""
    terms = subperiod.terms
    rate, contract = terms.rate, terms.contract
    if (capacity := rate.capacity) is None:
        return None
    if rule := subperiod.traction:
        return None if contract.shares_rk_of else _traction_rk(terms, capacity, rule, month)
    foreign = rate.foreign_operator if contract.supplied_operator == "foreign" else None
    if foreign or capacity.basis == "peak":
        peak = peak_over(other for other in month if other.terms.contract.rate == contract.rate)
        what = PEAK(kw=peak.kw, at=Quarter(peak.quarter))
        return priced_kw(terms, capacity, peak.kw, 1, (foreign or capacity).clause, what)
    agreed, forgiven = agreed_rk(terms, capacity), _forgiven_peak(terms, capacity, month)
    if agreed and forgiven:  # A kW can be priced under the amperes that it equals, and drawing more must not save.
        return max(agreed, forgiven, key=lambda rk: rk.size * rk.price)
    return forgiven or agreed


def _traction_rk(terms: Terms, capacity: Capacity, rule: SharedRk, month: Sequence[Subperiod]) -> BilledRk:
    holding = [each for each in month if each.traction and not each.terms.contract.shares_rk_of]
    peak, percent = shared_peak_over(holding), rule.floor_percent_of_mrk
    others_kw = max(each.links.sharing_mrk_kw for each in holding)
    mrk_kw = terms.contract.shared_mrk_kw or (terms.reservation.mrk_kw or ZERO) + others_kw
    kw = max(peak.kw, percent_of_kw(percent, mrk_kw, terms.decision))
    what = _TRACTION(kw=kw, peak=peak.kw, at=Quarter(peak.quarter), percent=percent, mrk=mrk_kw)
    return priced_kw(terms, capacity, kw, 12, rule.clause, what)


def agreed_rk(terms: Terms, capacity: Capacity, rk_type: RkType | None = None) -> BilledRk | None:
    contract, reservation = terms.contract, terms.reservation
    kw = reservation.mrk_kw if capacity.basis == "breaker" else reservation.rk_kw
    if kw is None:
        return None
    rk_type = rk_type or contract.rk_type
    if capacity.per_mw:
        return priced_kw(terms, capacity, kw, rk_type, capacity.clause, _TYPED_RK(months=rk_type, kw=kw))
    if contract.rk_kw and capacity.per_kw_only_below_mrk and kw >= (reservation.mrk_kw or kw):
        return _in_amperes(terms, capacity, reservation.mrk_kw or kw)
    if capacity.per_a is None or (contract.rk_kw and capacity.per_kw is not None and capacity.basis == "rk"):
        return priced_kw(terms, capacity, kw, rk_type, capacity.clause, _RK_KW(kw=kw))
    return _in_amperes(terms, capacity, kw)


def _in_amperes(terms: Terms, capacity: Capacity, kw: Decimal) -> BilledRk:
    contract, reservation = terms.contract, terms.reservation
    if capacity.per_a is None:
        return priced_kw(terms, capacity, kw, 12, capacity.clause, _RK_KW(kw=kw))
    amperes = denoised(reservation.in_unit(kw, "A"))
    stated_in_kw = kw in (contract.rk_kw, contract.mrk_kw)
    if stated_in_kw and capacity.whole_amperes:
        amperes = amperes.to_integral_value(ROUND_CEILING)
    if capacity.amperes == "each_phase":
        size, what = amperes * reservation.phases, _AMPERES(phases=reservation.phases, amperes=amperes)
    elif capacity.amperes == "three_phase" and reservation.phases == 1:
        size, what = amperes / 3, _A_THIRD(amperes=amperes)
    else:
        size, what = amperes, _AS_RATED(amperes=amperes)
    clause = capacity.clause
    if stated_in_kw:
        what = _FROM_KW(kw=kw, amperes=what)
    elif not (contract.breaker_a or contract.rk_a) and (unknown := terms.decision.unknown_breaker):
        what, clause = _UNKNOWN(amperes=what), f"{clause}, {unknown.clause}"
    return BilledRk(kw, size, "A", capacity.per_a, clause, what)


def _forgiven_peak(terms: Terms, capacity: Capacity, month: Sequence[Subperiod]) -> BilledRk | None:
    """Some waivers forgive an overrun, but bill the power that was drawn as if it had been reserved."""
    forgiven = [
        (totals, waiver.clause)
        for subperiod in month
        if subperiod.terms.contract.waivers
        for zone, totals in subperiod.metered.items()
        for waiver in subperiod.terms.waivers_in(zone)
        if waiver.bills_peak
    ]
    if not forgiven or terms.rate.rk_overrun is None or "rk_overrun" in terms.exempt:
        return None
    peak = peak_of(totals for totals, _ in forgiven)
    if peak.kw <= (terms.reservation.rk_kw or 0):
        return None
    return priced_kw(terms, capacity, peak.kw, 1, forgiven[0][1], PEAK(kw=peak.kw, at=Quarter(peak.quarter)))

"""Peaks above RK, MRK and export MRK. Each is charged once a month, on its highest excess."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal, NamedTuple

from gridbill.contracts.reservation import ZERO, whole_kw
from gridbill.contracts.terms import Terms
from gridbill.metering.cells import from_micro
from gridbill.metering.totals import NT_ZONE
from gridbill.rating.charges.billed_rk import PEAK
from gridbill.rating.charges.charge import Charge
from gridbill.rating.charges.feeder import feeder_price
from gridbill.rating.subperiod import Peak, Subperiod, peak_of
from gridbill.tariffs.parts import PowerUnit
from gridbill.tariffs.prices import Overrun
from gridbill.wording.phrases import Exactly, Phrase, Quarter, Wording

OverrunCode = Literal["rk_overrun", "mrk_overrun", "export_overrun"]
OVERRUN_CODES: tuple[OverrunCode, ...] = ("rk_overrun", "mrk_overrun", "export_overrun")

_VT_PEAK = Wording("VT peak {kw} kW ({at})", "maximum vo VT {kw} kW ({at})")
_EXPORT_PEAK = Wording("export peak {kw} kW ({at})", "maximum dodávky {kw} kW ({at})")
_SHARED_PEAK = Wording("highest sum with {points}: {kw} kW ({at})", "najvyšší súčet s {points}: {kw} kW ({at})")
_CAPPED = Wording("{peak}, counted up to {kw} kW", "{peak}, počítané do {kw} kW")
_EXCESS = Wording("{peak} − {name} {limit} kW = {excess} kW", "{peak} − {name} {limit} kW = {excess} kW")
_NO_RK = Wording("no RK is agreed, so the whole {peak}", "RK nie je dohodnutá, preto celé {peak}")
_AMPERES = Wording("{excess} = {amperes} A", "{excess} = {amperes} A")
_PRICE = Wording("price {times} × {price} €/{unit}", "cena {times} × {price} €/{unit}")


class Limit(NamedTuple):
    kw: Decimal
    rule: Overrun
    name: str


class Judged(NamedTuple):
    """A subperiod's peak beside the limit that it is held against."""

    subperiod: Subperiod
    peak: Peak
    limit: Limit


def agreed_price(subperiod: Subperiod) -> tuple[Decimal, PowerUnit]:
    """The capacity price that penalties multiply. With no RK agreed, the 1-month price stands in."""
    terms = subperiod.terms
    rate, contract = terms.rate, terms.contract
    assert rate.capacity is not None
    rk_type = contract.rk_type
    if subperiod.traction:
        rk_type = 12
    elif terms.reservation.rk_kw is None and not contract.shares_rk_of:
        rk_type = terms.trial.rk_type if terms.trial else 1
    price, unit = rate.capacity.price(rk_type)
    if contract.backup_of and rate.feeder and terms.decision.readings.feeder_penalties == "feeder_price":
        price = feeder_price(rate.feeder, price, rk_type)
    return price, unit


def limit_of(terms: Terms, code: OverrunCode) -> Limit | None:
    """None where this overrun is not judged at all."""
    if code in terms.exempt:
        return None
    rate, reservation = terms.rate, terms.reservation
    kw: Decimal | None
    rule: Overrun | None
    if code == "export_overrun":
        kw, rule, name = reservation.export_mrk_kw, rate.export_overrun, "MRK"
    elif code == "mrk_overrun":
        heating = rate.heating if terms.contract.electric_heating else None
        kw, rule, name = reservation.mrk_kw, heating.mrk_overrun if heating else rate.mrk_overrun, "MRK"
    elif reservation.rk_kw is None:
        kw, rule, name = ZERO, rate.without_rk, "RK"
    elif rate.rk_overrun and _only_mrk_counts(terms) and (mrk := limit_of(terms, "mrk_overrun")):
        return Limit(mrk.kw, rate.rk_overrun, "RK")
    else:
        kw, rule, name = reservation.rk_kw, rate.rk_overrun, "RK"
    if kw is None or rule is None:
        return None
    return Limit(whole_kw(kw) if rule.whole_kw_limit else kw, rule, name)


def export_rk_limit(terms: Terms) -> Limit | None:
    """Only under the reading that charges export above export RK."""
    rule, kw = terms.rate.rk_overrun, terms.reservation.export_rk_kw
    charged = terms.decision.readings.export_above_rk == "charged" and "export_overrun" not in terms.exempt
    return Limit(kw, rule, "RK") if charged and rule and kw else None


def _only_mrk_counts(terms: Terms) -> bool:
    rule = terms.rate.rk_overrun
    return terms.reservation.rk_is_mrk and not (rule and rule.also_when_rk_is_mrk)


def worst(month: Sequence[Subperiod], code: OverrunCode, *, export_rk: bool = False) -> Judged | None:
    """The peak that is furthest above, or nearest to, its limit on any of one customer's days."""
    found = None
    for subperiod in month:
        limit = export_rk_limit(subperiod.terms) if export_rk else limit_of(subperiod.terms, code)
        if limit is None or (code == "rk_overrun" and subperiod.traction):
            continue
        peak = _peak(subperiod, code)
        if peak.quarter and (found is None or peak.kw - limit.kw > found.peak.kw - found.limit.kw):
            found = Judged(subperiod, peak, limit)
    return found


def _peak(subperiod: Subperiod, code: OverrunCode) -> Peak:
    zones = subperiod.judged(code)
    if code == "rk_overrun":
        if subperiod.links.sharing_points:
            return Peak(from_micro(4 * subperiod.links.shared_peak_micro), subperiod.links.shared_peak_quarter)
        if subperiod.terms.contract.electric_heating:
            return peak_of(totals for zone, totals in zones.items() if not zone & NT_ZONE)
    return peak_of(zones.values(), export=code == "export_overrun")


def overruns(month: Sequence[Subperiod]) -> Iterator[tuple[Judged, Charge]]:
    """Every limit that one customer's month exceeds. Where the decision sets no price, the price is 0."""
    candidates = [(code, worst(month, code)) for code in OVERRUN_CODES]
    candidates.append(("export_overrun", worst(month, "export_overrun", export_rk=True)))
    for code, judged in candidates:
        if judged is None or judged.peak.kw <= judged.limit.kw:
            continue
        if (
            code != "rk_overrun"
            or judged.subperiod.links.sharing_points
            or not _only_mrk_counts(judged.subperiod.terms)
        ):
            yield judged, _charge(code, judged)


def _charge(code: OverrunCode, judged: Judged) -> Charge:
    terms, limit, rule = judged.subperiod.terms, judged.limit, judged.limit.rule
    kw, peak = judged.peak.kw, _peak_phrase(code, judged)
    if (cap := _cap(code, judged)) is not None and kw > cap:
        kw, peak = cap, _CAPPED(peak=peak, kw=cap)
    excess_kw = max(kw - limit.kw, ZERO)
    if rule.excess_decimals is not None:
        excess_kw = (
            excess_kw.scaleb(rule.excess_decimals).to_integral_value(ROUND_HALF_UP).scaleb(-rule.excess_decimals)
        )
    price, unit = _price(judged.subperiod, rule)
    quantity = terms.reservation.in_unit(excess_kw, unit)
    if code == "rk_overrun" and not limit.kw:
        excess = _NO_RK(peak=peak)
    else:
        excess = _EXCESS(peak=peak, name=limit.name, limit=limit.kw, excess=excess_kw)
    working = [_AMPERES(excess=excess, amperes=quantity) if unit == "A" else excess]
    if rule.times != 1:
        working.append(_PRICE(times=rule.times, price=Exactly(price), unit=unit))
    return Charge(code, quantity, unit, rule.times * price, rule.clause, tuple(working), terms.decision)


def _cap(code: OverrunCode, judged: Judged) -> Decimal | None:
    """Under the `banded` reading, an RK overrun stops where the MRK overrun starts."""
    terms = judged.subperiod.terms
    if terms.decision.readings.above_both_limits != "banded" or judged.limit.name != "RK":
        return None
    if judged.subperiod.links.sharing_points:
        return terms.contract.shared_mrk_kw
    mrk = limit_of(terms, "mrk_overrun" if code == "rk_overrun" else code)
    return mrk.kw if mrk else None


def _price(subperiod: Subperiod, rule: Overrun) -> tuple[Decimal, PowerUnit]:
    if rule.of == "agreed_price":
        return agreed_price(subperiod)
    if rule.of == "monthly_price" and (capacity := subperiod.terms.rate.capacity):
        return capacity.price(1)
    return rule.eur or ZERO, rule.per


def _peak_phrase(code: OverrunCode, judged: Judged) -> Phrase:
    kw, at, subperiod = judged.peak.kw, Quarter(judged.peak.quarter), judged.subperiod
    if code == "rk_overrun" and subperiod.links.sharing_points:
        return _SHARED_PEAK(points=", ".join(subperiod.links.sharing_points), kw=kw, at=at)
    if code == "rk_overrun" and subperiod.terms.contract.electric_heating:
        return _VT_PEAK(kw=kw, at=at)
    return _EXPORT_PEAK(kw=kw, at=at) if code == "export_overrun" else PEAK(kw=kw, at=at)

"""Trial operation: the billed RK follows the peak, and does not fall from month to month."""

from collections.abc import Sequence
from decimal import Decimal

from gridbill.contracts.reservation import ZERO, agreed_rk_kw, reservation_of, share_of_mrk
from gridbill.contracts.row_days import run_around
from gridbill.contracts.terms import Terms
from gridbill.rating.charges.billed_rk import BilledRk, billed_rk, priced_kw
from gridbill.rating.past import Past
from gridbill.rating.subperiod import Subperiod, peak_over, shared_peak_over
from gridbill.tariffs.regimes import Trial
from gridbill.wording.phrases import Phrase, Quarter, Wording

_TRIAL = Wording(
    "trial RK {kw} kW, the highest of: {candidates}", "RK v skúšobnej prevádzke {kw} kW, najviac z: {candidates}"
)
_AND = Wording("{first}, {second}", "{first}, {second}")
_PEAK = Wording("{factor} × peak {kw} kW ({at})", "{factor} × maximum {kw} kW ({at})")
_FLOOR = Wording("{factor}{percent} % of MRK ({kw} kW)", "{factor}{percent} % z MRK ({kw} kW)")
_EARLIER = Wording("{factor}the RK before the trial ({kw} kW)", "{factor}RK pred skúšobnou prevádzkou ({kw} kW)")
_TIMES = Wording("{factor} × ", "{factor} × ")
_RATCHET = Wording("last month's billed RK ({kw} kW)", "RK fakturovaná minulý mesiac ({kw} kW)")


def trial_rk(month: Sequence[Subperiod], past: Past) -> BilledRk | None:
    """Of one customer's month; None if none of its days is in trial operation."""
    on_trial = [subperiod for subperiod in month if subperiod.terms.trial]
    if not on_trial:
        return None
    terms = on_trial[-1].terms
    rule, capacity = terms.trial, terms.rate.capacity
    assert rule is not None
    assert capacity is not None
    peak = shared_peak_over(on_trial) if on_trial[-1].traction else peak_over(on_trial)
    kw, reasons = rule.peak_factor * peak.kw, _PEAK(factor=rule.peak_factor, kw=peak.kw, at=Quarter(peak.quarter))
    for other_kw, reason in (_floor(terms, rule, past), _ratchet(on_trial[0].terms, rule, past)):
        if other_kw:
            kw, reasons = max(kw, other_kw), _AND(first=reasons, second=reason)
    return priced_kw(terms, capacity, kw, rule.rk_type, rule.clause, _TRIAL(kw=kw, candidates=reasons))


def _floor(terms: Terms, rule: Trial, past: Past) -> tuple[Decimal, Phrase]:
    factor = rule.peak_factor if terms.decision.readings.trial_factor == "floor_too" else 1
    times = "" if factor == 1 else _TIMES(factor=factor)
    if rule.floor_is_earlier_rk and (kw := _rk_before_trial(terms, past)):
        return factor * kw, _EARLIER(factor=times, kw=kw)
    assert terms.rate.capacity is not None
    kw = share_of_mrk(rule.floor_percent_of_mrk, terms.reservation.mrk_kw or ZERO, terms.rate.capacity, terms.decision)
    return factor * kw, _FLOOR(factor=times, percent=rule.floor_percent_of_mrk, kw=kw)


def _rk_before_trial(terms: Terms, past: Past) -> Decimal | None:
    """From the point's last row before the trial; failing that, the RK that the trial's own row states."""
    for span in reversed(run_around(past.contracts, terms.first_day, lambda _: True)):
        row = span.row
        if span.first_day < terms.first_day and not row.trial and (row.breaker_a or row.mrk_kw):
            return reservation_of(row, terms.rate, terms.decision).rk_kw
    return agreed_rk_kw(terms.contract, terms.reservation.phases)


def _ratchet(terms: Terms, rule: Trial, past: Past) -> tuple[Decimal, Phrase]:
    kw, before = ZERO, terms.month.plus(-1)
    rows = past.rows(before) if rule.ratchet != "none" else []
    if any(row.trial for row in rows):
        earlier = trial_rk(past.subperiods(before), past)
        kw = earlier.kw if earlier else ZERO
    elif rows and rule.ratchet == "any_month":
        month = past.subperiods(before, needs_readings=False)
        kw = max((rk.kw for subperiod in month if (rk := billed_rk(subperiod, month))), default=ZERO)
    return kw, _RATCHET(kw=kw)

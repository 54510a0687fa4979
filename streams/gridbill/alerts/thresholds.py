"""The levels below which a reading cannot cause an alert, so that most readings are never rated."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from gridbill.alerts.steps import NEVER, judged_from, warns_again_from
from gridbill.messages.party import AlertKind
from gridbill.messages.policy import Policy
from gridbill.metering.cells import MICRO
from gridbill.rating.findings import Limits
from gridbill.stored.state import Told

# tg φ is rounded to three decimals. Where floats leave doubt the wire trips, and exact rating decides.
_HALF_A_THOUSANDTH, _DOUBT = 0.0005, 1e-9


@dataclass(frozen=True, slots=True)
class Thresholds:
    import_micro: float
    near_micro: float  # any reading above it may renew the warning, be it a peak or not
    near_from: float  # a quarter
    export_micro: float
    capacitive_micro: float
    inductive_micro: float
    inductive_from: float  # quarter-hours received
    tg_from: float  # quarter-hours received
    tg_low: float
    tg_high: float


def near_micro(limits: Sequence[Limits], overrun_kw: Decimal, policy: Policy) -> float:
    levels_kw = [(each.rk_kw + overrun_kw) * policy.rk_warning_percent / 100 for each in limits if each.rk_kw]
    return float(min(levels_kw, default=NEVER)) * MICRO / 4 - 1


def thresholds_for(limits: Sequence[Limits], told: dict[AlertKind, Told], policy: Policy) -> Thresholds:
    """For one customer's month, with the limits of each of its contract rows."""

    def level(kind: AlertKind, first_levels: Sequence[Decimal | int | None]) -> float:
        if (earlier := told.get(kind)) and earlier.active:
            return earlier.next_value
        return min((float(first) for first in first_levels if first is not None), default=NEVER)

    warning_kw = [each.rk_kw * policy.rk_warning_percent / 100 for each in limits if each.rk_kw]
    overrun = any(told[kind].active for kind in ("rk_overrun", "mrk_overrun") if kind in told)
    import_kw = min(
        NEVER if overrun else level("rk_warning", warning_kw),
        level("rk_overrun", [each.rk_kw for each in limits]),
        level("mrk_overrun", [each.mrk_kw for each in limits]),
    )
    near_from = warns_again_from(told)
    free_tg = min((float(each.tg_limit) for each in limits if each.judges_power_factor), default=NEVER)
    surcharged = "power_factor" in told and told["power_factor"].active
    offtake = [0 for each in limits if each.charges_reactive_offtake]
    return Thresholds(
        import_micro=import_kw * MICRO / 4 - 1,
        near_micro=NEVER if near_from == NEVER else near_micro(limits, Decimal(0), policy),
        near_from=near_from,
        export_micro=level("export_overrun", [each.export_mrk_kw for each in limits]) * MICRO / 4 - 1,
        capacitive_micro=level("reactive_supply", [0 for each in limits if each.charges_reactive_supply]) * MICRO,
        inductive_micro=level("reactive_offtake", offtake) * MICRO,
        inductive_from=judged_from(told, "reactive_offtake", policy) if offtake else NEVER,
        tg_from=NEVER if free_tg == NEVER else judged_from(told, "power_factor", policy),
        tg_low=free_tg + _HALF_A_THOUSANDTH + _DOUBT if surcharged else -NEVER,
        tg_high=(told["power_factor"].next_value if surcharged else free_tg + _HALF_A_THOUSANDTH) - _DOUBT,
    )

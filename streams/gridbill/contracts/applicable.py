"""What one contract row comes to under one decision, whatever the month."""

from dataclasses import dataclass
from decimal import Decimal

from gridbill.contracts.reservation import Reservation, orders_no_rk, reservation_of
from gridbill.contracts.transformer import loss_factor, no_load_losses
from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.contract import Contract
from gridbill.tariffs.decision import Decision
from gridbill.tariffs.rate import Rate

PENALTIES = frozenset(
    {"rk_overrun", "mrk_overrun", "export_overrun", "power_factor", "reactive_supply", "reactive_offtake"}
)
# A contract's field, and the part of a rate that it needs. Without that part, the point pays the ordinary prices.
_OPTIONAL_REGIMES = (
    ("trial", "trial"),
    ("seasonal", "seasonal"),
    ("reserved_transformer", "reserved_transformer"),
    ("backup_of", "feeder"),
)
# Without that part, the row cannot be billed.
_REGIMES = (
    ("electric_heating", "heating"),
    ("shares_rk_of", "shared_rk"),
    ("shared_mrk_kw", "shared_rk"),
)


@dataclass(frozen=True, slots=True)
class Applicable:
    rate: Rate
    reservation: Reservation
    exempt: frozenset[str]  # line codes that this row never pays
    loss_factor: Decimal
    no_load_kvarh: Decimal  # in a whole month


def applicable(contract: Contract, decision: Decision) -> Applicable:
    """Raises Unbillable if the decision has no price for what the row asks, or the row lacks what the price needs."""
    rate = decision.rates.get(contract.rate)
    if rate is None:
        known = ", ".join(decision.rates)
        raise Unbillable("contract", f"rate: decision {decision.number} has no rate {contract.rate}; it has {known}")
    _refuse_what_is_not_offered(contract, rate, decision)
    if contract.rk_a and rate.level != "NN":
        raise Unbillable("contract", f"rk_a: amperes are for low voltage; rate {contract.rate} takes rk_kw")
    reservation = reservation_of(contract, rate, decision)
    exempt = _exemptions(contract, rate, decision, reservation)
    if reservation.rk_kw is None and rate.rk and not (rate.without_rk or exempt & {"capacity", "rk_overrun"}):
        raise Unbillable("contract", f"rk_kw: rate {contract.rate} needs it")
    factor, no_load = loss_factor(contract, rate, decision), no_load_losses(contract, rate, decision)
    return Applicable(rate, reservation, exempt, factor, no_load.kvarh)


def ignored_regimes(contract: Contract, rate: Rate) -> list[str]:
    """The row's fields that ask for what its rate does not offer."""
    return [field for field, part in _OPTIONAL_REGIMES if getattr(contract, field) and not getattr(rate, part)]


def _refuse_what_is_not_offered(contract: Contract, rate: Rate, decision: Decision) -> None:
    lacking = [field for field, part in _REGIMES if getattr(contract, field) and not getattr(rate, part)]
    if contract.supplied_operator and not getattr(rate, f"{contract.supplied_operator}_operator"):
        lacking.append("supplied_operator")
    if contract.feeder_serves_operator and not (rate.feeder and rate.feeder.serving_operator):
        lacking.append("feeder_serves_operator")
    if lacking:
        message = f"{lacking[0]}: decision {decision.number} has no terms for this on rate {contract.rate}"
        raise Unbillable("contract", message)
    for waiver in contract.waivers:
        overlaps = waiver.first_day <= decision.last_day and waiver.last_day >= decision.first_day
        if overlaps and waiver.kind not in decision.waivers:
            known = ", ".join(decision.waivers) or "none"
            raise Unbillable("contract", f"waivers: decision {decision.number} has no {waiver.kind}; it has {known}")


def _exemptions(contract: Contract, rate: Rate, decision: Decision, reservation: Reservation) -> frozenset[str]:
    exempt: set[str] = set()
    if contract.metering == "C" or contract.supplied_operator or rate.use == "unmetered":
        exempt |= PENALTIES
    if contract.supplied_operator:
        exempt.add("export_capacity")
    if contract.supplied_operator == "regional":
        exempt |= {"capacity", "losses"}
    if decision.vulnerable and rate.level == "NN" and (contract.vulnerable or rate.use == "household"):
        exempt |= decision.vulnerable.forgives
    if (small := decision.small_point) and reservation.mrk_kw and reservation.mrk_kw <= small.up_to_mrk_kw:
        exempt |= small.forgives
    if contract.trial and rate.trial:
        exempt |= rate.trial.forgives
    if contract.feeder_serves_operator and rate.feeder and rate.feeder.serving_operator:
        exempt |= rate.feeder.serving_operator.forgives
    if contract.shares_rk_of:
        exempt |= {"capacity", "rk_overrun"}
    if orders_no_rk(contract, rate):
        exempt.add("rk_overrun")
    if decision.readings.reactive_offtake == "free":
        exempt.add("reactive_offtake")
    return frozenset(exempt)

"""A contract's RK and MRK in kW, however it states them."""

from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from typing import NamedTuple

from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.contract import Contract
from gridbill.tariffs.decision import Decision
from gridbill.tariffs.parts import PowerUnit
from gridbill.tariffs.prices import Capacity
from gridbill.tariffs.rate import Rate

ZERO = Decimal(0)
COS_PHI = Decimal("0.95")
KW_PER_AMPERE = {1: Decimal("0.23") * COS_PHI, 3: Decimal(3).sqrt() * Decimal("0.4") * COS_PHI}


class Reservation(NamedTuple):
    mrk_kw: Decimal | None  # None: unknown, and the rate needs none
    rk_kw: Decimal | None  # None: none is agreed
    rk_is_mrk: bool
    phases: int
    export_mrk_kw: Decimal
    export_rk_kw: Decimal

    def in_unit(self, kw: Decimal, unit: PowerUnit) -> Decimal:
        return kw if unit == "kW" else kw / 1000 if unit == "MW" else kw / KW_PER_AMPERE[self.phases]

    def billed_units(self, kw: Decimal, unit: PowerUnit, capacity: Capacity) -> Decimal:
        """As `in_unit`, with amperes counted over the phases as the capacity price wants them."""
        size = self.in_unit(kw, unit)
        if unit != "A" or capacity.amperes == "as_rated":
            return size
        return size * self.phases if capacity.amperes == "each_phase" else size * self.phases / 3


def whole_kw(kw: Decimal) -> Decimal:
    return kw.to_integral_value(ROUND_HALF_UP)


def percent_of_kw(percent: Decimal, kw: Decimal, decision: Decision) -> Decimal:
    """A capacity set as a percentage, rounded as the decision says."""
    exact = percent * kw / 100
    if decision.percentages and decision.percentages.rounding == "none":
        return exact
    return exact.to_integral_value(ROUND_CEILING)


def share_of_mrk(percent: Decimal, mrk_kw: Decimal, capacity: Capacity, decision: Decision) -> Decimal:
    """In kW. A rate that is priced in amperes alone takes the share of the amperes, which is not rounded."""
    return percent * mrk_kw / 100 if capacity.price(1)[1] == "A" else percent_of_kw(percent, mrk_kw, decision)


def agreed_rk_kw(contract: Contract, phases: int) -> Decimal | None:
    return contract.rk_a * KW_PER_AMPERE[phases] if contract.rk_a else contract.rk_kw


def orders_no_rk(contract: Contract, rate: Rate) -> bool:
    """A traction point, where the group pays on its highest sum. Any RK in its row is ignored."""
    in_group = contract.shares_rk_of or contract.shared_mrk_kw
    return bool(in_group and rate.shared_rk and rate.shared_rk.bills == "highest_sum")


def reservation_of(contract: Contract, rate: Rate, decision: Decision) -> Reservation:
    mrk_kw, phases = _mrk(contract, rate, decision)
    rk_kw = agreed_rk_kw(contract, phases) if rate.rk and not orders_no_rk(contract, rate) else None
    if rk_kw is None and rate.level == "NN" and rate.capacity and rate.capacity.basis != "peak":
        rk_kw = mrk_kw
    rk_is_mrk = rk_kw is not None and mrk_kw is not None and rk_kw >= mrk_kw and not contract.shared_mrk_kw
    # A point that only exports has one MRK, by either name.
    export_mrk_kw = contract.export_mrk_kw or (contract.mrk_kw if rate.use == "producer" else None) or ZERO
    if rate.use == "producer" and not export_mrk_kw:
        raise Unbillable("contract", f"export_mrk_kw: rate {contract.rate} needs it")
    export = rate.export_capacity
    export_rk_kw = percent_of_kw(export.rk_percent, export_mrk_kw, decision) if export and export_mrk_kw else ZERO
    return Reservation(mrk_kw, rk_kw, rk_is_mrk, phases, export_mrk_kw, export_rk_kw)


def _mrk(contract: Contract, rate: Rate, decision: Decision) -> tuple[Decimal | None, int]:
    phases: int = contract.phases
    if contract.mrk_kw:
        return contract.mrk_kw, phases
    if rate.level != "NN":
        raise Unbillable("contract", f"mrk_kw: rate {contract.rate} needs it")
    if contract.breaker_a:
        return contract.breaker_a * KW_PER_AMPERE[phases], phases
    if not rate.capacity or rate.capacity.basis == "peak":
        return None, phases
    rule = decision.unknown_breaker
    if rule is None or rule.amperes is None:
        hint = f"; if there is no breaker, give the metering set's highest load ({rule.clause})" if rule else ""
        raise Unbillable("contract", f"breaker_a: rate {contract.rate} needs it, or mrk_kw{hint}")
    amperes, assumed_phases = rule.amperes, rule.phases or phases
    upstream = contract.upstream_breaker_a
    if rule.or_upstream and upstream and upstream * phases > amperes * assumed_phases:
        amperes, assumed_phases = upstream, phases
    return amperes * KW_PER_AMPERE[assumed_phases], assumed_phases

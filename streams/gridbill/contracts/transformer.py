"""What metering behind a transformer adds to the readings."""

from bisect import bisect_right
from decimal import Decimal
from typing import NamedTuple

from gridbill.contracts.reservation import ZERO
from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.contract import Contract
from gridbill.tariffs.decision import Decision
from gridbill.tariffs.rate import Rate

# The primary voltage of a transformer whose contract gives none.
_USUAL_KV = {"VVN": Decimal(110), "VN": Decimal(22), "NN": Decimal(22)}


class NoLoadLosses(NamedTuple):
    kvarh: Decimal  # in a whole month
    doubt: str | None = None  # what had to be assumed


def loss_factor(contract: Contract, rate: Rate, decision: Decision) -> Decimal:
    """What metered active energy is multiplied by."""
    percent, rule = contract.transformer_loss_percent, decision.transformer_losses
    if not percent:
        return Decimal(1)
    if rule is None or rate.level not in rule.max_percent:
        raise Unbillable("contract", f"transformer_loss_percent: decision {decision.number} adds no such losses")
    if percent > (most := rule.max_percent[rate.level]):
        raise Unbillable("contract", f"transformer_loss_percent: at most {most} on {rate.level} ({rule.clause})")
    return 1 + percent / 100


def no_load_losses(contract: Contract, rate: Rate, decision: Decision) -> NoLoadLosses:
    """A transformer counts as uncompensated unless the contract says otherwise."""
    kva = contract.transformer_kva
    table = decision.transformer_losses.no_load if decision.transformer_losses else None
    if kva is None or table is None or contract.transformer_loss_percent is None or contract.transformer_compensated:
        return NoLoadLosses(ZERO)
    if contract.reserved_transformer and rate.reserved_transformer:  # The operator's own: no losses are passed on.
        return NoLoadLosses(ZERO)
    core, kv = contract.transformer_core, contract.transformer_kv
    sizes = bisect_right(table.kva, kva)
    # Each column's figure for the next lower size that it lists.
    figures = [
        (column, next((kvarh for kvarh in reversed(column.kvarh[:sizes]) if kvarh is not None), ZERO))
        for column in table.columns
        if core is None or column.core in (None, core)
    ]
    if not figures:
        raise Unbillable("contract", f"transformer_core: the no-load table has no {core} core ({table.clause})")
    wanted_kv = kv or _USUAL_KV[rate.level]
    distance, kvarh, taken_kv, taken_core = min(
        (abs(listed - wanted_kv), kvarh, listed, column.core or "") for column, kvarh in figures for listed in column.kv
    )
    possible = {figure for column, figure in figures if kv is None or kv in column.kv}
    if possible == {kvarh} or not any(figure for _, figure in figures):
        return NoLoadLosses(kvarh * table.times)
    field = "transformer_kv" if kv is None or distance else "transformer_core"
    taken = f"{taken_kv} kV, {taken_core} core" if taken_core else f"{taken_kv} kV"
    doubt = f"{field}: is absent or not in the no-load table, so the column for {taken} is used ({table.clause})"
    return NoLoadLosses(kvarh * table.times, doubt)

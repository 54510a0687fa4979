"""Readings that the connection could not have carried. They reach no bill unless the operator has accepted them."""

from collections.abc import Sequence
from dataclasses import dataclass

from gridbill.contracts.terms import Terms, Unbillable, terms_in
from gridbill.messages.policy import Policy
from gridbill.metering.calendar import Month, start_of
from gridbill.metering.cells import MICRO, from_micro
from gridbill.metering.totals import Series
from gridbill.rating.findings import limits_of
from gridbill.rating.links import Peer
from gridbill.tariffs.catalog import Catalog


class Implausible(Unbillable):
    def __init__(self, micro: int, message: str) -> None:
        super().__init__("implausible_reading", message)
        self.micro = micro


def ceiling_micro(terms: Terms, policy: Policy) -> float:
    """The most that one channel can plausibly report in a quarter-hour."""
    basis_kw = limits_of(terms).ceiling_basis_kw if terms.metered else None
    return float(basis_kw * policy.implausible_factor * MICRO / 4) if basis_kw else float("inf")


@dataclass(frozen=True)
class Plausibility:
    catalog: Catalog
    policy: Policy
    accepted_micro: float

    def refuse(self, terms: Sequence[Terms], series: Series) -> None:
        for each in terms:
            if over := self._over(each, series):
                micro, slot = max((micro, slot) for slot, micro in over.items())
                start = start_of(each.month.first_quarter + slot).isoformat()
                raise Implausible(
                    micro,
                    f"the reading of {each.contract.point} at {start} means {from_micro(4 * micro):f} kW or kVAr, "
                    f"over {self.policy.implausible_factor} times its MRK",
                )

    def left_out(self, terms: Sequence[Terms], series: Series) -> Series:
        over = {slot for each in terms for slot in self._over(each, series)}
        return [None if slot in over else cell for slot, cell in enumerate(series)] if over else series

    def refuse_sharers(self, month: Month, peers: Sequence[Peer]) -> None:
        for peer in peers:
            self.refuse(*self._sharing(month, peer))

    def sharers_left_out(self, month: Month, peers: Sequence[Peer]) -> list[Peer]:
        return [
            Peer(peer.point, peer.contracts, [cell and cell[0] for cell in self.left_out(*self._sharing(month, peer))])
            for peer in peers
        ]

    def _sharing(self, month: Month, peer: Peer) -> tuple[list[Terms], Series]:
        """A sharer's load is billed to the holder of the RK. Of a main feeder it only matters whether it drew."""
        terms = [each for each in terms_in(month, peer.contracts, self.catalog) if each.contract.shares_rk_of]
        return terms, [None if micro is None else (micro, None, None, None, None) for micro in peer.imports]

    def _over(self, terms: Terms, series: Series) -> dict[int, int]:
        """Slots, each with its largest value."""
        ceiling = max(ceiling_micro(terms, self.policy), self.accepted_micro)
        if not _any_over(series[terms.slots.start : terms.slots.stop], ceiling):
            return {}
        largest = {slot: max(value or 0 for value in cell[:4]) for slot in terms.slots if (cell := series[slot])}
        return {slot: micro for slot, micro in largest.items() if micro > ceiling}


def _any_over(cells: Series, ceiling_micro: float) -> bool:
    most = int(min(ceiling_micro, 2**62))  # An integer compares faster with others.
    for drawn, fed, inductive, capacitive, _ in filter(None, cells):
        if (drawn and drawn > most) or (fed and fed > most):
            return True
        if (inductive and inductive > most) or (capacitive and capacitive > most):
            return True
    return False

"""A point of the stream, as the rater sees it."""

from collections.abc import Sequence
from dataclasses import dataclass

import msgspec

from gridbill.billing.state.coverage import contract_of
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.contracts.terms import Terms, Unbillable
from gridbill.invoicing.rater import Force, Rater
from gridbill.messages import Contract
from gridbill.metering.calendar import Month
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.totals import Series
from gridbill.rating.links import NO_LINKS, Links, Peer
from gridbill.rating.subperiod import Subperiod
from gridbill.stored import state
from gridbill.stored.state import MonthState, Pins, Summary, key

Summaries = dict[str, list[Summary]]
PeerMonth = tuple[int, bytes]  # version, packed imports


def summary_of(subperiod: Subperiod) -> Summary:
    links = {} if subperiod.links == NO_LINKS else msgspec.to_builtins(subperiod.links)
    return Summary(dict(subperiod.metered), dict(subperiod.filled), links)


@dataclass(frozen=True)
class StoredPoint:
    portfolio: Portfolio
    point: Point

    @property
    def contracts(self) -> Sequence[Contract]:
        return self.point.contracts

    def series(self, month: Month) -> Series:
        stored = self.portfolio.stored_month(self.point, month)
        return stored.series(self.portfolio.store.read_ahead(stored.key_prefix())) if stored else [None] * month.slots

    def peers(self, month: Month) -> Sequence[Peer]:
        peers = []
        for name, peer in sorted(self.point.state.peers.items()):
            if peer.version < 0:
                raise Unbillable("linked_point", f"the bill depends on {name}, whose readings are on their way")
            known = self.peer_month(name, month.name)
            imports = msgspec.msgpack.decode(known[1]) if known else [None] * month.slots
            peers.append(Peer(name, [contract_of(row) for row in peer.contracts], imports))
        return peers

    def peer_month(self, peer: str, month: str) -> PeerMonth | None:
        value = self.portfolio.store.get(key(state.PEER_MONTH, self.point.id, peer, month))
        return msgspec.msgpack.decode(value, type=PeerMonth) if value else None

    def register_steps(self) -> Sequence[RegisterStep]:
        return self.point.state.register_steps

    def force_of(self, month: Month) -> Force:
        stored = self.portfolio.stored_month(self.point, month)
        return Force(stored.forced, stored.accepted_micro) if stored else Force()

    def summaries(self) -> Summaries:
        value = self.portfolio.store.get(key(state.SUMMARIES, self.point.id))
        return msgspec.msgpack.decode(value, type=Summaries) if value else {}

    def remembered(self, month: Month, terms: Sequence[Terms]) -> list[Subperiod] | None:
        parts = self.summaries().get(month.name) if self.portfolio.is_dropped(self.point, month) else None
        if parts is None or len(parts) != len(terms):
            return None
        return [
            Subperiod(each, part.metered, part.filled, links=msgspec.convert(part.links, Links))
            for each, part in zip(terms, parts, strict=True)
        ]

    def rater(self, stored: MonthState, pins: Pins | None = None) -> Rater:
        """A closed month is rated by the tariffs, the taxes and the `first_month` that it closed under."""
        portfolio = self.portfolio
        tariffs, taxes = map(portfolio.rulebook, pins or portfolio.pins(stored))
        policy = portfolio.rules.policy
        if policy.first_month != taxes.policy.first_month:
            policy = policy.model_copy(update={"first_month": taxes.policy.first_month})
        return Rater(self, tariffs.catalog, taxes.taxes, policy)

"""From a point's quarter-hours to its bills for a month. The stream and `gridbill bill` both come through here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Protocol

from gridbill.contracts.terms import Terms, Unbillable, terms_in
from gridbill.invoicing.plausibility import Plausibility
from gridbill.invoicing.registers import unread_ends
from gridbill.messages import Contract
from gridbill.messages.policy import Policy
from gridbill.metering.calendar import Month, month_named
from gridbill.metering.cells import SPREAD_IMPORT, Cell, spread_channels
from gridbill.metering.gaps import estimate, missing_slots
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.totals import Series, totals_by_zone
from gridbill.rating.bills import Bill, rate_month
from gridbill.rating.links import NO_LINKS, Peer, links_for
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.taxes import Taxes


class PointData(Protocol):
    """Everything known about one point."""

    @property
    def contracts(self) -> Sequence[Contract]: ...

    def series(self, month: Month) -> Series: ...

    def peers(self, month: Month) -> Sequence[Peer]:
        """The points that it names, and those that share its RK. Raises Unbillable while one is yet to answer."""

    def force_of(self, month: Month) -> "Force": ...

    def register_steps(self) -> Sequence[RegisterStep]: ...

    def remembered(self, month: Month, terms: Sequence[Terms]) -> list[Subperiod] | None:
        """The totals of a month whose quarter-hours have been dropped."""


@dataclass(frozen=True)
class Force:
    """What the operator has agreed to bill despite."""

    gaps: bool = False
    up_to_micro: float = 0


@dataclass(frozen=True)
class Rated:
    bills: list[Bill]
    subperiods: list[Subperiod]
    series: Series
    register_steps: Sequence[RegisterStep]


def active_imports(series: Series) -> list[int | None]:
    """Import by slot: None where the quarter-hour is missing, and 0 where it is not known when the energy flowed."""
    return [None if cell is None or (cell[0] is None and cell[1] is None) else _unless_spread(cell) for cell in series]


def _unless_spread(cell: Cell) -> int:
    return 0 if spread_channels(cell) & SPREAD_IMPORT else cell[0] or 0


def stray_readings(series: Series, terms: Sequence[Terms]) -> int:
    """How many fall on days that no contract covers."""
    outside = list(series)
    for each in terms:
        outside[each.slots.start : each.slots.stop] = [None] * len(each.slots)
    return len(outside) - outside.count(None)


def peer_gaps(peer: Peer, month: Month, own: Sequence[Terms], catalog: Catalog) -> tuple[int, int]:
    """How many of a peer's quarter-hours are missing, and how many it owes, on the days that both have a contract."""
    owed = [
        slot
        for theirs in terms_in(month, peer.contracts, catalog)
        for ours in own
        if theirs.metered and _rests_on_load(ours, theirs.contract)
        for slot in range(max(ours.slots.start, theirs.slots.start), min(ours.slots.stop, theirs.slots.stop))
    ]
    return sum(peer.imports[slot] is None for slot in owed), len(owed)


def _rests_on_load(ours: Terms, theirs: Contract) -> bool:
    """A standard feeder's load matters only where drawing through both feeders at once costs more."""
    feeder = ours.rate.feeder if ours.contract.backup_of == theirs.point else None
    return bool(feeder and feeder.simultaneous_clause) or theirs.shares_rk_of == ours.contract.point


@dataclass(frozen=True)
class Rater:
    data: PointData
    catalog: Catalog
    taxes: Taxes
    policy: Policy

    def rate(self, month: Month, force: Force) -> Rated:
        """Raises Unbillable when the month must be held."""
        terms = terms_in(month, self.data.contracts, self.catalog)
        series = self.data.series(month)
        plausibility, peers = self._plausibility(force), self.data.peers(month)
        plausibility.refuse(terms, series)
        plausibility.refuse_sharers(month, peers)
        subperiods = self._with_unread(self.measure(terms, series, peers, fill_all=force.gaps))
        self._refuse_gaps([subperiod for subperiod in subperiods if not subperiod.terms.yearly])
        if not force.gaps:
            self._refuse_peer_gaps(month, terms, peers)
        bills = self._bills(month, subperiods, force)
        for bill in bills:
            self._refuse_gaps(bill.subperiods)
            for earlier in (subperiod.terms for subperiod in bill.subperiods if subperiod.terms.month != month):
                plausibility.refuse([earlier], self.data.series(earlier.month))
        return Rated(bills, subperiods, series, self.data.register_steps())

    def as_it_stands(self, month: Month) -> list[Bill]:
        """The bills of a month in progress, on what has been metered so far."""
        return self._bills(month, self.so_far(month), Force())

    def so_far(self, month: Month) -> list[Subperiod]:
        terms = terms_in(month, self.data.contracts, self.catalog)
        return self._measure_plausible(month, terms, self.data.force_of(month))

    def measure(
        self, terms: Sequence[Terms], series: Series, peers: Sequence[Peer], *, fill_all: bool
    ) -> list[Subperiod]:
        """Each customer's gaps are judged, and estimated, on that customer's days alone."""
        imports = active_imports(series) if peers else []
        estimates: dict[str, Series | None] = {}
        subperiods = []
        for each in terms:
            if not each.metered:
                subperiods.append(Subperiod(each, {}))
                continue
            month, customer = each.month, each.contract.customer
            metered = totals_by_zone(series, month.first_quarter, each.slots, each.zones)
            missing = len(each.slots) - sum(totals.quarter_hours for totals in metered.values())
            if missing and customer not in estimates:
                owed = [s for t in terms if t.metered and t.contract.customer == customer for s in t.slots]
                tolerable = fill_all or self._tolerable(len(missing_slots(series, owed)), len(owed))
                estimates[customer] = estimate(series, month, owed) if tolerable else None
            filled = {}
            if missing and (estimated := estimates[customer]):
                filled, missing = totals_by_zone(estimated, month.first_quarter, each.slots, each.zones), 0
            links = links_for(each, imports, peers, self.catalog) if peers else NO_LINKS
            subperiods.append(Subperiod(each, metered, filled, missing, links))
        return subperiods

    def _bills(self, month: Month, subperiods: list[Subperiod], force: Force) -> list[Bill]:
        history, first = cache(lambda earlier: self._earlier(earlier, force)), self.policy.first_month
        not_before = month_named(first).first_day if first and first <= month.name else date.min
        return rate_month(subperiods, history, self.data.contracts, self.taxes, not_before) if subperiods else []

    def _earlier(self, month: Month, force: Force) -> Sequence[Subperiod]:
        try:
            terms = terms_in(month, self.data.contracts, self.catalog)
        except Unbillable:
            if any(row.metering == "C" and row.first_day <= month.last_day for row in self.data.contracts):
                raise  # A yearly bill must not leave these days out.
            return []
        if (remembered := self.data.remembered(month, terms)) is not None:
            return self._with_unread(remembered)
        own = self.data.force_of(month)
        if any(each.yearly for each in terms):  # These days are on the later month's own bill, and forced with it.
            own = Force(own.gaps or force.gaps, max(own.up_to_micro, force.up_to_micro))
        return self._measure_plausible(month, terms, own)

    def _measure_plausible(self, month: Month, terms: Sequence[Terms], force: Force) -> list[Subperiod]:
        plausibility = self._plausibility(force)
        series = plausibility.left_out(terms, self.data.series(month))
        peers = plausibility.sharers_left_out(month, self.data.peers(month))
        return self._with_unread(self.measure(terms, series, peers, fill_all=force.gaps))

    def _with_unread(self, subperiods: list[Subperiod]) -> list[Subperiod]:
        steps = self.data.register_steps()
        return [
            replace(each, unread=unread_ends(each.terms, steps)) if each.terms.yearly else each for each in subperiods
        ]

    def _plausibility(self, force: Force) -> Plausibility:
        return Plausibility(self.catalog, self.policy, force.up_to_micro)

    def _tolerable(self, missing: int, owed: int) -> bool:
        return missing * 100 <= owed * self.policy.max_missing_percent

    def _refuse_gaps(self, subperiods: Sequence[Subperiod]) -> None:
        if missing := sum(subperiod.missing for subperiod in subperiods):
            customers = {subperiod.terms.contract.customer for subperiod in subperiods if subperiod.missing}
            owed = sum(len(each.terms.slots) for each in subperiods if each.terms.contract.customer in customers)
            raise Unbillable("gaps", f"{self._share(missing, owed)}, the most that is estimated")

    def _refuse_peer_gaps(self, month: Month, terms: Sequence[Terms], peers: Sequence[Peer]) -> None:
        for peer in peers:
            missing, owed = peer_gaps(peer, month, terms, self.catalog)
            if not self._tolerable(missing, owed):
                raise Unbillable(
                    "linked_point", f"the bill depends on {peer.point}, where {self._share(missing, owed)}"
                )

    def _share(self, missing: int, owed: int) -> str:
        percent, most = Decimal(100 * missing) / owed, self.policy.max_missing_percent
        return f"{missing} of {owed} quarter-hours are missing ({percent:.1f} %), over {most} %"

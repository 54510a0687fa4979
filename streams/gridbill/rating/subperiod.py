"""The input of every charge: some days' terms, and what was metered on them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, TypeAlias

from gridbill.contracts.terms import Terms
from gridbill.metering.calendar import Month
from gridbill.metering.cells import from_micro
from gridbill.metering.totals import Totals
from gridbill.rating.links import NO_LINKS, Links
from gridbill.tariffs.regimes import SharedRk


@dataclass(frozen=True, slots=True)
class Subperiod:
    """Totals by zone. `filled` are gridbill's gap estimates: they add to energy, never to a peak or a penalty."""

    terms: Terms
    metered: Mapping[int, Totals]
    filled: Mapping[int, Totals] = field(default_factory=dict)
    missing: int = 0  # quarter-hours neither metered nor filled
    links: Links = NO_LINKS
    # Type C: of its first quarter and the one after its last, those at which no register was read.
    unread: frozenset[int] = frozenset()

    @property
    def traction(self) -> SharedRk | None:
        """The rule by which the point's group pays on its highest sum, if it is in one."""
        contract, rule = self.terms.contract, self.terms.rate.shared_rk
        in_group = contract.shares_rk_of or contract.shared_mrk_kw or self.links.sharing_points
        return rule if in_group and rule and rule.bills == "highest_sum" else None

    def judged(self, code: str) -> Mapping[int, Totals]:
        """The metered zones in which no waiver forgives this penalty."""
        if len(self.terms.waiver_sets) == 1:
            return self.metered
        return {zone: totals for zone, totals in self.metered.items() if not self.terms.waives(code, zone)}

    @property
    def import_kwh(self) -> Decimal:
        """Estimates included, before transformer losses."""
        return from_micro(
            sum(totals.import_micro for zones in (self.metered, self.filled) for totals in zones.values())
        )


# The same point's subperiods in an earlier month. It is slow: call it only when a rule needs it.
History: TypeAlias = Callable[[Month], Sequence[Subperiod]]


def unread_edges(subperiods: Iterable[Subperiod]) -> set[int]:
    """Where the energy of these subperiods, taken together, was parted from other days' without a reading."""
    edges: set[int] = set()
    for subperiod in subperiods:
        edges ^= subperiod.unread  # An edge that two of them share parts nothing.
    return edges


def by_month(subperiods: Iterable[Subperiod]) -> list[list[Subperiod]]:
    return [list(month) for _, month in groupby(subperiods, lambda subperiod: subperiod.terms.month)]


class Peak(NamedTuple):
    kw: Decimal
    quarter: int  # 0 while nothing was drawn


def peak_of(zones: Iterable[Totals], *, export: bool = False) -> Peak:
    """Of equal peaks, the earliest."""
    if export:
        peaks = [(totals.export_peak_micro, -totals.export_peak_quarter) for totals in zones]
    else:
        peaks = [(totals.peak_micro, -totals.peak_quarter) for totals in zones]
    micro, negated_quarter = max(peaks, default=(0, 0))
    return Peak(from_micro(4 * micro), -negated_quarter)


def shared_peak_over(subperiods: Sequence[Subperiod]) -> Peak:
    """The highest simultaneous sum with the points that share this one's RK; with none, its own peak."""
    links = [subperiod.links for subperiod in subperiods]
    sums = [Peak(from_micro(4 * each.shared_peak_micro), each.shared_peak_quarter) for each in links]
    return max([*sums, peak_over(subperiods)], key=lambda peak: peak.kw)


def peak_over(subperiods: Iterable[Subperiod]) -> Peak:
    return peak_of(totals for subperiod in subperiods for totals in subperiod.metered.values())

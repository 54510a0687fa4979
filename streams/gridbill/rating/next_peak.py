"""What one more peak would mean for a month so far, by the charges that become the invoice's lines."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import msgspec

from gridbill.metering.cells import to_micro
from gridbill.metering.totals import Totals
from gridbill.rating.charges.capacity import capacity_items
from gridbill.rating.charges.charge import cost_of
from gridbill.rating.charges.monthly import prorated
from gridbill.rating.charges.overruns import OverrunCode, overruns, worst
from gridbill.rating.charges.trial_rk import trial_rk
from gridbill.rating.links import NO_LINKS
from gridbill.rating.past import Past
from gridbill.rating.subperiod import Subperiod

# Each with whether it is judged against export RK.
_IMPORT_LIMITS: tuple[tuple[OverrunCode, bool], ...] = (("rk_overrun", False), ("mrk_overrun", False))
_EXPORT_LIMITS: tuple[tuple[OverrunCode, bool], ...] = (("export_overrun", False), ("export_overrun", True))


def with_peak(month: Sequence[Subperiod], quarter: int, micro: int, *, export: bool) -> list[Subperiod]:
    """As if this energy had flowed in that quarter-hour. Only peaks change."""
    return [_raised(each, quarter, micro, export) if quarter in each.terms.quarters else each for each in month]


def _raised(subperiod: Subperiod, quarter: int, micro: int, export: bool) -> Subperiod:
    terms, links = subperiod.terms, subperiod.links
    zone = terms.zones[quarter - terms.month.first_quarter]
    totals = subperiod.metered.get(zone) or Totals()
    if export and micro > totals.export_peak_micro:
        totals = msgspec.structs.replace(totals, export_peak_micro=micro, export_peak_quarter=quarter)
    elif not export and micro > totals.peak_micro:
        totals = msgspec.structs.replace(totals, peak_micro=micro, peak_quarter=quarter)
        if links.sharing_points and micro > links.shared_peak_micro:
            links = replace(links, shared_peak_micro=micro, shared_peak_quarter=quarter)
    return replace(subperiod, metered={**subperiod.metered, zone: totals}, links=links)


@dataclass(frozen=True, slots=True)
class NextPeak:
    month: Sequence[Subperiod]  # one customer's
    quarter: int
    export: bool

    def level_kw(self) -> Decimal | None:
        """The power above which the quarter-hour adds to an overrun that has a price. None if it cannot."""
        bare = [replace(each, metered={}, links=NO_LINKS) for each in self.month if self.quarter in each.terms.quarters]
        alone, levels = with_peak(bare, self.quarter, 1, export=self.export), []
        for code, export_rk in _EXPORT_LIMITS if self.export else _IMPORT_LIMITS:
            if (here := worst(alone, code, export_rk=export_rk)) and here.limit.rule.priced:
                so_far = worst(self.month, code, export_rk=export_rk)
                levels.append(here.limit.kw + max(so_far.peak.kw - so_far.limit.kw if so_far else 0, 0))
        return min(levels, default=None)

    def overruns_eur(self) -> Decimal:
        return cost_of(charge for _, charge in overruns(self.month))

    def added_eur(self, level_kw: Decimal, kw: Decimal, past: Past) -> Decimal:
        """Overruns, and capacity where that follows the peak, as in a trial."""
        return self._cost_at(kw, past) - self._cost_at(level_kw, past)

    def _cost_at(self, kw: Decimal, past: Past) -> Decimal:
        month = with_peak(self.month, self.quarter, to_micro(kw / 4), export=self.export)
        capacity = prorated(capacity_items(month, trial_rk(month, past)))
        return cost_of([*capacity, *(charge for _, charge in overruns(month))])

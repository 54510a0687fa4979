"""Bills one point again and again, on other rows or other readings, measuring each month only once."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache
from typing import Self

import msgspec

from gridbill.contracts.terms import Terms
from gridbill.invoicing.rater import Force, PointData, Rater, active_imports
from gridbill.invoicing.rulebook import Rulebook
from gridbill.messages import Contract
from gridbill.metering.calendar import Month
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.totals import Series
from gridbill.rating.bills import Bill
from gridbill.rating.links import Peer, links_for
from gridbill.rating.subperiod import Subperiod


def eur(bills: Iterable[Bill], code: str | None = None) -> Decimal:
    """The net total, or that of one line code."""
    return sum((line.amount for bill in bills for line in bill.lines if code in (None, line.code)), Decimal("0.00"))


@dataclass(frozen=True)
class _Supposed:
    contracts: Sequence[Contract]
    pricer: "Pricer"

    def series(self, month: Month) -> Series:
        return self.pricer.series(month)

    def peers(self, month: Month) -> Sequence[Peer]:
        return self.pricer.peers(month)

    def register_steps(self) -> Sequence[RegisterStep]:
        return ()

    def force_of(self, month: Month) -> Force:
        return Force()

    def remembered(self, month: Month, terms: Sequence[Terms]) -> list[Subperiod] | None:
        return None


@dataclass(frozen=True)
class _RepeatRater(Rater):
    measured: dict[Hashable, list[Subperiod]]
    peak_percent: int

    def measure(
        self, terms: Sequence[Terms], series: Series, peers: Sequence[Peer], *, fill_all: bool
    ) -> list[Subperiod]:
        key = tuple((each.first_day, each.last_day, each.zones, each.metered) for each in terms)
        if key not in self.measured:
            subperiods = super().measure(terms, series, peers, fill_all=fill_all)
            self.measured[key] = [_with_peaks_at(self.peak_percent, subperiod) for subperiod in subperiods]
        found = [replace(subperiod, terms=each) for subperiod, each in zip(self.measured[key], terms, strict=True)]
        if any(each.contract.backup_of for each in terms):  # Its reduced price depends on its own RK.
            imports = active_imports(series)
            return [replace(each, links=links_for(each.terms, imports, peers, self.catalog)) for each in found]
        return found


def _with_peaks_at(percent: int, subperiod: Subperiod) -> Subperiod:
    metered = {
        zone: msgspec.structs.replace(totals, peak_micro=totals.peak_micro * percent // 100)
        for zone, totals in subperiod.metered.items()
    }
    links = replace(subperiod.links, shared_peak_micro=subperiod.links.shared_peak_micro * percent // 100)
    return replace(subperiod, metered=metered, links=links)


@dataclass(frozen=True)
class Pricer:
    """It holds no month back: ask only for those that `gridbill bill` would bill."""

    rules: Rulebook
    series: Callable[[Month], Series]
    peers: Callable[[Month], Sequence[Peer]]
    peak_percent: int = 100  # of the import peaks as metered; energy stays as it was
    _measured: dict[Hashable, list[Subperiod]] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, data: PointData, rules: Rulebook) -> Self:
        return cls(rules, cache(data.series), cache(data.peers))

    def bills(self, rows: Sequence[Contract], months: Iterable[Month], customer: str) -> list[Bill]:
        """Raises Unbillable if a decision has no price for these rows."""
        rules, data = self.rules, _Supposed(rows, self)
        rater = _RepeatRater(data, rules.catalog, rules.taxes, rules.policy, self._measured, self.peak_percent)
        return [bill for month in months for bill in rater.as_it_stands(month) if bill.customer == customer]

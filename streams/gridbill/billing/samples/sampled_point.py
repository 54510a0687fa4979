"""A point as its samples see it: the terms of any quarter-hour, and the month's peaks where readings have not come."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from gridbill.billing.state.coverage import UNCOVERED, contract_of
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.point_data import StoredPoint
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.state.watch import Watch
from gridbill.billing.warnings.alerting import subperiods_so_far
from gridbill.contracts.terms import Terms
from gridbill.messages import Contract
from gridbill.metering.calendar import Month, month_of, start_of
from gridbill.metering.cells import MICRO, PLAIN
from gridbill.metering.samples import EXPORT, IMPORT
from gridbill.rating.findings import Limits
from gridbill.rating.next_peak import NextPeak, with_peak
from gridbill.rating.past import Past
from gridbill.sampling.runs import Connection
from gridbill.stored.feed import Direction, Feed, SampledPeak, decode_feed, decode_peaks
from gridbill.stored.state import FEED, encode, key

_CHANNELS: dict[Direction, int] = {"import": IMPORT, "export": EXPORT}
_PEAKS_PER_ZONE, _PEAK_MONTHS = 8, 3
_UNSTATED_KW = Decimal(1000)  # where no contract gives the connection's size


@dataclass(frozen=True, slots=True)
class Slot:
    """A quarter-hour that a contract covers."""

    live: LiveMonth
    watch: Watch
    terms: Terms
    limits: Limits

    def lowest_limit_kw(self, direction: Direction) -> Decimal | None:
        """Cheap to know, and never above the level at which the quarter-hour costs more."""
        limits = self.limits
        found = [limits.export_mrk_kw] if direction == "export" else [limits.rk_kw, limits.mrk_kw]
        return min((kw for kw in found if kw is not None), default=None)


class SampledPoint:
    """Good while nothing but samples is applied."""

    def __init__(self, portfolio: Portfolio, point: Point) -> None:
        self.portfolio = portfolio
        self.point = point
        stored = portfolio.store.get(key(FEED, point.id))
        self.feed = decode_feed(stored) if stored else Feed()
        self._months: dict[Month, LiveMonth] = {}
        self._slots: dict[int, Slot | None] = {}

    def save(self) -> None:
        self.portfolio.store[key(FEED, self.point.id)] = encode(self.feed)

    def slot(self, quarter: int) -> Slot | None:
        if quarter not in self._slots:
            self._slots[quarter] = self._slot(quarter)
        return self._slots[quarter]

    def _slot(self, quarter: int) -> Slot | None:
        month = month_of(quarter)
        if self.portfolio.is_dropped(self.point, month):
            return None
        live = self.point.months.get(month.name) or self._months.get(month)
        live = self._months[month] = live or self.portfolio.peek(self.point, month)
        if (part := live.coverage.part_of_slot[quarter - month.first_quarter]) == UNCOVERED:
            return None
        watch = live.watches[live.coverage.parts[part][2]]
        return Slot(live, watch, live.coverage.terms[part], watch.account.limits[watch.account.parts.index(part)])

    def readings_changed(self) -> None:
        self._months.clear()
        self._slots.clear()

    def contract(self, quarter: int) -> Contract:
        """The latest row that had begun by then, or else the first. A slot's terms may have another point's names."""
        day, rows = start_of(quarter).date().isoformat(), self.point.state.rows
        return contract_of(next((row for row in reversed(rows) if row.first_day <= day), rows[0]).json)

    def connection(self, quarter: int) -> Connection:
        slot = self.slot(quarter) or self.slot(quarter - 1) or self.slot(quarter + 1)
        rated_kw = (slot.limits.ceiling_basis_kw if slot else None) or _UNSTATED_KW
        return Connection(float(rated_kw), float(rated_kw * self.portfolio.rules.policy.implausible_factor))

    def has_reading(self, quarter: int, direction: Direction) -> bool:
        """From outside: those made from samples rank below 0."""
        if (slot := self.slot(quarter)) is None:
            return False
        cell = slot.live.state.cell(self.portfolio.store, quarter - slot.live.month.first_quarter)
        channel = _CHANNELS[direction]
        return cell is not None and cell[channel] is not None and (cell[4] or PLAIN)[channel + 1] >= 0

    def next_peak(self, slot: Slot, quarter: int, direction: Direction) -> NextPeak:
        month = subperiods_so_far(self.portfolio, self.point, slot.live, slot.watch)
        for peak in self._unread_peaks(slot.live.month):
            if peak.quarter != quarter:
                month = with_peak(month, peak.quarter, peak.micro, export=peak.direction == "export")
        return NextPeak(month, quarter, direction == "export")

    def past(self, slot: Slot, peak: NextPeak) -> Past:
        rater = StoredPoint(self.portfolio, self.point).rater(slot.live.state)
        past = Past(peak.month, rater.so_far, self.point.contracts)
        past.customer = slot.watch.row.customer  # Shared terms may name another point's.
        return past

    def note_peak(self, peak: SampledPeak) -> None:
        """Kept only above the limit, since a lower peak does not move the level."""
        slot = self.slot(peak.quarter)
        limit_kw = slot.lowest_limit_kw(peak.direction) if slot else None
        if slot is None or limit_kw is None or 4 * peak.micro <= limit_kw * MICRO:
            return
        month, months, store = slot.live.month, self.feed.peak_months, self.portfolio.store
        by_zone: defaultdict[object, list[SampledPeak]] = defaultdict(list)
        for each in sorted({*self._unread_peaks(month), peak}):
            if held := self.slot(each.quarter):
                zone = held.terms.zones[each.quarter - month.first_quarter]
                by_zone[held.terms.first_day, zone, each.direction].append(each)
        store[key(FEED, self.point.id, month.name)] = encode([p for peaks in by_zone.values() for p in _few(peaks)])
        months[:] = [*(name for name in months if name != month.name), month.name]
        if len(months) > _PEAK_MONTHS:
            del store[key(FEED, self.point.id, months.pop(0))]

    def _unread_peaks(self, month: Month) -> list[SampledPeak]:
        is_kept = month.name in self.feed.peak_months
        stored = self.portfolio.store.get(key(FEED, self.point.id, month.name)) if is_kept else None
        peaks = decode_peaks(stored) if stored else []
        return [peak for peak in peaks if not self.has_reading(peak.quarter, peak.direction)]


def _few(peaks: list[SampledPeak]) -> list[SampledPeak]:
    """Of peaks in order of time. Readings come in that order too, so one with a higher one after it matters least."""

    def worth(index: int) -> tuple[bool, int]:
        return all(later.micro < peaks[index].micro for later in peaks[index + 1 :]), peaks[index].micro

    return [peaks[index] for index in sorted(range(len(peaks)), key=worth)[-_PEAKS_PER_ZONE:]]

"""A point's month in a few figures, from its running totals. Cheap enough to do for every point."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import msgspec

from gridbill.billing.state.coverage import Account, Coverage, Coverages, rows_in
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.state.watch import Watch
from gridbill.decimals import plain
from gridbill.messages.party import AlertKind
from gridbill.metering.calendar import QUARTER_MS, Month, start_of
from gridbill.metering.cells import MICRO, from_micro
from gridbill.metering.totals import Totals, totals_by_zone
from gridbill.rating.findings import findings
from gridbill.rating.subperiod import Subperiod
from gridbill.stored.state import ContractRow, MonthState
from gridbill.web.views import MonthStatus, StandingAlert, Summary


class Entry(msgspec.Struct, array_like=True, order=True, gc=False):
    """A Summary in few bytes. Entries sort worst first: by penalties, by need of attention, by peak against RK."""

    minus_penalty_cents: int
    untroubled: bool
    minus_peak_share: float
    point: str
    customer: str
    name: str | None
    rate: str
    status: MonthStatus
    alerts: tuple[tuple[AlertKind, int], ...] = ()  # each with its cost in cents
    peak_micro: int = 0
    peak_quarter: int = 0
    rk_kw: Decimal | None = None
    mrk_kw: Decimal | None = None
    tg_phi: float | None = None
    tg_phi_limit: Decimal | None = None
    received: int = 0
    due: int = 0

    def summary(self) -> Summary:
        return Summary(
            point=self.point,
            customer=self.customer,
            customer_name=self.name,
            rate=self.rate,
            status=self.status,
            peak_kw=from_micro(4 * self.peak_micro) if self.received else None,
            peak_at=start_of(self.peak_quarter) if self.peak_micro else None,
            rk_kw=plain(self.rk_kw, 3) if self.rk_kw else None,
            mrk_kw=plain(self.mrk_kw, 3) if self.mrk_kw else None,
            tg_phi=thousandths(self.tg_phi),
            tg_phi_limit=self.tg_phi_limit,
            completeness_percent=completeness_percent(self.received, self.due),
            penalties_eur=euros(-self.minus_penalty_cents),
            alerts=[StandingAlert(kind=kind, cost_eur=euros(cents)) for kind, cents in self.alerts],
        )


class _Named(msgspec.Struct):
    rate: str
    name: str | None = None


_decode_named = msgspec.json.Decoder(_Named).decode


class MonthReader:
    """Gives any point's month in the form of an active one, without making it active."""

    def __init__(self, month: Month) -> None:
        self._month = month
        self._coverages = Coverages()
        self._in_use: dict[int, Coverage] = {}  # Coverages forgets one that nothing else refers to.

    def read(self, portfolio: Portfolio, point: Point) -> LiveMonth:
        month, policy = self._month, portfolio.rules.policy
        if live := point.months.get(month.name):
            return live
        stored = portfolio.stored_month(point, month) or MonthState(point.id, month.name)
        rows, rules = rows_in(point.state.rows, month), portfolio.pins(stored)[0]
        coverage = self._coverages.get(rows, month, portfolio.catalog_for(stored), policy, rules)
        copy = LiveMonth(month, stored)
        copy.follow(self._in_use.setdefault(id(coverage), coverage), rows, portfolio.store, policy)
        return copy


def entries_of(portfolio: Portfolio, point: Point, live: LiveMonth) -> Iterator[Entry]:
    """One for each customer."""
    status: MonthStatus = "held" if live.state.held else "closed" if live.state.closure else "open"
    for watch in live.watches:
        yield _metered_entry(portfolio, point, live, watch, status)
    if len(point.state.rows) > 1 or not live.watches:
        rows = {row.customer: row for row, _, _ in rows_in(point.state.rows, live.month)}
        for customer in rows.keys() - {watch.row.customer for watch in live.watches}:
            yield _bare_entry(point, rows[customer], status)


def tg_phi_of(account: Account | None, metered: Sequence[Mapping[int, Totals]]) -> float | None:
    """What the decision judges; failing that, what the meter says."""
    if account and (judged := account.gauge(metered)):
        return judged
    drawn = sum(totals.import_micro for zones in metered for totals in zones.values())
    return sum(totals.inductive_micro for zones in metered for totals in zones.values()) / drawn if drawn else None


def thousandths(ratio: float | None) -> Decimal | None:
    """Half up, as the decisions round; the nudge makes up for a float that falls just short of the half."""
    return None if ratio is None else Decimal(int(ratio * 1000 + 0.5 + 1e-9)).scaleb(-3)


def completeness_percent(received: int, due: int) -> Decimal | None:
    """Rounded down: 100 means that nothing is missing."""
    return Decimal(1000 * received // due).scaleb(-1) if due else None


def euros(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def _bare_entry(point: Point, row: ContractRow, status: MonthStatus) -> Entry:
    named = _decode_named(row.json)
    return Entry(0, status != "held", 0.0, point.id, row.customer, named.name, named.rate, status)


def _metered_entry(portfolio: Portfolio, point: Point, live: LiveMonth, watch: Watch, status: MonthStatus) -> Entry:
    entry, account = _bare_entry(point, watch.row, status), watch.account
    limits, reservation = account.limits[-1], live.coverage.terms[account.parts[-1]].reservation
    entry.rk_kw, entry.mrk_kw = limits.rk_kw or reservation.rk_kw, limits.mrk_kw or reservation.mrk_kw
    metered = _metered(portfolio, live, watch)
    for zones in metered:
        for totals in zones.values():
            if (totals.peak_micro, -totals.peak_quarter) > (entry.peak_micro, -entry.peak_quarter):
                entry.peak_micro, entry.peak_quarter = totals.peak_micro, totals.peak_quarter
    if capacity_kw := entry.rk_kw or entry.mrk_kw:
        entry.minus_peak_share = -4 * entry.peak_micro / MICRO / float(capacity_kw)
    entry.tg_phi = tg_phi_of(account, metered)
    entry.tg_phi_limit = limits.tg_limit if limits.judges_power_factor else None
    entry.received = sum(totals.quarter_hours for zones in metered for totals in zones.values())
    entry.due = max(_due(portfolio, live, watch), entry.received)

    told = live.state.told.get(entry.customer, {})
    standing = {kind: each.cost_cents for kind, each in told.items() if each.active}
    costs = standing
    # A closed month's costs are final, and a shared RK's need every quarter-hour: both stay as last told.
    if not (status == "closed" or point.state.peers) and (standing or _over_tg_limit(entry)):
        costs = _fresh_costs(live, watch)
    silence = point.state.silence
    if silence and silence.active and silence.month <= live.month.name and watch is live.watches[-1]:
        standing = {**standing, "data_gap": 0}
    entry.alerts = tuple((kind, costs.get(kind, 0)) for kind in standing if not _is_overtaken(kind, standing))
    entry.minus_penalty_cents = -sum(costs.values())
    entry.untroubled = entry.untroubled and not standing
    return entry


def doubted_slots(stored: MonthState) -> list[int]:
    """Implausible readings that no forced close has accepted."""
    return [slot for slot, largest in stored.implausible.items() if largest > stored.accepted_micro]


def _metered(portfolio: Portfolio, live: LiveMonth, watch: Watch) -> Sequence[Mapping[int, Totals]]:
    """The running totals, unless they leave out a reading that has been billed after all."""
    if not live.state.accepted_micro or doubted_slots(live.state):
        return watch.totals
    series, terms = live.state.series(portfolio.store), (live.coverage.terms[part] for part in watch.account.parts)
    return [totals_by_zone(series, live.month.first_quarter, each.slots, each.zones) for each in terms]


def _over_tg_limit(entry: Entry) -> bool:
    """The surcharge runs from the first reading, though its alert waits for a day's worth."""
    return entry.tg_phi_limit is not None and (entry.tg_phi or 0) > float(entry.tg_phi_limit)


def _is_overtaken(kind: AlertKind, standing: Mapping[AlertKind, int]) -> bool:
    return kind == "rk_warning" and ("rk_overrun" in standing or "mrk_overrun" in standing)


def _fresh_costs(live: LiveMonth, watch: Watch) -> dict[AlertKind, int]:
    """With nothing counted as missing, which spares the projection to the month's end."""
    parts = zip(watch.account.parts, watch.totals, strict=True)
    try:
        found = findings([Subperiod(live.coverage.terms[part], zones) for part, zones in parts])
    except Exception:
        return {}  # Checking for alerts meets the same fault and holds the month, which the list shows.
    return {finding.kind: int(finding.cost_eur * 100) for finding in found}


def _due(portfolio: Portfolio, live: LiveMonth, watch: Watch) -> int:
    """Quarter-hours that should have come. The one that has just ended may still be on its way."""
    until = max(portfolio.head.now_ms // QUARTER_MS - 1 - live.month.first_quarter, live.state.next_slot)
    due = 0
    for part in watch.account.parts:
        terms = live.coverage.terms[part]
        if terms.yearly:
            return 0  # Its register is read once a year.
        due += max(min(until, terms.slots.stop) - terms.slots.start, 0)
    return due

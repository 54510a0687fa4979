"""Rates a month's running totals and says what has changed."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from gridbill.alerts.message import alert_for
from gridbill.alerts.steps import renewed_warning, steps_for, warns_again_from
from gridbill.alerts.thresholds import near_micro, thresholds_for
from gridbill.billing.state.coverage import contract_of
from gridbill.billing.state.holds import contained
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.point_data import StoredPoint
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.state.watch import Watch
from gridbill.contracts.terms import Unbillable
from gridbill.decimals import plain
from gridbill.messages import Contract
from gridbill.messages.party import AlertKind
from gridbill.metering.cells import Cell, from_micro
from gridbill.metering.totals import Totals, combined, zone_of
from gridbill.rating.charges.overruns import worst
from gridbill.rating.findings import Finding, findings
from gridbill.rating.subperiod import Subperiod


def check_alerts(portfolio: Portfolio, point: Point, live: LiveMonth, cause: int | None = None) -> None:
    """`cause` is the quarter whose reading prompted this."""
    if portfolio.is_history(live.state):
        return
    with contained(portfolio, point, live):
        for watch in live.watches:
            tell(portfolio, live, watch, subperiods_so_far(portfolio, point, live, watch), cause=cause, closing=False)
        _clear_departed(portfolio, live)


def subperiods_so_far(portfolio: Portfolio, point: Point, live: LiveMonth, watch: Watch) -> list[Subperiod]:
    linked = _linked_subperiods(portfolio, point, live)
    own = [each for each in linked if each.terms.contract.customer == watch.row.customer]
    return own or _running_subperiods(live, watch)


def warn_again(portfolio: Portfolio, point: Point, live: LiveMonth, quarter: int, cell: Cell) -> None:
    """If a new reading, on a later day, is near the level above which the month costs more."""
    slot = quarter - live.month.first_quarter
    part = live.coverage.part_of_slot[slot]
    terms, (zones, _, account) = live.coverage.terms[part], live.coverage.parts[part]
    watch, policy, alone = live.watches[account], portfolio.rules.policy, Totals()
    if quarter < watch.thresholds.near_from or slot in live.state.implausible or portfolio.is_history(live.state):
        return
    if point.state.peers and not terms.contract.backup_of:  # One point's reading says nothing of a shared RK.
        return
    alone.add(quarter, cell)
    with contained(portfolio, point, live):
        # As the invoice judges it: not in NT under the heating regime, nor under a waiver.
        own = worst([Subperiod(terms, {zone_of(cell, zones[slot]): alone})], "rk_overrun")
        if not own or not own.limit.kw or not (highest := worst(_running_subperiods(live, watch), "rk_overrun")):
            return
        overrun_kw = max(highest.peak.kw - highest.limit.kw, Decimal(0))
        level_kw, told = plain(own.limit.kw + overrun_kw), live.state.told[watch.row.customer]
        is_new_peak = overrun_kw and highest.peak.quarter == quarter
        if own.peak.kw * 100 >= level_kw * policy.rk_warning_percent and not is_new_peak:
            finding = Finding("rk_warning", own.peak.kw, level_kw, quarter, Decimal("0.00"), own.limit.rule.priced)
            step, now_ms = renewed_warning(finding, told, limit_is_peak=bool(overrun_kw)), portfolio.head.now_ms
            alert = alert_for(step, contract_of(watch.row.json), live.month.name, cause=quarter, now_ms=now_ms)
            portfolio.effects.alerts.append(alert)
        near = near_micro(watch.account.limits, overrun_kw, policy)
        watch.thresholds = replace(watch.thresholds, near_micro=near, near_from=warns_again_from(told))


def tell(
    portfolio: Portfolio,
    live: LiveMonth,
    watch: Watch,
    subperiods: Sequence[Subperiod],
    *,
    cause: int | None,
    closing: bool,
) -> None:
    found = [*findings(subperiods), *([] if closing else _implausible(live, watch))]
    told = live.state.told.setdefault(watch.row.customer, {})
    recovered = _measured(watch) if told else {}
    _say(portfolio, live, contract_of(watch.row.json), found, cause, watch.received, closing, recovered)
    watch.aim(thresholds_for(watch.account.limits, told, portfolio.rules.policy))


def _say(
    portfolio: Portfolio,
    live: LiveMonth,
    contract: Contract,
    found: Sequence[Finding],
    cause: int | None,
    received: int,
    closing: bool,
    recovered: dict[AlertKind, Decimal],
) -> None:
    quarter = cause or live.month.first_quarter + max(live.state.next_slot - 1, 0)
    told, policy = live.state.told[contract.customer], portfolio.rules.policy
    for step in steps_for(found, told, policy, received=received, closing=closing, cause=quarter, recovered=recovered):
        portfolio.effects.alerts.append(
            alert_for(step, contract, live.month.name, cause=quarter, now_ms=portfolio.head.now_ms)
        )
    portfolio.changed_months.add(live)


def _running_subperiods(live: LiveMonth, watch: Watch) -> list[Subperiod]:
    subperiods = []
    for part, zones in zip(watch.account.parts, watch.totals, strict=True):
        terms = live.coverage.terms[part]
        missing = len(terms.slots) - sum(totals.quarter_hours for totals in zones.values())
        subperiods.append(Subperiod(terms, zones, missing=missing))
    return subperiods


def _linked_subperiods(portfolio: Portfolio, point: Point, live: LiveMonth) -> list[Subperiod]:
    """A shared RK is judged on several points' simultaneous sum, which no running total knows."""
    if not point.state.peers or not live.watches:
        return []
    try:
        return StoredPoint(portfolio, point).rater(live.state).so_far(live.month)
    except Unbillable:
        return []


def _implausible(live: LiveMonth, watch: Watch) -> list[Finding]:
    for slot, largest in sorted(live.state.implausible.items()):
        part = live.coverage.part_of_slot[slot]
        if part in watch.account.parts:
            value, limit = from_micro(4 * largest), from_micro(int(4 * live.coverage.parts[part][1]))
            quarter = live.month.first_quarter + slot
            return [Finding("implausible_reading", value, limit, quarter, Decimal("0.00"), True, None, None)]
    return []


def _measured(watch: Watch) -> dict[AlertKind, Decimal]:
    whole = combined(totals for zones in watch.totals for totals in zones.values())
    return {
        "rk_warning": whole.peak_kw,
        "rk_overrun": whole.peak_kw,
        "mrk_overrun": whole.peak_kw,
        "implausible_reading": whole.peak_kw,
        "export_overrun": whole.export_peak_kw,
        "power_factor": Decimal(f"{watch.account.gauge(watch.totals):.3f}"),
        "reactive_supply": whole.capacitive_kvarh,
        "reactive_offtake": whole.inductive_kvarh,
    }


def _clear_departed(portfolio: Portfolio, live: LiveMonth) -> None:
    """A replaced contract row may have taken the month from a customer who was warned about it."""
    present = {watch.row.customer for watch in live.watches}
    for customer, told in live.state.told.items():
        if customer not in present and any(each.active for each in told.values()):
            ids = {"point": live.state.point, "customer": customer}
            _say(portfolio, live, Contract.model_construct(**ids), [], None, 0, False, {})  # type: ignore[arg-type]

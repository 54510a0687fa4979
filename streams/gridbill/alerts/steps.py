"""Turns what holds now into few alerts: raised once, worsened on a real step, cleared when it no longer holds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from gridbill.messages.alert import AlertState
from gridbill.messages.party import AlertKind
from gridbill.messages.policy import Policy
from gridbill.metering.calendar import DAY, first_quarter_of, start_of
from gridbill.rating.findings import Finding
from gridbill.stored.state import Told

OVERRUNS: tuple[AlertKind, ...] = ("rk_overrun", "mrk_overrun", "export_overrun")
IMPORT_KINDS: tuple[AlertKind, ...] = ("rk_warning", "rk_overrun", "mrk_overrun")
# Both need a day's readings to mean anything.
SLOW_KINDS: tuple[AlertKind, ...] = ("power_factor", "reactive_offtake")
NEVER = float("inf")


@dataclass(frozen=True, slots=True)
class Step:
    finding: Finding
    state: AlertState
    sequence: int
    limit_is_peak: bool = False


def real_step_from(finding: Finding) -> float:
    """Each step is a share of the last, so even a steady climb gives only a handful of alerts."""
    value, limit, cost_eur = float(finding.value), float(finding.limit), float(finding.cost_eur)
    if finding.kind in OVERRUNS:
        return value + max(0.2 * (value - limit), 0.02 * limit)
    if finding.kind == "power_factor":
        return 1.25 * value
    if finding.kind in ("reactive_supply", "reactive_offtake"):
        return value * max(2, 1 + 50 / max(cost_eur, 0.01))
    return NEVER


def judged_from(told: dict[AlertKind, Told], kind: AlertKind, policy: Policy) -> int:
    """Quarter-hours that must have come before a slow kind is raised."""
    earlier = told.get(kind)
    if earlier is None:
        return 4 * policy.power_factor_min_hours
    return 0 if earlier.active else earlier.quiet_until


def warns_again_from(told: dict[AlertKind, Told]) -> float:
    """The first quarter of the day after the last alert about the load. A day has one warning at most."""
    quarters = [earlier.last_quarter for kind in IMPORT_KINDS if (earlier := told.get(kind)) and earlier.active]
    return first_quarter_of(start_of(max(quarters)).date() + DAY) if quarters else NEVER


def renewed_warning(finding: Finding, told: dict[AlertKind, Told], *, limit_is_peak: bool) -> Step:
    return replace(_step(finding, told.setdefault("rk_warning", Told())), limit_is_peak=limit_is_peak)


def steps_for(
    findings: Iterable[Finding],
    told: dict[AlertKind, Told],
    policy: Policy,
    *,
    received: int,
    closing: bool,
    cause: int,
    recovered: dict[AlertKind, Decimal],
) -> Iterator[Step]:
    """Update `told` and yield what to say. `recovered` gives the value to report when a kind clears."""
    holding = {finding.kind: finding for finding in findings}
    if warning := holding.get("rk_warning"):
        below = warning.value * 100 < warning.limit * policy.rk_warning_percent
        overtaken = warning.value > warning.limit and not told.get("rk_warning", Told()).active
        if below or overtaken:
            del holding["rk_warning"]

    for kind, earlier in told.items():
        if earlier.active and kind not in holding:
            earlier.active, earlier.cost_cents = False, 0
            earlier.messages += 1
            # The wait grows, so that a ratio which hovers at the limit does not flap all month.
            earlier.quiet_until = received + 48 * earlier.messages
            value = recovered.get(kind, Decimal(0))
            gone = Finding(kind, value, Decimal(earlier.limit), cause, Decimal("0.00"), True, None, None)
            yield Step(gone, "cleared", earlier.messages)

    for kind, finding in holding.items():
        if kind in SLOW_KINDS and not closing and received < judged_from(told, kind, policy):
            continue
        earlier = told.setdefault(kind, Told())
        earlier.cost_cents, earlier.limit = int(finding.cost_eur * 100), str(finding.limit)
        if earlier.active and finding.value < earlier.next_value:
            if kind in OVERRUNS:  # A revision may have lowered the peak.
                earlier.next_value = min(earlier.next_value, real_step_from(finding))
            continue
        yield _step(finding, earlier)


def _step(finding: Finding, earlier: Told) -> Step:
    earlier.active, earlier.next_value, earlier.limit = True, real_step_from(finding), str(finding.limit)
    earlier.messages += 1
    earlier.last_quarter = finding.quarter or 0
    return Step(finding, "raised" if earlier.messages == 1 else "worsened", earlier.messages)

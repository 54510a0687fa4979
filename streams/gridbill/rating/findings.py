"""What an alert can say about a month so far. Costs come from the charges that become the invoice's lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

from gridbill.contracts.reservation import COS_PHI, ZERO
from gridbill.contracts.terms import Terms
from gridbill.decimals import plain
from gridbill.messages.party import AlertKind
from gridbill.rating.charges.charge import cost_of
from gridbill.rating.charges.overruns import OVERRUN_CODES, export_rk_limit, limit_of, overruns, worst
from gridbill.rating.charges.power_factor import surcharges
from gridbill.rating.charges.reactive import REACTIVE_CODES, reactive_charges, reactive_price
from gridbill.rating.charges.tg_phi import is_judged
from gridbill.rating.subperiod import Subperiod

_NO_COST = Decimal("0.00")
_TARGET_TG = (1 - COS_PHI**2).sqrt() / COS_PHI


@dataclass(frozen=True, slots=True)
class Limits:
    """The kW above which each overrun starts; None where it is not judged."""

    rk_kw: Decimal | None
    mrk_kw: Decimal | None
    export_mrk_kw: Decimal | None
    ceiling_basis_kw: Decimal | None  # the larger MRK, whatever the exemptions
    judges_power_factor: bool
    charges_reactive_supply: bool
    charges_reactive_offtake: bool
    tg_limit: Decimal


@dataclass(frozen=True, slots=True)
class Finding:
    kind: AlertKind
    value: Decimal
    limit: Decimal
    quarter: int | None
    cost_eur: Decimal
    priced: bool = True
    projected_eur: Decimal | None = None
    compensation_kvar: Decimal | None = None


def limits_of(terms: Terms) -> Limits:
    rk, mrk = limit_of(terms, "rk_overrun"), limit_of(terms, "mrk_overrun")
    export = export_rk_limit(terms) or limit_of(terms, "export_overrun")
    table = terms.decision.power_factor_table
    return Limits(
        rk_kw=rk.kw if rk else None,
        mrk_kw=mrk.kw if mrk else None,
        export_mrk_kw=export.kw if export else None,
        ceiling_basis_kw=max(terms.reservation.mrk_kw or ZERO, terms.reservation.export_mrk_kw) or None,
        judges_power_factor=is_judged(terms),
        charges_reactive_supply=reactive_price(terms, "reactive_supply") is not None,
        charges_reactive_offtake=reactive_price(terms, "reactive_offtake") is not None,
        tg_limit=table.free_up_to if table else ZERO,
    )


def findings(subperiods: Sequence[Subperiod]) -> list[Finding]:
    """At most one of each kind, for one customer's subperiods of one month."""
    return [*_peaks(subperiods), *_power_factor(subperiods), *_reactive(subperiods)]


def _peaks(month: Sequence[Subperiod]) -> Iterator[Finding]:
    if (rk := worst(month, "rk_overrun")) and rk.limit.kw:
        yield Finding("rk_warning", rk.peak.kw, plain(rk.limit.kw), rk.peak.quarter, _NO_COST, rk.limit.rule.priced)
    exceeded = list(overruns(month))
    for code in OVERRUN_CODES:
        if found := [pair for pair in exceeded if pair[1].code == code]:
            _, peak, limit = found[-1][0]
            cost = cost_of(charge for _, charge in found)
            yield Finding(code, peak.kw, plain(limit.kw), peak.quarter, cost, limit.rule.priced)


def _power_factor(month: Sequence[Subperiod]) -> Iterator[Finding]:
    found = list(surcharges(month))
    if not found:
        return
    cost = projected = cost_of(charge for _, charge in found)
    judged = [subperiod for subperiod in month if is_judged(subperiod.terms)]
    metered = sum(totals.quarter_hours for subperiod in judged for totals in subperiod.metered.values())
    if missing := sum(subperiod.missing for subperiod in judged):
        projected = cost_of(charge for _, charge in surcharges(month, Decimal(metered + missing) / metered))
    kvar = max((band.kvarh - _TARGET_TG * band.kwh) * 4 / band.quarter_hours for band, _ in found)
    band, charge = max(found, key=lambda pair: pair[0].tg_phi)
    table = charge.decision.power_factor_table
    assert table is not None
    priced = any(charge.price for _, charge in found)
    kvar = max(kvar, ZERO).to_integral_value(ROUND_CEILING)
    yield Finding("power_factor", band.tg_phi, table.free_up_to, None, cost, priced, projected, plain(kvar))


def _reactive(month: Sequence[Subperiod]) -> Iterator[Finding]:
    for code in REACTIVE_CODES:
        found = list(reactive_charges(month, code))
        if found and (cost := cost_of(charge for _, charge in found)):
            yield Finding(code, plain(sum((kvarh for kvarh, _ in found), ZERO)), ZERO, None, cost)

"""What other points mean for a point's bill: its main feeder, and the traction points that share its RK."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from gridbill.contracts.reservation import ZERO, agreed_rk_kw, reservation_of
from gridbill.contracts.row_days import days_from, spans
from gridbill.contracts.terms import Terms
from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.contract import Contract
from gridbill.tariffs.catalog import Catalog, Decision


@dataclass(frozen=True, slots=True)
class Peer:
    point: str
    contracts: Sequence[Contract]
    imports: Sequence[int | None]  # millionths of a kWh in each slot of the month


@dataclass(frozen=True, slots=True)
class Links:
    # An additional feeder pays the full price on the days that are in neither of these.
    reduced_days: tuple[date, ...] = ()
    simultaneous_days: tuple[date, ...] = ()
    # The holder of a shared RK: the other points, their summed MRK, and the highest sum of one quarter-hour.
    sharing_points: tuple[str, ...] = ()
    sharing_mrk_kw: Decimal = ZERO
    shared_peak_micro: int = 0
    shared_peak_quarter: int = 0


NO_LINKS = Links()


def links_for(terms: Terms, own_imports: Sequence[int | None], peers: Sequence[Peer], catalog: Catalog) -> Links:
    """`peers` are the point named by `backup_of`, and every point that has ever named this one in `shares_rk_of`.

    If the point that this one names in `shares_rk_of` is among them, it must hold an RK on every day.
    """
    if holder := next((peer for peer in peers if peer.point == terms.contract.shares_rk_of), None):
        _require_shared_rk(terms, holder)
    main = next((peer for peer in peers if peer.point == terms.contract.backup_of), None)
    reduced, simultaneous = _feeder_days(terms, own_imports, main, catalog) if main else ((), ())
    shared = _shared(terms, own_imports, peers) if terms.rate.shared_rk else NO_LINKS
    return replace(shared, reduced_days=reduced, simultaneous_days=simultaneous)


def _require_shared_rk(terms: Terms, holder: Peer) -> None:
    """Otherwise nobody would pay for this point's capacity."""
    unheld = set(days_from(terms.first_day, terms.last_day))
    for row, first_day, last_day in spans(holder.contracts, terms.first_day, terms.last_day):
        if row.operator == terms.contract.operator and row.rate == terms.contract.rate and not row.shares_rk_of:
            unheld -= set(days_from(first_day, last_day))
    if unheld:
        raise Unbillable("contract", f"shares_rk_of: point {holder.point} holds no RK to share on {min(unheld)}")


def _feeder_days(
    terms: Terms, own_imports: Sequence[int | None], main: Peer, catalog: Catalog
) -> tuple[tuple[date, ...], tuple[date, ...]]:
    reduced: list[date] = []
    simultaneous: list[date] = []
    if (rule := terms.rate.feeder) is None:
        return (), ()
    for row, row_first, row_last in spans(main.contracts, terms.first_day, terms.last_day):
        for first_day, last_day, decision in catalog.periods(row.operator, row_first, row_last):
            # Two feeders that name each other have designated no standard one.
            if decision is None or row.backup_of:
                continue
            if rule.full_price_clause and (terms.reservation.rk_kw or ZERO) > _rk_kw(row, decision):
                continue
            for day in days_from(first_day, last_day):
                both = rule.simultaneous_clause and _both_drew(terms, day, own_imports, main.imports)
                (simultaneous if both else reduced).append(day)
    return tuple(reduced), tuple(simultaneous)


def _rk_kw(row: Contract, decision: Decision) -> Decimal:
    """On low voltage, a row with no RK has its breaker's."""
    agreed, rate = agreed_rk_kw(row, row.phases), decision.rates.get(row.rate)
    return agreed or (reservation_of(row, rate, decision).rk_kw if rate else None) or ZERO


def _both_drew(terms: Terms, day: date, own: Sequence[int | None], main: Sequence[int | None]) -> bool:
    def drawing(slot: int) -> tuple[bool, bool]:
        return (bool(own[slot]), bool(main[slot])) if 0 <= slot < len(own) else (False, False)

    def is_switch_over(slot: int) -> bool:
        return {drawing(slot - 1), drawing(slot + 1)} == {(True, False), (False, True)}

    spared = terms.decision.readings.switch_over == "free"
    slots = terms.month.slots_of(day, day)
    return any(own[slot] and main[slot] and not (spared and is_switch_over(slot)) for slot in slots)


def _shared(terms: Terms, own_imports: Sequence[int | None], peers: Sequence[Peer]) -> Links:
    sums = {slot: own_imports[slot] or 0 for slot in terms.slots}
    mrk_kw: dict[str, Decimal] = {}
    for peer in peers:
        for row, first_day, last_day in spans(peer.contracts, terms.first_day, terms.last_day):
            if row.shares_rk_of == terms.contract.point:
                mrk_kw[peer.point] = row.mrk_kw or ZERO
                for slot in terms.month.slots_of(first_day, last_day):
                    sums[slot] += peer.imports[slot] or 0
    links = Links(sharing_points=tuple(sorted(mrk_kw)), sharing_mrk_kw=sum(mrk_kw.values(), ZERO))
    judged = [slot for slot in terms.slots if sums[slot] and not terms.waives("rk_overrun", terms.zones[slot])]
    if not (mrk_kw and judged):
        return links
    peak_slot = max(judged, key=sums.__getitem__)
    return replace(links, shared_peak_micro=sums[peak_slot], shared_peak_quarter=terms.month.first_quarter + peak_slot)

"""What other points mean for a point's bill: its main feeder, and the traction points that share its RK."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from gridbill.contracts.reservation import ZERO, agreed_rk_kw
from gridbill.contracts.row_days import days_from, spans
from gridbill.contracts.terms import Terms
from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.contract import Contract
from gridbill.tariffs.catalog import Catalog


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
    # The holder of a shared RK: the other points, and the highest sum of one quarter-hour.
    sharing_points: tuple[str, ...] = ()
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
    points, peak_micro, peak_quarter = _shared_peak(terms, own_imports, peers) if terms.rate.shared_rk else ((), 0, 0)
    return Links(reduced, simultaneous, points, peak_micro, peak_quarter)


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
    for row, first_day, last_day in spans(main.contracts, terms.first_day, terms.last_day):
        # Two feeders that name each other have designated no standard one.
        if row.backup_of or (terms.reservation.rk_kw or ZERO) > (agreed_rk_kw(row, row.phases) or ZERO):
            continue
        for day in days_from(first_day, last_day):
            if catalog.in_force(row.operator, day):
                both = any(own_imports[slot] and main.imports[slot] for slot in terms.month.slots_of(day, day))
                (simultaneous if both else reduced).append(day)
    return tuple(reduced), tuple(simultaneous)


def _shared_peak(
    terms: Terms, own_imports: Sequence[int | None], peers: Sequence[Peer]
) -> tuple[tuple[str, ...], int, int]:
    sums = {slot: own_imports[slot] or 0 for slot in terms.slots}
    points = set()
    for peer in peers:
        for row, first_day, last_day in spans(peer.contracts, terms.first_day, terms.last_day):
            if row.shares_rk_of == terms.contract.point:
                points.add(peer.point)
                for slot in terms.month.slots_of(first_day, last_day):
                    sums[slot] += peer.imports[slot] or 0
    judged = [slot for slot in terms.slots if sums[slot] and not terms.waives("rk_overrun", terms.zones[slot])]
    if not (points and judged):
        return tuple(sorted(points)), 0, 0
    peak_slot = max(judged, key=sums.__getitem__)
    return tuple(sorted(points)), sums[peak_slot], terms.month.first_quarter + peak_slot

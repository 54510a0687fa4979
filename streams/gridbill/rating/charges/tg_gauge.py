"""`judged_bands` in floats, for the stream: a month's tg φ so far, and how much more may come before it matters."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple

from gridbill.contracts.terms import Terms
from gridbill.contracts.zones import band_of
from gridbill.metering.cells import MICRO
from gridbill.metering.totals import Totals
from gridbill.rating.charges.tg_phi import idle_below_kwh, judged_together
from gridbill.tariffs.power_factor import MAX_BANDS, ByTimeBand

# A hair under each threshold: float error must never hide a band that exact arithmetic judges.
_SLACK = 1 - 1e-12
# A leeway stops short of its bound, for the same reason.
_CAUTION = 0.99
_Metered = Sequence[Mapping[int, Totals]]  # by zone, for each of the terms


class Leeway(NamedTuple):
    import_micro: float = inf
    inductive_micro: float = inf
    quarter_hours: float = inf


class _Group:
    """Terms that share a tg φ. Without time bands, all their energy is in the first band."""

    __slots__ = ("bands", "idle_below", "least", "least_share", "parts")

    def __init__(self, terms: Sequence[Terms], positions: list[int]) -> None:
        last = terms[positions[-1]]
        self.idle_below = float(idle_below_kwh(last) * MICRO) * _SLACK
        self.least = self.least_share = 0.0
        if isinstance(rule := last.rate.power_factor, ByTimeBand):
            self.least = float(rule.min_band_kwh * MICRO) * _SLACK
            self.least_share = float(rule.min_band_percent / 100) * _SLACK
        self.parts = [
            (position, float(each.loss_factor), float(each.no_load_kvarh * MICRO), _waived_zones(each))
            for position in positions
            for each in [terms[position]]
        ]
        self.bands = tuple({band_of(zone) for position in positions for zone in set(terms[position].zones)})

    def energies(self, metered: _Metered) -> tuple[float, list[tuple[float, float, float]]]:
        """All that was drawn; and each band's active and reactive energy, with what it lacks to be judged."""
        drawn, active, reactive = 0.0, [0.0] * MAX_BANDS, [0.0] * MAX_BANDS
        for position, factor, no_load, waived in self.parts:
            for zone, totals in metered[position].items():
                energy = totals.import_micro * factor
                drawn += energy
                if zone not in waived:
                    band = band_of(zone)
                    active[band] += energy
                    reactive[band] += totals.inductive_micro + no_load * totals.quarter_hours
        least, idle = max(self.least, drawn * self.least_share), self.idle_below - drawn
        return drawn, [(active[band], reactive[band], max(least - active[band], idle)) for band in self.bands]


class TgGauge:
    """For one customer's terms in a month."""

    __slots__ = ("_factor", "_groups", "_no_load")

    def __init__(self, terms: Sequence[Terms]) -> None:
        self._groups = [_Group(terms, positions) for positions in judged_together(terms)]
        self._factor = max((part[1] for group in self._groups for part in group.parts), default=1.0)
        self._no_load = max((part[2] for group in self._groups for part in group.parts), default=0.0)

    def __call__(self, metered: _Metered) -> float:
        """The worst tg φ, not rounded; or 0.0 while none is judged."""
        bands = (band for group in self._groups for band in group.energies(metered)[1])
        return max((reactive / active for active, reactive, lacks in bands if active and lacks <= 0), default=0.0)

    def leeway(self, metered: _Metered, low: float, high: float) -> Leeway | None:
        """What may be added, to any zones, with the gauge sure to stay between these. None if it is not there now."""
        more_active = more_reactive = inf
        above_low_for = inf if low < 0 else -1.0  # active energy
        for group in self._groups:
            drawn, bands = group.energies(metered)
            for active, reactive, lacks in bands:
                if active and reactive / active < high:
                    more_reactive = min(more_reactive, high * active - reactive)
                elif active and lacks <= 0:
                    return None
                else:
                    more_active = min(more_active, max(lacks, 0.0))
                if low > 0 and active and lacks <= 0 and reactive / active > low:
                    judged_for = active / group.least_share - drawn if group.least_share else inf
                    above_low_for = max(above_low_for, 0.0, min(reactive / low - active, judged_for))
        if above_low_for < 0:
            return None
        import_micro = _CAUTION * min(more_active, above_low_for) / self._factor
        if self._no_load:
            return Leeway(import_micro, _CAUTION * more_reactive / 2, more_reactive / 2 / self._no_load)
        return Leeway(import_micro, _CAUTION * more_reactive)


def _waived_zones(terms: Terms) -> frozenset[int]:
    if len(terms.waiver_sets) == 1:
        return frozenset()
    # A meter's own band may flip the lowest bit of a planned zone.
    return frozenset(zone ^ flip for zone in set(terms.zones) for flip in (0, 1) if terms.waives("power_factor", zone))

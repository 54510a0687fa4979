"""One point's month while readings arrive: running totals, and the thresholds that say when to look closer."""

from collections.abc import Sequence

from gridbill.billing.state.coverage import UNCOVERED, Coverage, RowSpans
from gridbill.billing.state.watch import Watch
from gridbill.messages.policy import Policy
from gridbill.metering.calendar import Month
from gridbill.metering.cells import Cell, spread_channels
from gridbill.metering.month import Shelf
from gridbill.metering.totals import Totals, uniform_totals, zone_of
from gridbill.stored.state import MonthState

# What `take` did with a reading.
UNCHANGED, STORED, TRIPPED, NEARED, REVISED = range(5)


class LiveMonth:
    __slots__ = ("coverage", "month", "state", "watches")
    coverage: Coverage
    watches: list[Watch]

    def __init__(self, month: Month, state: MonthState) -> None:
        self.month = month
        self.state = state

    @property
    def missing(self) -> int:
        """Quarter-hours still owed. An implausible reading has come, though it is not counted."""
        return self.coverage.owed - sum(watch.received for watch in self.watches) - len(self.state.implausible)

    @property
    def waiting(self) -> bool:
        return not self.coverage.covered and self.state.closure is None

    @property
    def can_rest(self) -> bool:
        """Closed, with nothing left to do."""
        state = self.state
        return bool(state.closure) and not (state.pending or state.held or state.drafted)

    def follow(self, coverage: Coverage, rows: RowSpans, shelf: Shelf, policy: Policy) -> None:
        self.coverage = coverage
        if self.state.coverage_mark != coverage.mark:
            self.state.coverage_mark = coverage.mark
            self.state.totals = [{} for _ in coverage.terms]
            self.watches = []
            self._recount(shelf)
        self.watches = [Watch(account, rows[account.row][0], self.state, policy) for account in coverage.accounts]

    def take(self, shelf: Shelf, quarter: int, slot: int, cell: Cell) -> int:
        """The path of every reading: keep it short."""
        state = self.state
        old, new = state.put(shelf, slot, cell)
        if old is not None:
            return UNCHANGED if old == new else self._revise(shelf, slot, old, new)
        state.cells += 1
        part = self.coverage.part_of_slot[slot]
        if part == UNCOVERED:
            return STORED
        zones, ceiling, account = self.coverage.parts[part]
        drawn, fed, inductive, capacitive, marks = cell
        if (
            (drawn and drawn > ceiling)
            or (inductive and inductive > ceiling)
            or (fed and fed > ceiling)
            or (capacitive and capacitive > ceiling)
        ):
            self._count(slot, cell)
            self.watches[account].recount()
            return TRIPPED
        zone = zones[slot] if marks is None else zone_of(cell, zones[slot])
        totals = state.totals[part].get(zone)
        if totals is None:
            totals = state.totals[part][zone] = Totals()
        totals.add(quarter, cell)

        watch = self.watches[account]
        outcome = STORED
        if drawn is not None or fed is not None:
            watch.received += 1
        if drawn:
            watch.import_left -= drawn
            if totals.peak_quarter == quarter and drawn > watch.thresholds.import_micro:
                outcome = TRIPPED
            elif drawn > watch.thresholds.near_micro and quarter >= watch.thresholds.near_from:
                outcome = NEARED
        if fed and totals.export_peak_quarter == quarter and fed > watch.thresholds.export_micro:
            outcome = TRIPPED
        if inductive:
            watch.inductive_left -= inductive
        if capacitive:
            watch.capacitive_left -= capacitive
        if (
            watch.received > watch.calm_until
            or watch.import_left < 0.0
            or watch.inductive_left < 0.0
            or watch.capacitive_left < 0.0
        ):
            return TRIPPED if outcome == TRIPPED or watch.is_tripped() else outcome
        return outcome

    def run_length(self, quarter: int, most: int) -> int:
        """How many quarter-hours from this one on share its contract row and zone. 0 unless it is the next to come."""
        slot = quarter - self.month.first_quarter
        if slot != self.state.next_slot or (part := self.coverage.part_of_slot[slot]) == UNCOVERED:
            return 0
        zones = self.coverage.parts[part][0][slot : min(slot + most, self.coverage.terms[part].slots.stop)]
        return len(zones) - len(zones.lstrip(zones[:1]))

    def take_run(self, shelf: Shelf, cells: Sequence[Cell]) -> bool:
        """The next cells at once, no more than `run_length`; or none, unless `take` would merely have stored each."""
        state, slot = self.state, self.state.next_slot
        part = self.coverage.part_of_slot[slot]
        zones, ceiling, account = self.coverage.parts[part]
        run = uniform_totals(cells, self.month.first_quarter, range(slot, slot + len(cells)))
        if run is None or run.peak_micro > ceiling or run.export_peak_micro > ceiling:
            return False
        if run.inductive_micro + run.capacitive_micro > ceiling and any(
            (cell[2] or 0) > ceiling or (cell[3] or 0) > ceiling for cell in cells
        ):
            return False
        watch, last_quarter = self.watches[account], self.month.first_quarter + slot + len(cells) - 1
        may_warn = run.peak_micro > watch.thresholds.near_micro and last_quarter >= watch.thresholds.near_from
        if may_warn or not watch.take_if_calm(run):
            return False
        if (totals := state.totals[part].setdefault(zone_of(cells[0], zones[slot]), run)) is not run:
            totals.absorb(run)
        state.append(shelf, cells)
        state.cells += len(cells)
        return True

    def _revise(self, shelf: Shelf, slot: int, old: Cell, new: Cell) -> int:
        part = self.coverage.part_of_slot[slot]
        if part == UNCOVERED:
            return STORED
        zones, _, account = self.coverage.parts[part]
        quarter, old_zone = self.month.first_quarter + slot, zone_of(old, zones[slot])
        lost_peak = False
        if self.state.implausible.pop(slot, None) is None:
            totals = self.state.totals[part][old_zone]
            totals.remove(old)
            lost_peak = quarter in (totals.peak_quarter, totals.export_peak_quarter)
        self._count(slot, new)
        if lost_peak and (
            slot in self.state.implausible
            or zone_of(new, zones[slot]) != old_zone
            or (new[0] or 0) < (old[0] or 0)
            or (new[1] or 0) < (old[1] or 0)
            or spread_channels(new)
        ):
            self._recount(shelf)
        self.watches[account].recount()
        return REVISED

    def _count(self, slot: int, cell: Cell) -> None:
        part = self.coverage.part_of_slot[slot]
        zones, ceiling, _ = self.coverage.parts[part]
        if (largest := max(value or 0 for value in cell[:4])) > max(ceiling, self.state.accepted_micro):
            self.state.implausible[slot] = largest
        else:
            totals = self.state.totals[part].setdefault(zone_of(cell, zones[slot]), Totals())
            totals.add(self.month.first_quarter + slot, cell)

    def _recount(self, shelf: Shelf) -> None:
        self.state.implausible.clear()
        for zones in self.state.totals:
            zones.clear()
        if self.state.cells and self.coverage.terms:
            for slot, cell in enumerate(self.state.series(shelf)):
                if cell is not None and self.coverage.part_of_slot[slot] != UNCOVERED:
                    self._count(slot, cell)

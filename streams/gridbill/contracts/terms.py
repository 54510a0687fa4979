"""Cuts a point's month into parts with one contract row and one decision each."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gridbill.contracts.applicable import applicable
from gridbill.contracts.reservation import Reservation
from gridbill.contracts.row_days import changes_capacity, days_from, spans
from gridbill.contracts.unbillable import Unbillable as Unbillable
from gridbill.contracts.zones import waiver_set_of, zones_of
from gridbill.messages.contract import Contract
from gridbill.metering.calendar import DAY, Month
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.decision import Decision
from gridbill.tariffs.power_factor import ByTimeBand
from gridbill.tariffs.rate import Rate
from gridbill.tariffs.regimes import Trial, WaiverKind


@dataclass(frozen=True, slots=True)
class Terms:
    """One contract row under one decision, within one month."""

    contract: Contract
    decision: Decision
    month: Month
    first_day: date
    last_day: date
    slots: range
    zones: bytes  # one for every slot of the month
    rate: Rate
    reservation: Reservation
    exempt: frozenset[str]  # line codes that are not paid on any day
    loss_factor: Decimal
    no_load_kvarh: Decimal  # of one quarter-hour
    waiver_sets: tuple[frozenset[str], ...]

    @property
    def metered(self) -> bool:
        return self.rate.use != "unmetered"

    @property
    def yearly(self) -> bool:
        return self.contract.metering == "C"

    @property
    def pays_levies(self) -> bool:
        """They fall on what a final customer draws."""
        return self.rate.distribution is not None and not self.contract.supplied_operator

    @property
    def trial(self) -> Trial | None:
        """The rule by which the billed RK follows the peak, while it does."""
        rule = self.rate.trial
        return rule if self.contract.trial and rule and rule.bills == "peak" else None

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1

    @property
    def quarters(self) -> range:
        return range(self.month.first_quarter + self.slots.start, self.month.first_quarter + self.slots.stop)

    def waivers_in(self, zone: int) -> list[WaiverKind]:
        kinds = self.decision.waivers
        return [kinds[kind] for kind in sorted(self.waiver_sets[waiver_set_of(zone)]) if kind in kinds]

    def waives(self, code: str, zone: int) -> bool:
        return waiver_set_of(zone) > 0 and any(code in waiver.forgives for waiver in self.waivers_in(zone))

    def waived_days(self, code: str) -> set[date]:
        """The days on which a waiver forgives a charge that is counted in days."""
        kinds = self.decision.waivers
        return {
            day
            for waiver in self.contract.waivers
            if waiver.kind in kinds and code in kinds[waiver.kind].forgives
            for day in days_from(max(waiver.first_day, self.first_day), min(waiver.last_day, self.last_day))
        }


def terms_in(month: Month, contracts: Sequence[Contract], catalog: Catalog) -> list[Terms]:
    """In order of days; empty if no row covers the month. `contracts` are one point's rows, sorted by first day."""
    found: list[Terms] = []
    for row, row_first, row_last in spans(contracts, month.first_day, month.last_day):
        for first_day, last_day, decision in catalog.periods(row.operator, row_first, row_last):
            if decision is None:
                raise Unbillable("no_decision", f"no price decision of {row.operator} is in force on {first_day}")
            terms = _terms(row, decision, month, first_day, last_day)
            if found:
                _refuse_mid_month_change(found[-1], terms)
            found.append(terms)
    return found


def _terms(row: Contract, decision: Decision, month: Month, first_day: date, last_day: date) -> Terms:
    rules = applicable(row, decision)
    bands = rules.rate.power_factor.bands if isinstance(rules.rate.power_factor, ByTimeBand) else ()
    waivers = tuple(
        waiver for waiver in row.waivers if waiver.first_day <= month.last_day and waiver.last_day >= month.first_day
    )
    zones, waiver_sets = zones_of(month, row.nt_hours, bands, waivers)
    slots = month.slots_of(first_day, last_day)
    no_load = rules.no_load_kvarh
    if no_load:
        no_load = no_load * ((last_day - first_day).days + 1) / (month.days * len(slots))
    return Terms(
        contract=row,
        decision=decision,
        month=month,
        first_day=first_day,
        last_day=last_day,
        slots=slots,
        zones=zones,
        rate=rules.rate,
        reservation=rules.reservation,
        exempt=rules.exempt,
        loss_factor=rules.loss_factor,
        no_load_kvarh=no_load,
        waiver_sets=waiver_sets,
    )


def _refuse_mid_month_change(earlier: Terms, later: Terms) -> None:
    """Admission keeps such rows out, unless they came before their decision or one of two is being replaced."""
    rule = later.rate.changes.mid_month
    goes_on = earlier.contract.customer == later.contract.customer and earlier.last_day + DAY == later.first_day
    if rule and goes_on and earlier.rate.changes.mid_month and changes_capacity(earlier.contract, later.contract):
        raise Unbillable("contract", f"RK or MRK changes on {later.first_day}, inside a month ({rule.clause})")

"""A point's month as bills: one for each customer whose billing period ends in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gridbill.decimals import plain
from gridbill.messages.contract import Contract
from gridbill.messages.invoice import Line, Note
from gridbill.rating.charges.billed_rk import billed_rk
from gridbill.rating.charges.capacity import capacity_items
from gridbill.rating.charges.charge import Charge
from gridbill.rating.charges.energy import energy_charges, levy_charges
from gridbill.rating.charges.fixed import fixed_items
from gridbill.rating.charges.monthly import prorated
from gridbill.rating.charges.overruns import overruns
from gridbill.rating.charges.power_factor import surcharges
from gridbill.rating.charges.reactive import REACTIVE_CODES, reactive_charges
from gridbill.rating.charges.trial_rk import trial_rk
from gridbill.rating.lines import lines_of
from gridbill.rating.notes import notes_on
from gridbill.rating.past import Past
from gridbill.rating.periods import due_subperiods
from gridbill.rating.subperiod import History, Subperiod, by_month
from gridbill.rating.year_end.true_ups import true_ups
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.taxes import Taxes


@dataclass(frozen=True, slots=True)
class Bill:
    customer: str
    first_day: date
    last_day: date
    subperiods: tuple[Subperiod, ...]
    lines: tuple[Line, ...]
    notes: tuple[Note, ...]
    rk_kw: Decimal | None
    mrk_kw: Decimal | None


def rate_month(
    subperiods: Sequence[Subperiod],
    history: History,
    contracts: Sequence[Contract],
    taxes: Taxes,
    not_before: date = date.min,
) -> list[Bill]:
    """`subperiods` are one point's in one month, in order of days, and `contracts` all of its rows, sorted.

    A yearly bill leaves out the months before `not_before`.
    """
    by_customer: dict[str, list[Subperiod]] = {}
    for subperiod in subperiods:
        by_customer.setdefault(subperiod.terms.contract.customer, []).append(subperiod)
    bills = []
    for month in by_customer.values():
        past = Past(month, history, contracts)
        if due := due_subperiods(month, past, not_before):
            bills.append(_bill(due, past, taxes))
    return bills


def looks_back(contracts: Sequence[Contract], catalog: Catalog) -> bool:
    """Whether any month of this point may depend on an earlier one."""
    for row in contracts:
        if row.trial or row.seasonal or row.metering == "C":
            return True
        for decision in catalog.decisions:
            rate = decision.rates.get(row.rate) if decision.operator == row.operator else None
            if rate and (rate.utilisation or (rate.seasonal and rate.seasonal.season == "busiest_months")):
                return True
    return False


def _bill(due: Sequence[Subperiod], past: Past, taxes: Taxes) -> Bill:
    *earlier, now = by_month(due)
    trial = trial_rk(now, past)
    monthly = [*fixed_items(due), *(item for month in earlier for item in capacity_items(month))]
    monthly += capacity_items(now, trial)
    charges = [*prorated(monthly), *energy_charges(due), *_penalties(now), *levy_charges(due, taxes)]
    notes = notes_on(due, charges, past.contracts, unknown_trial_months=past.incomplete)
    for outcome in true_ups(now, past):
        if isinstance(outcome, Note):
            notes.append(outcome)
        else:
            charges.append(outcome)
    last = due[-1].terms
    measured_rk = trial or (billed_rk(now[-1], now) if now[-1].traction else None)
    rk_kw, mrk_kw = measured_rk.kw if measured_rk else last.reservation.rk_kw, last.reservation.mrk_kw
    return Bill(
        customer=past.customer,
        first_day=due[0].terms.first_day,
        last_day=last.last_day,
        subperiods=tuple(due),
        lines=lines_of(charges, taxes, last.last_day),
        notes=tuple(notes),
        rk_kw=None if rk_kw is None else plain(rk_kw, 3),
        mrk_kw=None if mrk_kw is None else plain(mrk_kw, 3),
    )


def _penalties(month: Sequence[Subperiod]) -> Iterator[Charge]:
    yield from (charge for _, charge in overruns(month))
    yield from (charge for _, charge in surcharges(month))
    for code in REACTIVE_CODES:
        yield from (charge for _, charge in reactive_charges(month, code))

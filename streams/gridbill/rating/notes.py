"""What the reader of a bill must know and no line shows."""

from collections.abc import Collection, Sequence

from gridbill.contracts.change_rules import outrun_trial
from gridbill.contracts.reservation import ZERO
from gridbill.messages.contract import Contract
from gridbill.messages.invoice import Note
from gridbill.metering.calendar import Month
from gridbill.rating.subperiod import Subperiod
from gridbill.wording.phrases import Wording

_WAIVER = Wording(
    "Waiver {kind} ({clause}) applies from {first_day} to {last_day}.",
    "Úľava {kind} ({clause}) platí od {first_day} do {last_day}.",
)
_UNPRICED_IMPORT = Wording(
    "{kwh} kWh were drawn on a rate with no price for energy, and are not billed.",
    "Odber {kwh} kWh v sadzbe bez ceny za elektrinu nie je fakturovaný.",
)
_SHARED_RK = Wording(
    "RK is shared with point {point}, and billed there.", "RK je spoločná s miestom {point} a fakturuje sa tam."
)
_TRIAL_HISTORY = Wording(
    "The trial RK may be too low, because these months are not fully known: {months}.",
    "RK v skúšobnej prevádzke môže byť nižšia, pretože tieto mesiace nie sú úplné: {months}.",
)
_TRIAL_LENGTH = Wording(
    "Trial operation has lasted more than {months} months, which needs an agreed extension ({clause}).",
    "Skúšobná prevádzka trvá dlhšie ako {months} mes., čo vyžaduje dohodnuté predĺženie ({clause}).",
)


def notes_on(
    due: Sequence[Subperiod], contracts: Sequence[Contract], *, unknown_trial_months: Collection[Month]
) -> list[Note]:
    notes = []
    for terms in (subperiod.terms for subperiod in due):
        for waiver in terms.contract.waivers:
            if waiver.first_day <= terms.last_day and waiver.last_day >= terms.first_day:
                clause = terms.decision.waivers[waiver.kind].clause
                phrase = _WAIVER(kind=waiver.kind, clause=clause, first_day=waiver.first_day, last_day=waiver.last_day)
                notes.append(phrase.note("waiver"))
        if terms.contract.shares_rk_of:
            notes.append(_SHARED_RK(point=terms.contract.shares_rk_of).note("shared_rk"))
        if granted := outrun_trial(terms.contract, contracts, terms.rate, terms.last_day):
            notes.append(_TRIAL_LENGTH(months=granted.months, clause=granted.clause).note("trial_length"))
    if kwh := sum((subperiod.import_kwh for subperiod in due if subperiod.terms.rate.distribution is None), ZERO):
        notes.append(_UNPRICED_IMPORT(kwh=kwh).note("unpriced_import"))
    if unknown_trial_months:
        months = ", ".join(month.name for month in sorted(unknown_trial_months))
        notes.append(_TRIAL_HISTORY(months=months).note("trial_history"))
    return list(dict.fromkeys(notes))

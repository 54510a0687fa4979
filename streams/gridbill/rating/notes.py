"""What the reader of a bill must know and no line shows."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from gridbill.contracts.change_rules import outrun_trial
from gridbill.contracts.low_rk import broken_low_rk_limit
from gridbill.contracts.reservation import ZERO
from gridbill.contracts.terms import Terms
from gridbill.messages.contract import Contract
from gridbill.messages.invoice import Note
from gridbill.metering.calendar import DAY, Month, start_of
from gridbill.rating.charges.charge import Charge
from gridbill.rating.lines import TITLES
from gridbill.rating.periods import yearly_period
from gridbill.rating.subperiod import Subperiod, unread_edges
from gridbill.wording.phrases import Wording

_WAIVER = Wording(
    "The waiver for {kind} ({clause}) applies from {first_day} to {last_day}.",
    "Úľava z dôvodu „{kind}“ ({clause}) platí od {first_day} do {last_day}.",
)
# A kind that a user's decision file adds is printed as it is named there.
_WAIVER_KINDS = {
    "agreed_power_factor": Wording("an agreed power factor", "dohodnutý účinník"),
    "ancillary_services": Wording("ancillary services", "podporné služby"),
    "compensation_fault": Wording("a fault in the compensation", "porucha kompenzácie"),
    "compensation_repair": Wording("a repair of the compensation", "oprava kompenzácie"),
    "compensation_trial": Wording("setting up the compensation", "nastavenie kompenzácie"),
    "emergency": Wording("an emergency", "mimoriadna udalosť"),
    "exempt_producer": Wording("an exempt producer", "oslobodený výrobca"),
    "flood_protection": Wording("flood protection", "protipovodňová ochrana"),
    "reconstruction": Wording("reconstruction", "rekonštrukcia"),
    "traction_force_majeure": Wording("force majeure in traction", "vyššia moc v trakcii"),
}
_UNPRICED_IMPORT = Wording(
    "{kwh} kWh were drawn on a rate with no price for energy, and are not billed.",
    "Odber {kwh} kWh v sadzbe bez ceny za elektrinu nie je fakturovaný.",
)
_SHARED_RK = Wording(
    "RK is shared with point {point}, and billed there.", "RK je spoločná s miestom {point} a fakturuje sa tam."
)
_IGNORED_RK = Wording(
    "Traction points order no RK, so the contract's RK of {kw} kW is not used ({clause}).",
    "Trakčné miesta si RK neobjednávajú, preto sa zmluvná RK {kw} kW nepoužíva ({clause}).",
)
_TRIAL_HISTORY = Wording(
    "The trial RK may be too low, because these months are not fully known: {months}.",
    "RK v skúšobnej prevádzke môže byť nižšia, pretože tieto mesiace nie sú úplné: {months}.",
)
_TRIAL_LENGTH = Wording(
    "Trial operation has lasted more than {months} months, which needs an agreed extension ({clause}).",
    "Skúšobná prevádzka trvá dlhšie ako {months} mes., čo vyžaduje dohodnuté predĺženie ({clause}).",
)
_NO_READING = Wording(
    "The meter was not read at the start of {day}, so the energy before and after that is an estimate: "
    "what lies between two readings is shared evenly over time.",
    "Meradlo nebolo odčítané k začiatku dňa {day}, preto je spotreba pred ním a po ňom odhadom: "
    "rozdiel dvoch odpočtov je rozdelený rovnomerne v čase.",
)
_BEFORE_DECISION = Wording(
    "The days from {first_day} to {last_day} are not on this bill, as no price decision is known for them.",
    "Dni od {first_day} do {last_day} nie sú v tomto vyúčtovaní, pretože pre ne nie je známe cenové rozhodnutie.",
)
_MAYBE_VULNERABLE = Wording(
    "This point draws at a pace of {pace} kWh a year. A business that drew at most {limit} kWh at all its points "
    "last year is a vulnerable customer by law, and does not owe: {charges} ({clause}).",
    "Odber tohto miesta zodpovedá {pace} kWh za rok. Odberateľ, ktorý vlani vo všetkých svojich miestach odobral "
    "najviac {limit} kWh, je zo zákona zraniteľný a neplatí: {charges} ({clause}).",
)
_SEASONAL_MINIMUM = Wording(
    "RK was under the ordinary minimum for more than the {months} months of {year} that seasonal use allows "
    "({clause}). The decision sets no price for this.",
    "RK bola v roku {year} pod bežným minimom dlhšie ako {months} mes., ktoré pripúšťa sezónny odber ({clause}). "
    "Rozhodnutie za to neurčuje cenu.",
)


def notes_on(
    due: Sequence[Subperiod],
    charges: Sequence[Charge],
    contracts: Sequence[Contract],
    *,
    unknown_trial_months: Collection[Month],
) -> list[Note]:
    notes = []
    for terms in (subperiod.terms for subperiod in due):
        for waiver in terms.contract.waivers:
            if waiver.first_day <= terms.last_day and waiver.last_day >= terms.first_day:
                clause = terms.decision.waivers[waiver.kind].clause
                kind = _WAIVER_KINDS[waiver.kind]() if waiver.kind in _WAIVER_KINDS else waiver.kind
                phrase = _WAIVER(kind=kind, clause=clause, first_day=waiver.first_day, last_day=waiver.last_day)
                notes.append(phrase.note("waiver"))
        if terms.contract.shares_rk_of:
            notes.append(_SHARED_RK(point=terms.contract.shares_rk_of).note("shared_rk"))
        if granted := outrun_trial(terms.contract, contracts, terms.rate, terms.last_day):
            notes.append(_TRIAL_LENGTH(months=granted.months, clause=granted.clause).note("trial_length"))
    # A row that shows itself to be in a group was warned of when it came, and its RK is already gone.
    if (traction := due[-1].traction) and (kw := due[-1].terms.reservation.rk_kw):
        notes.append(_IGNORED_RK(kw=kw, clause=traction.clause).note("ignored_rk"))
    if kwh := sum((subperiod.import_kwh for subperiod in due if subperiod.terms.rate.distribution is None), ZERO):
        notes.append(_UNPRICED_IMPORT(kwh=kwh).note("unpriced_import"))
    if unknown_trial_months:
        months = ", ".join(month.name for month in sorted(unknown_trial_months))
        notes.append(_TRIAL_HISTORY(months=months).note("trial_history"))
    notes += [*_on_yearly_days(due, contracts), *_on_vulnerability(due, charges), *_on_low_rk(due[-1].terms, contracts)]
    return list(dict.fromkeys(notes))


def _on_yearly_days(due: Sequence[Subperiod], contracts: Sequence[Contract]) -> Iterator[Note]:
    first = due[0].terms
    if first.yearly and (first_day := yearly_period(first, contracts)[0]) < first.first_day:
        yield _BEFORE_DECISION(first_day=first_day, last_day=first.first_day - DAY).note("before_decision")
    same_prices = groupby(due, lambda each: (each.terms.rate.distribution, each.terms.rate.losses))
    for quarter in sorted({edge for _, subperiods in same_prices for edge in unread_edges(subperiods)}):
        yield _NO_READING(day=start_of(quarter).date()).note("no_reading")


def _on_vulnerability(due: Sequence[Subperiod], charges: Sequence[Charge]) -> Iterator[Note]:
    """The limit is over all of a customer's points, with any operator, so only the contract can say that it holds."""
    terms = due[-1].terms
    rule = terms.decision.vulnerable
    if rule is None or terms.rate.level != "NN" or terms.rate.distribution is None or terms.contract.vulnerable:
        return
    codes = dict.fromkeys(charge.code for charge in charges if charge.code in rule.forgives and charge.amount)
    pace_kwh = sum((each.import_kwh for each in due), ZERO) * 365 / sum(each.terms.days for each in due)
    if codes and pace_kwh <= rule.business_kwh_a_year:
        titles, limit = tuple(TITLES[code]() for code in codes), rule.business_kwh_a_year
        phrase = _MAYBE_VULNERABLE(pace=round(pace_kwh), limit=limit, charges=titles, clause=rule.clause)
        yield phrase.note("maybe_vulnerable")


def _on_low_rk(terms: Terms, contracts: Sequence[Contract]) -> Iterator[Note]:
    year = terms.month.year
    if terms.month.number == 12 and (limit := broken_low_rk_limit(terms.contract, contracts, year, terms.decision)):
        yield _SEASONAL_MINIMUM(months=limit.at_most, year=year, clause=limit.clause).note("seasonal_minimum")

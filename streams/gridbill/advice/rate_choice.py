"""The cheapest low-voltage rate and main breaker."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, Decimal

from gridbill.advice.breakers import STANDARD_AMPERES, peak_amperes
from gridbill.advice.eligibility import open_conditions, ruled_out
from gridbill.advice.pricing import eur
from gridbill.advice.report import NoAdvice, RateChoice, RateOption
from gridbill.advice.tenure import Tenure
from gridbill.contracts.unbillable import Unbillable
from gridbill.decimals import denoised
from gridbill.tariffs.rate import Rate

# MRK is judged in whole kW, so the smallest breaker that carries the peak can still pay an overrun. The next cannot.
_SIZES_TRIED = 2


def rate_choice(tenure: Tenure) -> RateChoice:
    """Raises NoAdvice where there is no rate to choose."""
    terms = tenure.subperiods[-1].terms
    if any(subperiod.terms.rate.level != "NN" for subperiod in tenure.subperiods):
        raise NoAdvice("Rates and breakers are compared on low voltage only.")
    if terms.rate.use not in ("business", "household"):
        raise NoAdvice(f"Rate {terms.contract.rate} follows from the kind of connection ({terms.rate.use}).")
    peak_a, sizes, note = _breaker_sizes(tenure)
    options, notes = [], [note]
    for name, rate in terms.decision.rates.items():
        if rate.level != "NN" or rate.use != terms.rate.use:
            continue
        try:
            options.append(_cheapest_on(name, rate, sizes, tenure))
        except NoAdvice as reason:
            notes.append(f"{name} is left out: {reason}.")
    if not options:
        raise NoAdvice(" ".join(notes[1:]))
    options.sort(key=lambda option: (option.cost_eur, option.rate != terms.contract.rate))
    best = next((option for option in options if not option.conditions), None)
    if peak_a and eur(tenure.bills.values(), "mrk_overrun"):
        notes.append("The agreed MRK does not carry the peak: an option that keeps it goes on paying MRK overruns.")
    notes.append(f"Each option holds from {tenure.first_day}. The price of changing a breaker is not counted.")
    return RateChoice(best=best, options=tuple(options), peak_a=peak_a, notes=tuple(notes))


def _breaker_sizes(tenure: Tenure) -> tuple[Decimal | None, list[int], str]:
    """The peak in amperes, the sizes worth pricing, and a sentence on both."""
    totals = [each for subperiod in tenure.subperiods for each in subperiod.metered.values()]
    measured = any(each.quarter_hours > each.estimated_quarter_hours for each in totals)
    if not measured or any(subperiod.terms.yearly for subperiod in tenure.subperiods):
        return None, [], "The breaker stays as it is: type C metering and estimated readings show no peak."
    amperes = denoised(peak_amperes(tenure, tenure.subperiods[-1].terms.contract.phases))
    shown = amperes.quantize(Decimal("0.1"), ROUND_CEILING)
    if not (sizes := [size for size in STANDARD_AMPERES if size >= amperes][:_SIZES_TRIED]):
        return shown, [], f"The breaker stays as it is: no standard size carries {shown} A."
    note = (
        f"The breaker must carry {shown} A: the highest quarter-hour with its reactive power, or the agreed export. "
        "Starting currents and uneven phases do not show in that, so ask an electrician before fitting a smaller one."
    )
    return shown, sizes, note


def _cheapest_on(name: str, rate: Rate, sizes: list[int], tenure: Tenure) -> RateOption:
    if reason := ruled_out(rate, tenure):
        raise NoAdvice(reason)
    refusals: list[str] = []
    options = list(_options_on(name, rate, [None, *sizes], tenure, refusals))
    if not options:
        raise NoAdvice(refusals[0])
    return min(options, key=lambda option: option.cost_eur)


def _options_on(
    name: str, rate: Rate, sizes: list[int | None], tenure: Tenure, refusals: list[str]
) -> Iterator[RateOption]:
    agreed = tenure.subperiods[-1].terms.contract
    for size in sizes:
        fields: dict[str, object] = {"rate": name}
        if size:
            fields |= {"breaker_a": Decimal(size), "phases": agreed.phases, "mrk_kw": None, "rk_kw": None, "rk_a": None}
        rows = tenure.rewritten(dict.fromkeys(tenure.months, fields).__getitem__)
        verdict = tenure.objections(rows)
        if verdict.errors:
            refusals += verdict.errors
            continue
        try:
            cost = eur(tenure.billed_on(rows))
        except Unbillable as refusal:
            refusals.append(str(refusal))
            continue
        yield RateOption(
            contracts=tuple(rows),
            rate=name,
            breaker_a=size,
            phases=agreed.phases,
            cost_eur=cost,
            saving_eur=tenure.paid_eur - cost,
            conditions=() if name == agreed.rate else tuple(open_conditions(rate, tenure)),
            warnings=tuple(verdict.warnings),
        )

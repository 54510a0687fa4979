"""The RK plan: the optimum as contract rows, billed afresh, with what it assumes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gridbill.advice.pricing import eur
from gridbill.advice.report import HigherPeaks, NoAdvice, PlanMonth, Rk, RkPlan
from gridbill.advice.rk_choices import Choices, choices_in
from gridbill.advice.rk_optimum import cheapest_rk
from gridbill.advice.tenure import Fields, Tenure
from gridbill.messages import Contract
from gridbill.rating.bills import Bill
from gridbill.rating.subperiod import peak_over

HIGHER_PEAKS_PERCENT = 5


def rk_plan(tenure: Tenure, feeder_rows: Sequence[Sequence[Contract]]) -> RkPlan:
    """Raises NoAdvice where there is no RK to choose."""
    months = [choices_in(month, tenure, feeder_rows) for month in tenure.months]
    seasonal = [month for month in months if any(row.seasonal for row in month.rows)]
    if seasonal or all(month.kept_because for month in months if month.billed):
        reasons = dict.fromkeys(month.kept_because for month in seasonal or months if month.kept_because)
        raise NoAdvice(f"There is no RK plan: {'; '.join(reasons)}.")
    if (plan := cheapest_rk(tenure, months)) is None:
        raise NoAdvice("There is no RK plan: the change rules allow none that fits the MRK and the months that stay.")
    rows = tenure.rewritten(plan.__getitem__)
    verdict = tenure.objections(rows)
    if problems := verdict.errors + verdict.warnings:
        raise NoAdvice(f"There is no RK plan: the cheapest one found would need an exception ({problems[0]}).")

    bills = dict(zip(tenure.bills, tenure.billed_on(rows), strict=True))
    cost, stressed = eur(bills.values()), replace(tenure.pricer, peak_percent=100 + HIGHER_PEAKS_PERCENT)
    return RkPlan(
        contracts=tuple(rows),
        cost_eur=cost,
        saving_eur=tenure.paid_eur - cost,
        higher_peaks=HigherPeaks(
            percent=HIGHER_PEAKS_PERCENT,
            cost_eur=eur(tenure.billed_on(rows, stressed)),
            agreed_cost_eur=eur(tenure.billed_on(tenure.rows, stressed)),
        ),
        months=tuple(
            _plan_month(each, plan[each.month], tenure.bills.get(each.month), bills.get(each.month)) for each in months
        ),
        notes=tuple(dict.fromkeys(_notes(tenure, months, list(bills.values())))),
    )


def _plan_month(choices: Choices, fields: Fields, paid: Bill | None, advised: Bill | None) -> PlanMonth:
    typed = bool(choices.rate and choices.rate.capacity and choices.rate.capacity.per_mw)

    def rk_of(row: Contract) -> Rk:
        return Rk(rk_kw=row.rk_kw, rk_a=row.rk_a, rk_type=row.rk_type if typed and row.rk_kw else None)

    row = choices.rows[0]
    return PlanMonth(
        month=choices.month.name,
        agreed=rk_of(row),
        advised=rk_of(row.model_copy(update=fields)),
        peak_kw=peak_over(paid.subperiods).kw if paid else None,
        paid_eur=eur([paid]) if paid else None,
        cost_eur=eur([advised]) if advised else None,
        rk_overrun_eur=eur([advised], "rk_overrun") if advised else None,
    )


def _notes(tenure: Tenure, months: Sequence[Choices], bills: Sequence[Bill]) -> Iterator[str]:
    if tenure.earlier_rows:
        since = tenure.earlier_rows[0].first_day
        yield f"At the start, the plan is bound by the term and waiting periods of the rows since {since}."
    else:
        yield f"At the start, no term is taken to be running: the customer's rows begin on {tenure.first_day}."
    yield f"At the end, the last RK runs on. What its term would bind or cost after {tenure.last_day} is not counted."
    kept: dict[str, list[str]] = {}
    for month in months:
        yield from month.notes
        if month.kept_because:
            kept.setdefault(month.kept_because, []).append(month.month.name)
    for reason, names in kept.items():
        yield f"RK stays as agreed in {', '.join(names)}: {reason}."
    if any(eur([bill], "mrk_overrun") for bill in bills):
        yield f"MRK stays as agreed, so {eur(bills, 'mrk_overrun'):,.2f} € of MRK overruns remain."
    if eur(bills, "true_up"):
        yield "The cost includes a year-end true-up that the search did not weigh, so a cheaper plan may exist."
    if eur(bills) > tenure.paid_eur:
        yield "What was paid is less than any plan: some months had no RK, or changes that no plan may make."

"""Advice on a terminal."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from gridbill.advice.report import Advice, Compensation, RateChoice, RateOption, Rk, RkPlan


def print_advice(advice: Advice) -> None:
    console = Console()
    console.print(Text(f"{advice.point} · {advice.customer} · {advice.first_day} to {advice.last_day}", "bold"))
    console.print(Text(f"Paid: {_eur(advice.paid_eur)} €"), _bullets(advice.notes))
    sections = (
        ("rk", "Reserved capacity (RK)", advice.rk and _rk_plan(advice.rk)),
        ("rate", "Rate and breaker", advice.rate and _rate_choice(advice.rate)),
        ("compensation", "Compensation", advice.compensation and _compensation(advice.compensation)),
    )
    for name, title, parts in sections:
        console.print(Text(f"\n{title}", "bold"))
        for part in parts or [Text(advice.no_advice[name])]:
            console.print(part)
    console.print()


def _rk_plan(plan: RkPlan) -> Iterator[RenderableType]:
    yield Text(f"The cheapest plan {_outcome(plan.cost_eur, plan.saving_eur)}.")
    typed = any(month.advised.rk_type for month in plan.months)
    table = _table("Month", "Peak kW", "Agreed", "Advised", "Paid €", "Plan €", "Overrun €")
    for month in plan.months:
        peak = "held" if month.peak_kw is None else f"{month.peak_kw:,.1f}"
        amounts = month.paid_eur, month.cost_eur, month.rk_overrun_eur or None
        table.add_row(month.month, peak, _rk(month.agreed, typed), _rk(month.advised, typed), *map(_eur, amounts))
    yield table
    higher = plan.higher_peaks
    legend = ["Overrun is the RK overrun that the plan accepts; it is part of the plan's cost."]
    if typed:
        legend.append("After the slash is the RK's type, in months.")
    yield Text(
        f"With peaks {higher.percent} % higher it costs {_eur(higher.cost_eur)} €, "
        f"and the contract as agreed {_eur(higher.agreed_cost_eur)} €."
    )
    yield _bullets([" ".join(legend), *plan.notes])


def _rk(rk: Rk, typed: bool) -> str:
    """RK has types above low voltage only, and only there can a point have none."""
    if (size := rk.rk_kw or rk.rk_a) is None:
        return "none" if typed else "MRK"
    return f"{size.normalize():f} {'kW' if rk.rk_kw else 'A'}" + (f"/{rk.rk_type}" if rk.rk_type else "")


def _rate_choice(choice: RateChoice) -> Iterator[RenderableType]:
    if best := choice.best:
        breaker = f"a {_breaker(best)} breaker" if best.breaker_a else "the breaker and RK as agreed"
        yield Text(f"The cheapest is {best.rate} with {breaker}. It {_outcome(best.cost_eur, best.saving_eur)}.")
    table, notes = _table("Rate", "Breaker", "Cost €", "Saving €", "Eligible"), []
    for option in choice.options:
        eligible = "unknown" if option.conditions else "yes"
        table.add_row(Text(option.rate), _breaker(option), _eur(option.cost_eur), _eur(option.saving_eur), eligible)
        if option.conditions:
            notes.append(f"For {option.rate}, the data cannot show whether {'; '.join(option.conditions)}.")
        notes += [f"{option.rate} needs the operator's consent: {warning}." for warning in option.warnings]
    yield table
    yield _bullets([*notes, *choice.notes])


def _breaker(option: RateOption) -> str:
    return f"{option.phases} × {option.breaker_a} A" if option.breaker_a else "as agreed"


def _compensation(bank: Compensation) -> Iterator[RenderableType]:
    removed = f"{_eur(bank.surcharge_eur - bank.surcharge_left_eur)} € of " if bank.surcharge_left_eur else ""
    yield Text(
        f"A regulated bank of {bank.kvar} kVAr removes {removed}the power-factor surcharge of "
        f"{_eur(bank.surcharge_eur)} €, and saves {'about ' if bank.scaled else ''}"
        f"{_eur(bank.saving_a_year_eur)} € a year."
    )
    yield _bullets(bank.notes)


def _outcome(cost: Decimal, saving: Decimal) -> str:
    if saving < 0:
        return f"costs {_eur(cost)} €, which is {_eur(-saving)} € more than was paid"
    return f"costs {_eur(cost)} € and saves " + (f"{_eur(saving)} €" if saving else "nothing")


def _table(first: str, *others: str) -> Table:
    table = Table(first, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for heading in others:
        table.add_column(heading, justify="right", overflow="fold")
    return table


def _bullets(notes: Iterable[str]) -> Table:
    grid = Table.grid(padding=(0, 1))
    for note in notes:
        grid.add_row("-", Text(note))
    return grid


def _eur(amount: Decimal | None) -> str:
    return "" if amount is None else f"{amount:,.2f}"

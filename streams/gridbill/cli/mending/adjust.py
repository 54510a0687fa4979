"""gridbill adjust"""

import re
from typing import Annotated

import typer

from gridbill.cli.options import ByOption, MonthArgument, ReasonOption, WaitOption


def _euros(text: str) -> str:
    """No thousands mark, so that a comma can only be the decimal one."""
    if not re.fullmatch(r"[-+]?[0-9]{1,9}([.,][0-9]{1,2})?", text := text.strip().replace("−", "-")):
        raise typer.BadParameter(f"{text!r} is not an amount in euros such as -120.50, with at most two decimals")
    return text.replace(",", ".").removeprefix("+")


def adjust(
    point: str,
    month: MonthArgument,
    amount: Annotated[str, typer.Option(metavar="EUR", parser=_euros, help="Before VAT; negative to credit.")],
    reason: ReasonOption,
    customer: Annotated[str | None, typer.Option(help="Needed where the point changed hands in the month.")] = None,
    wait: WaitOption = 120,
    by: ByOption = None,
) -> None:
    """Add a line to a month's bill. Corrections and re-bills keep it; the opposite amount takes it back."""
    from gridbill.cli.answers import give, summarise

    outcome = give(
        wait, by, command="adjust", point=point, month=month, amount=amount, reason=reason, customer=customer
    )
    if outcome.documents or outcome.drafts or outcome.held:
        summarise(outcome)
    else:
        print(f"{point} {month}: its invoice will have the line.")

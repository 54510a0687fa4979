"""gridbill withdraw"""

from datetime import date
from typing import Annotated

import typer

from gridbill.cli.options import ByOption, WaitOption, checked_day


def withdraw(
    point: str,
    first_day: Annotated[
        date, typer.Argument(metavar="FROM", parser=checked_day, help="The row's first day, such as 2026-05-01.")
    ],
    wait: WaitOption = 120,
    by: ByOption = None,
) -> None:
    """Remove one contract row. The row before it holds on, and closed months are corrected."""
    from gridbill.cli.answers import give, summarise

    outcome = give(wait, by, command="withdraw", point=point, first_day=first_day)
    print(f"{point}: the row from {first_day} is withdrawn.")
    if outcome.documents or outcome.drafts or outcome.held:
        summarise(outcome)

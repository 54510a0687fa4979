"""gridbill withdraw"""

from typing import Annotated

import typer

from gridbill.cli.options import ByOption, WaitOption


def withdraw(
    point: str,
    first_day: Annotated[str, typer.Argument(metavar="FROM", help="The row's first day, such as 2026-05-01.")],
    wait: WaitOption = 120,
    by: ByOption = None,
) -> None:
    """Remove one contract row. The row before it holds on, and closed months are corrected."""
    from gridbill.cli.answers import give, summarise

    outcome = give(wait, by, command="withdraw", point=point, first_day=first_day)
    print(f"{point}: the row from {outcome.command.first_day} is withdrawn.")
    if outcome.documents or outcome.drafts or outcome.held:
        summarise(outcome)

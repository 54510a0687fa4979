"""gridbill rebill"""

from typing import Annotated

import typer

from gridbill.cli.options import ByOption, MonthArgument, PointOption, WaitOption


def rebill(
    month: MonthArgument,
    point: PointOption = None,
    preview: Annotated[bool, typer.Option("--preview", help="Show the corrections and issue nothing.")] = False,
    wait: WaitOption = 120,
    by: ByOption = None,
) -> None:
    """Correct a closed month by the present decision files."""
    from gridbill.cli.answers import exit_if_held, give, require_points, summarise

    outcome = give(wait, by, command="rebill", month=month, point=point, preview=preview)
    require_points(outcome, "closed")
    for answer in outcome.of_kind("rebill_preview"):
        print(answer.message)
        for line in answer.preview.lines if answer.preview else ():
            print(f"  {line.code:<18}{line.amount:>+12,.2f} €  {line.working}")
    summarise(outcome)
    exit_if_held(outcome)

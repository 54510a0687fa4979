"""gridbill rebill"""

from typing import Annotated

import typer

from gridbill.cli.options import MonthArgument, PointOption, WaitOption


def rebill(
    month: MonthArgument,
    point: PointOption = None,
    preview: Annotated[bool, typer.Option("--preview", help="Show the corrections and issue nothing.")] = False,
    wait: WaitOption = 120,
) -> None:
    """Correct a closed month by the workers' present tariff files."""
    from gridbill.cli.month_end.answers import order

    order(wait, command="rebill", month=month, point=point, preview=preview)

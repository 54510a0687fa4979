"""gridbill discard"""

from typing import Annotated

import typer

from gridbill.cli.options import MonthArgument, WaitOption


def discard(
    month: MonthArgument, point: Annotated[str, typer.Option(help="The mistyped point.")], wait: WaitOption = 120
) -> None:
    """Remove a month's readings that wait for a contract which will never come."""
    from gridbill.cli.month_end.answers import order

    order(wait, command="discard", month=month, point=point)

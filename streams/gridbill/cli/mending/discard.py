"""gridbill discard"""

from typing import Annotated

import typer

from gridbill.cli.options import ByOption, MonthArgument, WaitOption


def discard(
    month: MonthArgument,
    point: Annotated[str, typer.Option(help="The mistyped point.")],
    wait: WaitOption = 120,
    by: ByOption = None,
) -> None:
    """Remove a month's readings that wait for a contract which will never come."""
    from gridbill.cli.answers import give, require_points

    require_points(give(wait, by, command="discard", month=month, point=point), "readings waiting in")
    print(f"{point} {month}: the waiting readings are discarded.")

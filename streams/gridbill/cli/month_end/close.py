"""gridbill close"""

from typing import Annotated

import typer

from gridbill.cli.options import MonthArgument, PointOption, WaitOption


def close(
    month: MonthArgument,
    point: PointOption = None,
    force: Annotated[
        bool,
        typer.Option(
            "--force",
            help="Also close held months, estimating every gap: the days to come too, if the month has not ended.",
        ),
    ] = False,
    wait: WaitOption = 120,
) -> None:
    """Close a month now, after all that was sent before."""
    from gridbill.cli.month_end.answers import order

    order(wait, command="close", month=month, point=point, force=force)

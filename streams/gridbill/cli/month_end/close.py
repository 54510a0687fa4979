"""gridbill close"""

import sys
from typing import Annotated

import typer

from gridbill.cli.options import ByOption, MonthArgument, PointOption, WaitOption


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
    by: ByOption = None,
) -> None:
    """Close a month now, after all that was sent before: into documents, or with manual approval into drafts."""
    from gridbill.cli.answers import exit_if_held, give, require_points, summarise

    outcome = give(wait, by, command="close", month=month, point=point, force=force)
    require_points(outcome, "a contract or readings in")
    summarise(outcome)
    if force:
        exit_if_held(outcome)
    elif any(answer.reason in ("gaps", "implausible_reading") for answer in outcome.answers):
        print("--force bills despite gaps, which it estimates, and implausible readings.", file=sys.stderr)

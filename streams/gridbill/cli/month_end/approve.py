"""gridbill approve"""

from gridbill.cli.options import ByOption, MonthArgument, PointOption, WaitOption


def approve(month: MonthArgument, point: PointOption = None, wait: WaitOption = 120, by: ByOption = None) -> None:
    """Number and issue a month's drafts. Exits 3 if a point's month is held."""
    import sys

    from gridbill.cli.answers import exit_if_held, give, summarise

    outcome = give(wait, by, command="approve", month=month, point=point)
    summarise(outcome)
    if not (outcome.documents or outcome.held):
        print(f"{point or 'The month'} has no draft. `gridbill status {month}` says what it needs.", file=sys.stderr)
    exit_if_held(outcome)

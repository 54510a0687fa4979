"""gridbill audit"""

import sys

from gridbill.cli.options import JsonLinesOption, PatienceOption, PointOption, named_points


def audit(point: PointOption = None, as_json: JsonLinesOption = False, wait: PatienceOption = 120) -> None:
    """List who approved, cancelled, adjusted or withdrew what, and when."""
    from gridbill.cli.homes import at_home
    from gridbill.cli.month_end.status_text import action_text
    from gridbill.home.questions import Questions

    points = named_points(point)
    actions = at_home(lambda home: Questions(home, wait).actions(points))
    for action in actions:
        print(action.model_dump_json() if as_json else f"{action.point} {action.month}  {action_text(action)}")
    if not actions:
        print("Nothing has been done by hand.", file=sys.stderr)

"""gridbill contracts"""

import sys

from gridbill.cli.options import JsonLinesOption, PatienceOption, PointOption, named_points


def contracts(point: PointOption = None, as_json: JsonLinesOption = False, wait: PatienceOption = 120) -> None:
    """Print the contract rows in force, as YAML that `send --contracts` takes."""
    import json

    import yaml

    from gridbill.billing.state.coverage import contract_of
    from gridbill.cli.homes import at_home
    from gridbill.home.questions import Questions

    points = named_points(point)
    found = at_home(lambda home: Questions(home, wait).contracts(points))
    rows = [contract_of(row).model_dump_json(exclude_defaults=True) for each in found for row in each.rows]
    for row in rows:
        style = {"default_flow_style": True, "sort_keys": False, "allow_unicode": True, "width": sys.maxsize}
        print(row if as_json else "- " + yaml.safe_dump(json.loads(row), **style).strip())  # type: ignore[call-overload]
    if not rows:
        print(f"{f'{point} has' if point else 'There is'} no contract row.", file=sys.stderr)

"""gridbill metered"""

import sys

from gridbill.cli.options import MonthArgument, PatienceOption, PointOption, named_points


def metered(month: MonthArgument, point: PointOption = None, wait: PatienceOption = 120) -> None:
    """Print a month's stored readings as JSON Lines that `send` takes."""
    import msgspec

    from gridbill.cli.homes import at_home
    from gridbill.home.questions import Questions, month_cells
    from gridbill.metering.calendar import month_named
    from gridbill.metering.cells import fields_of

    points, encoder, printed = named_points(point), msgspec.json.Encoder(), False
    for stored in map(month_cells, at_home(lambda home: Questions(home, wait).readings([month], points))):
        cells = enumerate(stored.cells, month_named(month).first_quarter)
        messages = [each for quarter, cell in cells if cell for each in fields_of((stored.point, quarter, cell))]
        sys.stdout.buffer.write(encoder.encode_lines(messages))
        printed = printed or bool(messages)
    if not printed:
        print(f"No reading of {month} is stored{f' for {point}' if point else ''}.", file=sys.stderr)

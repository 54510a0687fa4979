"""gridbill drafts"""

import sys

from gridbill.cli.options import JsonLinesOption, OptionalMonthArgument, PatienceOption, PointOption, named_points


def drafts(
    month: OptionalMonthArgument = None,
    point: PointOption = None,
    as_json: JsonLinesOption = False,
    wait: PatienceOption = 120,
) -> None:
    """Show what waits for approval. Drafts that deserve a look come first."""
    from gridbill.cli.homes import at_home
    from gridbill.home.questions import Questions
    from gridbill.invoicing.concerns import CONCERNS

    points = named_points(point)
    found = at_home(lambda home: Questions(home, wait).drafts([month] if month else [], points))
    for draft in found:
        if as_json:
            sys.stdout.buffer.write(draft.document.to_json() + b"\n")
            continue
        from gridbill.cli.invoice_table import print_invoice

        if draft.concerns:
            print(f"Look at {draft.document.point}: {', '.join(CONCERNS[each].en for each in draft.concerns)}.")
        print_invoice(draft.document)
    if not found:
        print("There is no draft.", file=sys.stderr)

"""gridbill cancel"""

from typing import Annotated

import typer

from gridbill.cli.options import ByOption, ReasonOption, WaitOption


def cancel(
    number: Annotated[str, typer.Argument(help="Of the invoice, or of one of its corrections.")],
    reason: ReasonOption,
    wait: WaitOption = 120,
    by: ByOption = None,
) -> None:
    """Take back all that was billed for a document's point, customer and period. The month becomes a draft again."""
    from gridbill.cli.answers import give, summarise

    outcome = give(wait, by, command="cancel", number=number, reason=reason)
    print(f"{number} is cancelled by a credit note.")
    summarise(outcome)

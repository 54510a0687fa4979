"""Arguments that several commands share."""

import re
from datetime import date
from typing import Annotated

import typer

# Some months were held, or readings could not be billed; the rest was done.
EXIT_HELD = 3


def checked_month(text: str) -> str:
    if not re.fullmatch(r"20[0-9]{2}-(0[1-9]|1[0-2])", text):
        raise typer.BadParameter(f"{text!r} is not a month such as 2026-05")
    return text


def checked_day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date such as 2026-06-01") from None


MonthArgument = Annotated[str, typer.Argument(metavar="YYYY-MM", parser=checked_month)]
PointOption = Annotated[str | None, typer.Option(help="Only this point.")]
OptionalMonthArgument = Annotated[str | None, typer.Argument(metavar="[YYYY-MM]", parser=checked_month)]
WaitOption = Annotated[
    float, typer.Option(min=0, help="On Kafka: seconds to wait for the workers' answer; 0 only queues it.")
]
PatienceOption = Annotated[float, typer.Option(min=1, help="On Kafka: seconds to wait for the workers' answer.")]
ByOption = Annotated[str | None, typer.Option(metavar="NAME", help="Who does it, for the record. Default: your login.")]
ReasonOption = Annotated[str, typer.Option(metavar="TEXT", help="Printed on the document, as you write it.")]
JsonLinesOption = Annotated[bool, typer.Option("--json", help="Print JSON Lines.")]


def named_points(point: str | None) -> list[str]:
    """For a question, in which none means every point."""
    from pydantic import TypeAdapter, ValidationError

    from gridbill.messages.base import Id, explain

    try:
        return [] if point is None else [TypeAdapter(Id).validate_python(point)]
    except ValidationError as error:
        raise typer.BadParameter(f"--point: {explain(error)}") from None

"""gridbill tail"""

import sys
from enum import StrEnum
from typing import Annotated

import typer


class Topic(StrEnum):
    invoices = "invoices"
    alerts = "alerts"
    rejects = "rejects"
    notices = "notices"


def tail(
    topic: Topic,
    to_end: Annotated[bool, typer.Option("--to-end", help="Stop at the topic's present end.")] = False,
) -> None:
    """Print a topic from its start as JSON Lines, each id once."""
    from gridbill.cli.homes import at_home
    from gridbill.home.protocol import Home

    async def show(home: Home) -> None:
        async for value in home.follow(topic.value, to_end=to_end):
            sys.stdout.buffer.write(value + b"\n")
            sys.stdout.buffer.flush()

    at_home(show)

"""Gives a command and reports its answer."""

import getpass
import sys
from contextlib import suppress

import typer
from pydantic import ValidationError

from gridbill.cli.homes import at_home
from gridbill.cli.options import EXIT_HELD
from gridbill.errors import UserError
from gridbill.home.outcome import Outcome, carry_out
from gridbill.messages import Command
from gridbill.messages.base import explain
from gridbill.wording.english import counted


def give(wait_s: float, by: str | None, **fields: object) -> Outcome:
    """Prints what was held. Ends the program if the command was only queued, or refused."""
    try:
        command = Command.model_validate({**fields, "given_by": who(by)})
    except ValidationError as error:
        raise UserError(explain(error)) from None
    outcome = at_home(lambda home: carry_out(home, command, wait_s))
    if outcome is None:
        print("The command is queued.", file=sys.stderr)
        raise typer.Exit
    for notice in outcome.of_kind("command_held"):
        print(notice.message, file=sys.stderr)
    for notice in outcome.of_kind("command_warning"):
        print(f"warning: {notice.message}", file=sys.stderr)
    if refusals := outcome.refusals:
        raise UserError("; ".join(refusals))
    return outcome


def require_points(outcome: Outcome, needs: str) -> None:
    """Ends the program if the command found no point to act on."""
    command = outcome.command
    if not outcome.points:
        if command.point:
            raise UserError(f"no point named {command.point} has {needs} {command.month}")
        print(f"Nothing to do: no point has {needs} {command.month}, or that month has not begun.", file=sys.stderr)
        raise typer.Exit


def summarise(outcome: Outcome) -> None:
    command = outcome.command
    issued = f"{counted(outcome.documents, 'document')} {'would be issued' if command.preview else 'issued'}"
    drafted = f", {counted(outcome.drafts, 'draft')}" if outcome.drafts else ""
    subject = f"{command.month}: {counted(outcome.points, 'point')}, " if command.month else ""
    print(f"{subject}{issued}{drafted}, {outcome.held} held.")
    if outcome.drafts:
        approve = f"gridbill approve {command.month or 'MONTH'}"
        print(f"`gridbill drafts` shows what waits, and `{approve}` issues it.", file=sys.stderr)


def exit_if_held(outcome: Outcome) -> None:
    if outcome.held:
        raise typer.Exit(EXIT_HELD)


def who(by: str | None) -> str | None:
    """The name given, or the login."""
    with suppress(OSError, KeyError, ImportError):
        return by or getpass.getuser()
    return None

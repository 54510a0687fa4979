"""Gives the workers a command and reports their answer."""

import sys

import typer
from pydantic import ValidationError

from gridbill.cli.options import EXIT_HELD
from gridbill.errors import UserError
from gridbill.kafka.clients import run_client
from gridbill.kafka.commands import give_order
from gridbill.messages import Command, Notice
from gridbill.messages.base import explain
from gridbill.settings.loading import load_settings
from gridbill.wording.english import counted


def order(wait_s: float, **fields: object) -> None:
    try:
        command = Command.model_validate(fields)
    except ValidationError as error:
        raise UserError(explain(error)) from None
    settings = load_settings()
    answers = run_client(settings, give_order(settings, command, wait_s))
    if not wait_s:
        print("The command is queued.", file=sys.stderr)
        return
    for answer in sorted(answers, key=lambda answer: answer.message):
        if answer.preview:
            print(answer.message)
            for line in answer.preview.lines:
                print(f"  {line.code:<18}{line.amount:>+12,.2f} €  {line.working}")
        elif answer.kind == "command_held":
            print(answer.message, file=sys.stderr)
    _summarise(command, answers)


def _summarise(command: Command, answers: list[Notice]) -> None:
    results = [answer.result for answer in answers if answer.result]
    points, documents, held = (sum(getattr(each, name) for each in results) for name in ("points", "documents", "held"))
    if not points:
        needs = {"close": "a contract or readings in", "rebill": "closed", "discard": "readings waiting in"}
        message = f"{f'no point named {command.point}' if command.point else 'no point'} has {needs[command.command]}"
        if command.point:
            raise UserError(f"{message} {command.month}")
        print(f"Nothing to do: {message} {command.month}, or that month has not begun.", file=sys.stderr)
    elif command.command == "discard":
        print(f"{command.point} {command.month}: the waiting readings are discarded.")
    else:
        issued = "would be issued" if command.preview else "issued"
        print(f"{command.month}: {counted(points, 'point')}, {counted(documents, 'document')} {issued}, {held} held.")
    if command.command == "close" and not command.force:
        if any(answer.reason in ("gaps", "implausible_reading") for answer in answers):
            print("--force bills despite gaps, which it estimates, and implausible readings.", file=sys.stderr)
    elif held:
        raise typer.Exit(EXIT_HELD)

"""gridbill notify"""

import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from gridbill.errors import UserError

if TYPE_CHECKING:
    from gridbill.notify.delivery import Delivery
    from gridbill.settings.model import Settings

app = typer.Typer(help="Send alerts by e-mail and webhook, and see to those that failed.", no_args_is_help=True)

Ids = Annotated[list[str] | None, typer.Argument(help="As `gridbill notify failures` prints them.", metavar="[ID]...")]
Every = Annotated[bool, typer.Option("--all", help="All that `gridbill notify failures` lists.")]


class Language(StrEnum):
    sk = "sk"
    en = "en"


@app.command()
def run() -> None:
    """Run the notifier alone. A worker runs one too, unless notify.in_worker is false."""
    import asyncio

    from gridbill.kafka.notifier import run_alone
    from gridbill.monitoring.logs import set_up_logging

    settings = _settings()
    set_up_logging(settings.log_level)
    asyncio.run(run_alone(settings))


@app.command("test")
def send_test(
    to: Annotated[
        list[str] | None,
        typer.Argument(help="E-mail addresses and webhook URLs. Default: the operator's.", metavar="[TO]..."),
    ] = None,
    language: Annotated[Language | None, typer.Option(help="Default: notify.language.")] = None,
) -> None:
    """Send a made-up alert now, and say how it went. Needs no broker."""
    import asyncio

    from gridbill.notify.test_message import send_trial

    outcomes = asyncio.run(send_trial(_settings(), to or [], language and language.value))
    for delivery, failure in outcomes:
        print(f"{delivery.channel} to {delivery.to}: {f'FAILED: {failure}' if failure else 'sent'}")
    if any(failure for _, failure in outcomes):
        raise typer.Exit(1)


@app.command()
def failures(as_json: Annotated[bool, typer.Option("--json", help="Print JSON Lines.")] = False) -> None:
    """List the messages that have failed or are being retried."""
    import json

    from gridbill.notify.report import failure_facts, failure_text

    troubled = _troubled(_settings())
    for facts in map(failure_facts, troubled):
        print(json.dumps(facts, ensure_ascii=False) if as_json else failure_text(facts))
    if not troubled:
        print("Nothing has failed.", file=sys.stderr)


@app.command()
def resend(ids: Ids = None, every: Every = False) -> None:
    """Try failed messages again, now."""
    _request("resend", ids or [], every)


@app.command()
def dismiss(ids: Ids = None, every: Every = False) -> None:
    """Drop failed messages for good."""
    _request("dismiss", ids or [], every)


@app.command()
def secret(url: Annotated[str, typer.Argument(help="Exactly as the contract gives it.")]) -> None:
    """Print the secret with which the owner of one webhook URL verifies its messages."""
    from gridbill.notify.signing import Signer

    if not url.startswith(("http://", "https://")):
        raise UserError("a webhook's URL begins with https:// or http://")
    print(Signer(_settings().notify).secret_for(url))


def _settings() -> "Settings":
    from gridbill.settings.loading import load_settings

    return load_settings()


def _troubled(settings: "Settings") -> "list[Delivery]":
    from gridbill.kafka.clients import run_client
    from gridbill.kafka.notifier_store import current_ledger

    return run_client(settings, current_ledger(settings)).troubled


def _request(action: Literal["resend", "dismiss"], ids: list[str], every: bool) -> None:
    from gridbill.kafka.clients import run_client
    from gridbill.kafka.notifier_store import submit
    from gridbill.notify.ledger import Request

    if bool(ids) == every:
        raise UserError("give either ids from `gridbill notify failures`, or --all")
    settings = _settings()
    troubled = [delivery.id for delivery in _troubled(settings)]
    if unknown := set(ids) - set(troubled):
        raise UserError(f"{', '.join(sorted(unknown))}: not among `gridbill notify failures`")
    requests = [Request(each, action) for each in troubled if every or each in ids]
    run_client(settings, submit(settings, requests))
    print(f"The notifier will {action} {len(requests)} message{'' if len(requests) == 1 else 's'}.")

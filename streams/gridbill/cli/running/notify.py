"""gridbill notify"""

import sys
from collections import Counter
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from gridbill.errors import UserError

if TYPE_CHECKING:
    from gridbill.home.protocol import Home
    from gridbill.notify.ledger import Ledger
    from gridbill.settings.model import Settings

_PATIENCE_S = 60
_ENDINGS = {"sent": "Sent {}.", "dismissed": "Dismissed {}.", "overtaken": "Dropped {}, as no longer current."}

app = typer.Typer(help="Send alerts by e-mail and webhook, and see to those that failed.", no_args_is_help=True)

Ids = Annotated[list[str] | None, typer.Argument(help="As `gridbill notify failures` prints them.", metavar="[ID]...")]
Every = Annotated[bool, typer.Option("--all", help="All that `gridbill notify failures` lists.")]


class Language(StrEnum):
    sk = "sk"
    en = "en"


@app.command()
def run() -> None:
    """Run the notifier alone. A worker runs one too, unless notify.in_worker is false."""
    from gridbill.cli.homes import at_home
    from gridbill.monitoring.logs import set_up_logging
    from gridbill.notify.sending.service import run_alone

    settings = _settings()
    set_up_logging(settings.log_level)
    if settings.books:
        from gridbill.books import notifier as on_books

        at_home(lambda home: run_alone(settings, home, on_books.take_turns), settings)
    else:
        from gridbill.kafka import notifier as on_kafka

        at_home(lambda home: run_alone(settings, home, on_kafka.take_turns), settings)


@app.command("test")
def send_test(
    to: Annotated[
        list[str] | None,
        typer.Argument(help="E-mail addresses and webhook URLs. Default: the operator's.", metavar="[TO]..."),
    ] = None,
    language: Annotated[Language | None, typer.Option(help="Default: notify.language.")] = None,
) -> None:
    """Send a made-up alert now, and say how it went. Needs no broker and no worker."""
    import asyncio

    from gridbill.notify.channels.test_message import send_trial

    outcomes = asyncio.run(send_trial(_settings(), to or [], language and language.value))
    for delivery, failure in outcomes:
        print(f"{delivery.channel} to {delivery.to}: {f'FAILED: {failure}' if failure else 'sent'}")
    if any(failure for _, failure in outcomes):
        raise typer.Exit(1)


@app.command()
def failures(as_json: Annotated[bool, typer.Option("--json", help="Print JSON Lines.")] = False) -> None:
    """List the messages that have failed or are being retried."""
    import json

    from gridbill.cli.homes import at_home
    from gridbill.notify.report import failure_facts, failure_texts

    troubled = at_home(_ledger).troubled
    as_lines = (json.dumps(failure_facts(each), ensure_ascii=False) for each in troubled)
    for line in as_lines if as_json else failure_texts(troubled):
        print(line)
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
    from gridbill.notify.channels.signing import Signer

    if not url.startswith(("http://", "https://")):
        raise UserError("a webhook's URL begins with https:// or http://")
    print(Signer(_settings().notify).secret_for(url))


def _settings() -> "Settings":
    from gridbill.settings.loading import load_settings

    return load_settings()


async def _ledger(home: "Home") -> "Ledger":
    from gridbill.notify.ledger import Ledger

    return Ledger(await home.read_ledger())


def _request(action: Literal["resend", "dismiss"], ids: list[str], every: bool) -> None:
    """On Kafka it leaves the wish for the notifier. On the books, where there may be none, it sees to it."""
    from gridbill.cli.homes import at_home
    from gridbill.cli.notifier import have_notifier_do
    from gridbill.notify.ledger import Request
    from gridbill.notify.report import failure_texts
    from gridbill.wording.english import counted

    if bool(ids) == every:
        raise UserError("give either ids from `gridbill notify failures`, or --all")
    settings = _settings()

    async def work(home: "Home") -> None:
        troubled = [delivery.id for delivery in (await _ledger(home)).troubled]
        if unknown := set(ids) - set(troubled):
            raise UserError(f"{', '.join(sorted(unknown))}: not among `gridbill notify failures`")
        if not (requests := [Request(each, action) for each in troubled if every or each in ids]):
            print("Nothing has failed.", file=sys.stderr)
            return
        await have_notifier_do(requests, home, settings, _PATIENCE_S if settings.books else 0)
        ledger, asked = await _ledger(home), {each.id for each in requests}
        if not settings.books or any(each.id in asked for each in ledger.wishes):
            print(f"The notifier will {action} {counted(len(requests), 'message')}.")
            return
        ours = [each for each in ledger.deliveries if each.id in asked]
        for ending, count in Counter(each.ending for each in ours if each.state == "finished").items():
            print(_ENDINGS[ending].format(counted(count, "message")))
        if left := [each for each in ours if each.state != "finished"]:
            print("\n".join(failure_texts(left)))
            raise typer.Exit(1)

    at_home(work, settings)

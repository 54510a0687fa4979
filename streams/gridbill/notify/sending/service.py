"""Runs a notifier, inside a worker or alone. Of all that run, the one that has the turn does the sending."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

from prometheus_client import CollectorRegistry, start_http_server

from gridbill.errors import UserError
from gridbill.home.protocol import Home
from gridbill.notify.channels.configured import NOTHING_CONFIGURED, open_channels
from gridbill.notify.sending.counts import Counts
from gridbill.notify.sending.turn import Notifier
from gridbill.settings.model import Settings
from gridbill.stopping import stop_on_signal, until_first_ends

# Waits for the turn and has it, until it is cancelled or meets trouble.
TakeTurns = Callable[[Notifier], Awaitable[None]]
_RESTART_S = 5
log = logging.getLogger(__name__)


async def run_in_worker(settings: Settings, home: Home, take_turns: TakeTurns, registry: CollectorRegistry) -> None:
    """Until it is cancelled. Raises only at the start, over a mistake in the settings."""
    counts, notify = Counts(registry), settings.notify
    if notify.in_worker and (notify.sends_email or notify.sends_webhooks):
        channels = await asyncio.to_thread(open_channels, settings)
        await _keep_running(Notifier(settings, home, channels, counts), take_turns)
    await asyncio.Event().wait()


async def run_alone(settings: Settings, home: Home, take_turns: TakeTurns) -> None:
    """Until SIGTERM or Ctrl-C, with the metrics on the HTTP port."""
    if not (channels := open_channels(settings)):
        raise UserError(NOTHING_CONFIGURED)
    stopping, registry = stop_on_signal(), CollectorRegistry()
    notifier, place = Notifier(settings, home, channels, Counts(registry)), f"{settings.http_host}:{settings.http_port}"
    try:
        start_http_server(settings.http_port, settings.http_host, registry)
    except OSError as error:
        raise UserError(f"cannot serve metrics on {place}: {error.strerror}. Set GRIDBILL_HTTP_PORT.") from None
    log.info("notifier started: %s, http://%s/metrics", home.place, place)
    await until_first_ends(stopping.wait(), _keep_running(notifier, take_turns))


async def _keep_running(notifier: Notifier, take_turns: TakeTurns) -> None:
    notify, complaint = notifier.settings.notify, None
    if not notify.operator_emails and not notify.operator_webhooks:
        log.warning("nobody is told of data gaps and held months: set notify.operator_emails")
    while True:
        try:
            await take_turns(notifier)
        except Exception as error:
            expected = isinstance(error, UserError)
            cause = str(error) if expected else repr(error)
            if cause != complaint:
                log.warning("the notifier starts again: %s", cause, exc_info=not expected)
            complaint = cause
        await asyncio.sleep(_RESTART_S)

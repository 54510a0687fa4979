"""Sends the test message by the same code as a real alert, but once and with no broker."""

from collections.abc import Sequence
from datetime import UTC, datetime

from pydantic import ValidationError

from gridbill.errors import UserError
from gridbill.messages.party import Recipients
from gridbill.notify.channels.channel import Fault, Undelivered
from gridbill.notify.channels.configured import NOTHING_CONFIGURED, open_channels
from gridbill.notify.delivery import Delivery
from gridbill.notify.letters.news import letter_for
from gridbill.notify.letters.sample import sample_alert, sample_standing
from gridbill.notify.routing import deliveries_for, language_for
from gridbill.settings.model import Settings


async def send_trial(settings: Settings, to: Sequence[str], language: str | None) -> list[tuple[Delivery, str | None]]:
    """Each delivery with the cause of its failure."""
    if not (channels := open_channels(settings)):
        raise UserError(NOTHING_CONFIGURED)
    if not (to := to or [*settings.notify.operator_emails, *settings.notify.operator_webhooks]):
        raise UserError("name an e-mail address or a webhook's URL, or set notify.operator_emails")

    now = datetime.now(UTC)
    faults: list[str] = []

    async def attempt(delivery: Delivery) -> tuple[Delivery, str | None]:
        if delivery.channel not in channels:
            return delivery, f"notify.{'smtp_host' if delivery.channel == 'email' else 'webhook_secret'} is not set"
        if delivery.channel == "email" and faults:  # A refused login is not tried for each address.
            return delivery, faults[0]
        alert = delivery.news
        letter = letter_for([alert], language_for(alert, settings), now, sample_standing(now))
        try:
            await channels[delivery.channel].send([delivery], letter)
        except Undelivered as failure:
            faults.extend([str(failure)] if isinstance(failure, Fault) else [])
            return delivery, str(failure)
        return delivery, None

    alerts = [sample_alert(_recipient(address, language), now) for address in to]
    return [await attempt(each) for alert in alerts for each in deliveries_for(alert, settings, 0)]


def _recipient(address: str, language: str | None) -> Recipients:
    emails, webhooks = ([], [address]) if "://" in address else ([address], [])
    try:
        return Recipients.model_validate({"alert_emails": emails, "alert_webhooks": webhooks, "language": language})
    except ValidationError:
        wrong = "a webhook's URL is http(s)://host/path, with no login" if webhooks else f"{address}: not an address"
        raise UserError(wrong) from None

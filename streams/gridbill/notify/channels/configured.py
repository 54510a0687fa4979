"""Opens the channels that the settings name."""

from gridbill.notify.channels.channel import Channel
from gridbill.notify.delivery import ChannelName
from gridbill.settings.model import Settings

NOTHING_CONFIGURED = "nothing to send with: set notify.smtp_host or notify.webhook_secret (see docs/notifications.md)"


def open_channels(settings: Settings) -> dict[ChannelName, Channel]:
    """Those that are configured; the others' libraries are never loaded."""
    channels: dict[ChannelName, Channel] = {}
    if settings.notify.sends_email:
        from gridbill.notify.channels.mail import Mailer

        channels["email"] = Mailer(settings)
    if settings.notify.sends_webhooks:
        from gridbill.notify.channels.webhook import Webhooks

        channels["webhook"] = Webhooks(settings)
    return channels

"""Tries the mail server as far as is possible without sending."""

from typing import NamedTuple

from gridbill.errors import UserError
from gridbill.notify.channels.channel import Fault, FaultKind, Undelivered
from gridbill.notify.channels.mail import Mailer
from gridbill.settings.model import Settings

_REMEDIES: dict[FaultKind, str] = {
    "connection": "Check notify.smtp_host, smtp_port and smtp_security, and the firewall. "
    "For a certificate of your own, set notify.ca_file.",
    "login": "Check notify.smtp_username and its password, or the notify.smtp_oauth_* settings, "
    "and that this account may use SMTP.",
    "sending": "Check that the account may send as notify.sender, and whether the server wants a login.",
}


class MailProblem(NamedTuple):
    cause: str
    remedy: str


async def check_mail(settings: Settings) -> MailProblem | None:
    """None if the connection, TLS, the login and the sender's address are all accepted."""
    try:
        await Mailer(settings).server.check()
    except UserError as error:
        return MailProblem(str(error), "Mend that under `notify` in the settings.")
    except Undelivered as failure:
        return MailProblem(str(failure), _REMEDIES[failure.kind if isinstance(failure, Fault) else "sending"])
    return None

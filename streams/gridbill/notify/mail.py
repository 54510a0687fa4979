"""Hands a message to the mail server."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from email.errors import MessageError
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP

import aiosmtplib

from gridbill.errors import UserError
from gridbill.messages.alert import Alert
from gridbill.notify.channels import Undelivered, tls_context
from gridbill.notify.delivery import Delivery, digest
from gridbill.notify.letter import digest_of, footer, letter_for, plain
from gridbill.notify.routing import language_for
from gridbill.notify.sample import is_sample
from gridbill.settings.links import customer_link
from gridbill.settings.model import Settings
from gridbill.settings.secrets import reveal

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_LOGIN_REQUIRED = 530
_SEVEN_BIT = SMTP.clone(cte_type="7bit")


class Mailer:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        notify, issuer = settings.notify, settings.issuer
        if not (sender := notify.sender or issuer.email):
            raise UserError("e-mail needs a From address: set notify.sender")
        try:
            self._sender = _address(sender, plain(issuer.name or ""))
            self._reply_to = _address(issuer.email) if issuer.email else None
        except Undelivered as error:
            raise UserError(f"notify.sender or issuer.email: {error}") from None
        self._password = reveal(notify.smtp_password, notify.smtp_password_file)
        self._tls = tls_context(settings)

    async def send(self, deliveries: Sequence[Delivery]) -> None:
        notify, recipient = self._settings.notify, _address(deliveries[0].to)
        message = self._compose(deliveries, recipient)
        client = aiosmtplib.SMTP(
            hostname=notify.smtp_host,
            port=notify.smtp_port or _PORTS[notify.smtp_security],
            username=notify.smtp_username,
            password=self._password,
            local_hostname=self._sender.domain,
            use_tls=notify.smtp_security == "tls",
            start_tls=notify.smtp_security == "starttls",
            tls_context=self._tls,
            timeout=notify.timeout_s,
        )
        try:
            await client.connect()
            await client.sendmail(self._sender.addr_spec, [recipient.addr_spec], message.as_bytes())
            with suppress(aiosmtplib.SMTPException, OSError):  # The mail is accepted, however the goodbye goes.
                await client.quit(timeout=0.5)
        except aiosmtplib.SMTPRecipientsRefused as error:
            raise self._refusal(error.recipients[0]) from None
        except aiosmtplib.SMTPResponseException as error:
            raise self._refusal(error) from None
        except (aiosmtplib.SMTPException, OSError) as error:
            raise Undelivered(self._without_secrets(str(error) or type(error).__name__)) from None
        finally:
            client.close()

    def _compose(self, deliveries: Sequence[Delivery], recipient: Address) -> EmailMessage:
        now, first = datetime.now(UTC), deliveries[0].news
        language = language_for(first, self._settings)
        letters = [letter_for(delivery.news, language, now) for delivery in deliveries]
        letter = letters[0] if len(letters) == 1 else digest_of(letters, language)
        link = None
        if isinstance(first, Alert) and not deliveries[0].for_operator and not is_sample(first):
            link = customer_link(self._settings, first.point, first.customer, first.month)
        message = EmailMessage(_SEVEN_BIT)
        message["From"], message["To"], message["Date"] = self._sender, recipient, now
        message["Subject"] = letter.subject
        if self._reply_to:
            message["Reply-To"] = self._reply_to
        # The same on a repeat, by which most mailboxes drop it.
        message["Message-ID"] = f"<{digest(*(delivery.id for delivery in deliveries))}@{self._sender.domain}>"
        message["Auto-Submitted"] = "auto-generated"
        message.set_content(letter.body + footer(self._settings.issuer, link, language), cte="quoted-printable")
        message["Content-Language"] = language
        return message

    def _refusal(self, error: aiosmtplib.SMTPResponseException) -> Undelivered:
        """A refused login or sender is the operator's to mend, and the mail waits for that."""
        about_this_mail = isinstance(error, aiosmtplib.SMTPRecipientRefused | aiosmtplib.SMTPDataError)
        final = about_this_mail and error.code >= 500 and error.code != _LOGIN_REQUIRED
        words = "the login was refused" if isinstance(error, aiosmtplib.SMTPAuthenticationError) else error.message
        return Undelivered(f"SMTP {error.code}: {self._without_secrets(words)}", final=final)

    def _without_secrets(self, answer: str) -> str:
        """A spam filter may quote the customer's link."""
        if self._password:
            answer = answer.replace(self._password, "...")
        return plain(re.sub(r"(https?://[^/\s]+)\S*", r"\1", answer))[:300]


def _address(text: str, name: str = "") -> Address:
    local_part, _, domain = text.rpartition("@")
    try:
        spec = f"{local_part}@{domain.encode('idna').decode()}"
        address = Address(name, addr_spec=spec)
        if address.addr_spec == spec and spec.isascii():
            return address
    except (ValueError, IndexError, AttributeError, MessageError):  # The header parser raises all of these.
        pass
    raise Undelivered("not an address that e-mail can go to", final=True)

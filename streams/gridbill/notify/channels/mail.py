"""A letter as an e-mail."""

import asyncio
from collections.abc import Sequence
from datetime import UTC, datetime
from email.errors import MessageError
from email.header import Header
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from gridbill.errors import UserError
from gridbill.notify.channels.channel import TooLarge, Undelivered
from gridbill.notify.channels.smtp import MailServer
from gridbill.notify.delivery import Delivery, digest
from gridbill.notify.letters.chart import chart_png
from gridbill.notify.letters.letter import Letter, Tone, plain
from gridbill.notify.letters.phrases import LINK
from gridbill.settings.model import Settings
from gridbill.wording.locale import Locale

_POLICY = SMTP.clone(cte_type="7bit", refold_source="none")
_COLOURS: dict[Tone, str] = {"calm": "#1c6b41", "warning": "#e09a1b", "alarm": "#b3261e", "urgent": "#b3261e"}


class Mailer:
    def __init__(self, settings: Settings) -> None:
        notify, issuer = settings.notify, settings.issuer
        if not (sender := notify.sender or issuer.email):
            raise UserError("e-mail needs a From address: set notify.sender")
        try:
            self._sender = _address(sender, plain(issuer.name or ""))
            self._reply_to = _address(issuer.email) if issuer.email else None
        except Undelivered as error:
            raise UserError(f"notify.sender or issuer.email: {error}") from None
        self.server = MailServer(settings, self._sender)
        self._largest_bytes = notify.largest_mail_bytes
        self._contact = [plain(line) for line in (issuer.name, issuer.phone, issuer.email) if line]
        template = (files("gridbill.notify.letters") / "alert.html").read_text(encoding="utf-8")
        self._page = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined).from_string(template)

    async def send(self, deliveries: Sequence[Delivery], letter: Letter) -> None:
        recipient = _address(deliveries[0].to)
        # The same on a repeat, by which most mailboxes drop it.
        identity = digest(*(each.id for each in deliveries), *(each.id for each in deliveries[0].documents))
        content = await asyncio.to_thread(self._compose, letter, recipient, identity)
        if len(content) > self._largest_bytes:
            raise TooLarge(f"the mail has {len(content):,} bytes, more than notify.largest_mail_mb")
        await self.server.hand_over(recipient.addr_spec, content)

    def _compose(self, letter: Letter, recipient: Address, identity: str) -> bytes:
        message, sender = EmailMessage(_POLICY), self._sender
        if sender.display_name.isascii():
            message["From"] = sender
        else:
            message.set_raw("From", f"{_folded('From', sender.display_name)}\n <{sender.addr_spec}>")
        message["To"], message["Date"] = recipient, datetime.now(UTC)
        message.set_raw("Subject", _folded("Subject", letter.subject))
        if self._reply_to:
            message["Reply-To"] = self._reply_to
        message["Message-ID"] = f"<{identity}@{sender.domain}>"
        message["Auto-Submitted"] = "auto-generated"
        message.set_content(self._text(letter), cte="quoted-printable")
        if letter.headline:
            self._add_page(message, letter, f"{identity}.chart@{sender.domain}")
        for name, content in letter.files:
            message.add_attachment(content, "application", name.rpartition(".")[2], filename=name)
        message["Content-Language"] = letter.language
        return message.as_bytes()

    def _text(self, letter: Letter) -> str:
        link = [f"{LINK.template(letter.language)}:\n{letter.link}"] if letter.link else []
        signature = ["\n".join(["-- ", *self._contact])] if self._contact else []
        return "\n\n".join([letter.body, *link, *signature])

    def _add_page(self, message: EmailMessage, letter: Letter, chart_id: str) -> None:
        colour, link_text = _COLOURS[letter.tone], LINK.template(letter.language)
        html = self._page.render(
            letter=letter, colour=colour, chart_id=chart_id, link_text=link_text, contact=self._contact
        )
        message.add_alternative(html, subtype="html", cte="quoted-printable")
        if letter.chart and (page := message.get_body(("html",))):
            picture = chart_png(letter.chart, Locale(letter.language), colour)
            page.add_related(picture, "image", "png", cid=f"<{chart_id}>")


def _folded(name: str, text: str) -> str:
    """`EmailMessage`'s own folding loses or adds a space where it breaks a line between two encoded words."""
    text = text.replace("=?", "= ?")  # A mail program would decode =?...?= in a point's name into any text at all.
    if text.isascii() and len(f"{name}: {text}") <= 78:
        return text
    return Header(text, "utf-8", 76, name).encode()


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

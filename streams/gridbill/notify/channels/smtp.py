"""The conversation with the mail server."""

import asyncio
import base64
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from email.headerregistry import Address

import aiosmtplib
from aiosmtplib import SMTPException, SMTPResponseException

from gridbill.notify.channels.channel import Fault, TooLarge, Undelivered, tls_context
from gridbill.notify.channels.oauth import Tokens
from gridbill.notify.channels.refusals import Stage, refusal
from gridbill.notify.letters.letter import plain
from gridbill.settings.model import Settings
from gridbill.settings.secrets import reveal

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_MECHANISM_UNSUPPORTED = 504


class MailServer:
    def __init__(self, settings: Settings, sender: Address) -> None:
        self._notify = notify = settings.notify
        self._sender = sender
        self._tls = tls_context(settings)
        self._secret = reveal(notify.smtp_password, notify.smtp_password_file) or ""  # or the latest token
        self._tokens = Tokens(notify, self._tls) if notify.smtp_oauth_token_url else None
        self._opening = asyncio.Lock()
        self._last_fault: Fault | None = None

    async def check(self) -> None:
        """Goes as far as naming the sender."""
        async with self._session() as client:
            await self._name_sender(client, [])

    async def hand_over(self, recipient: str, content: bytes) -> None:
        async with self._session() as client:
            largest = client.esmtp_extensions.get("size")
            if largest and largest.isdecimal() and 0 < int(largest) < len(content):
                raise TooLarge(f"the mail has {len(content):,} bytes, and the server takes {int(largest):,}")
            await self._name_sender(client, [] if largest is None else [f"SIZE={len(content)}"])
            async with self._stage("recipient"):
                await client.rcpt(recipient)
            async with self._stage("content"):
                # A server that is slow here has the mail, so giving up early sends it twice (RFC 5321, 4.5.3.2.6).
                await client.data(content, timeout=self._notify.smtp_data_timeout_s)

    async def _name_sender(self, client: aiosmtplib.SMTP, options: list[str]) -> None:
        async with self._stage("sender"):
            await client.mail(self._sender.addr_spec, options=options)

    @asynccontextmanager
    async def _session(self) -> AsyncIterator[aiosmtplib.SMTP]:
        notify = self._notify
        client = aiosmtplib.SMTP(
            hostname=notify.smtp_host,
            port=notify.smtp_port or _PORTS[notify.smtp_security],
            local_hostname=self._sender.domain,
            use_tls=notify.smtp_security == "tls",
            start_tls=notify.smtp_security == "starttls",
            tls_context=self._tls,
            timeout=notify.timeout_s,
        )
        try:
            await self._open(client)
            yield client
        except Undelivered:
            await _say_goodbye(client)
            raise
        else:
            await _say_goodbye(client)
        finally:
            client.close()

    async def _open(self, client: aiosmtplib.SMTP) -> None:
        """One at a time, and those that waited share its fault: each refused login counts towards a lockout."""
        known = self._last_fault
        async with self._opening:
            if self._last_fault and self._last_fault is not known:
                raise self._last_fault
            try:
                await self._connect_and_log_in(client)
            except Fault as fault:
                self._last_fault = fault
                raise

    async def _connect_and_log_in(self, client: aiosmtplib.SMTP) -> None:
        if self._tokens:
            self._secret = await self._tokens.current()
        async with self._stage("connection"):
            await client.connect()
            try:
                await client.ehlo()
            except aiosmtplib.SMTPHeloError:
                await client.helo()
        if username := self._notify.smtp_username:
            async with self._stage("login"):
                await self._log_in(client, username)

    async def _log_in(self, client: aiosmtplib.SMTP, username: str) -> None:
        """Unlike the library's `login`, it does not try a refused password in each further mechanism."""
        by_password = {"plain": client.auth_plain, "login": client.auth_login, "cram-md5": client.auth_crammd5}
        ours = {"xoauth2": client.auth_xoauth2} if self._tokens else by_password
        for name in (name for name in ours if name in client.server_auth_methods):
            try:
                await ours[name](username, self._secret)
                return
            except aiosmtplib.SMTPAuthenticationError as error:
                if self._tokens:
                    self._tokens.forget()
                if error.code != _MECHANISM_UNSUPPORTED:
                    raise
        offered = ", ".join(client.server_auth_methods).upper() or "none"
        raise Fault(
            f"the server has no login by {'OAuth' if self._tokens else 'password'}; it offers {offered}", "login"
        )

    @asynccontextmanager
    async def _stage(self, stage: Stage) -> AsyncIterator[None]:
        try:
            yield
        except SMTPResponseException as error:
            raise refusal(stage, error.code, self._without_secrets(error.message)) from None
        except (SMTPException, OSError) as error:
            cause = self._without_secrets(str(error) or type(error).__name__)
            raise (Undelivered(cause) if stage in ("recipient", "content") else Fault(cause, "connection")) from None

    def _without_secrets(self, answer: str) -> str:
        """A server may quote the login, and a spam filter the customer's link."""
        if secret := self._secret:
            user = self._notify.smtp_username
            logins = (f"\0{user}\0{secret}", f"user={user}\1auth=Bearer {secret}\1\1", secret)
            for each in (*(base64.b64encode(login.encode()).decode() for login in logins), secret):
                answer = answer.replace(each, "...")
        return plain(re.sub(r"(https?://[^/\s]+)\S*", r"\1", answer))[:300]


async def _say_goodbye(client: aiosmtplib.SMTP) -> None:
    """So that the server stops counting this connection. How it goes changes nothing."""
    with suppress(SMTPException, OSError):
        await client.quit(timeout=0.5)

"""Access tokens for the mail server, by OAuth 2 client credentials (RFC 6749, 4.4)."""

import asyncio
import re
import ssl
from typing import Annotated

import httpx
import msgspec

from gridbill import clock
from gridbill.notify.channels.channel import Fault
from gridbill.notify.letters.letter import plain
from gridbill.settings.notify import Notify
from gridbill.settings.secrets import reveal

# A token is given up this long before its end, so that it cannot expire between here and the login.
_MARGIN_S = 120
_REFUSED = (400, 401, 403)


class _Answer(msgspec.Struct):
    access_token: str = ""
    expires_in: Annotated[float, msgspec.Meta(le=10**9)] = 0
    error: str = ""
    error_description: str = ""


class Tokens:
    def __init__(self, notify: Notify, tls: ssl.SSLContext) -> None:
        self._notify = notify
        self._tls = tls
        self._client_secret = reveal(notify.smtp_oauth_client_secret, notify.smtp_oauth_client_secret_file) or ""
        self._token, self._good_until_ms = "", 0.0

    async def current(self) -> str:
        """Raises Fault."""
        if (now_ms := clock.now_ms()) >= self._good_until_ms:
            answer = await self._fetch()
            self._token, self._good_until_ms = answer.access_token, now_ms + (answer.expires_in - _MARGIN_S) * 1000
        return self._token

    def forget(self) -> None:
        self._good_until_ms = 0

    async def _fetch(self) -> _Answer:
        notify = self._notify
        form = {
            "grant_type": "client_credentials",
            "client_id": notify.smtp_oauth_client_id,
            "client_secret": self._client_secret,
            "scope": notify.smtp_oauth_scope,
        }
        try:
            async with (
                asyncio.timeout(notify.timeout_s),
                httpx.AsyncClient(verify=self._tls, trust_env=False, timeout=None) as client,
            ):
                response = await client.post(notify.smtp_oauth_token_url or "", data=form)
        except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError, OverflowError) as error:
            raise Fault(f"the token server cannot be reached: {str(error) or 'no answer'}", "connection") from None
        try:
            answer = msgspec.json.decode(response.content, type=_Answer, strict=False)
        except (msgspec.DecodeError, UnicodeDecodeError):
            answer = _Answer()
        if response.is_success and re.fullmatch("[!-~]+", answer.access_token):
            return answer
        # Microsoft ends each description with ids and a time, which would make one fault look like many.
        said = re.split(r"\s*Trace ID:", f"{answer.error} {answer.error_description}")[0]
        cause = plain(said.replace(self._client_secret, "...") if self._client_secret else said)[:300]
        status = response.status_code
        cause = f"the token server gave no token: HTTP {status} {cause}".rstrip()
        raise Fault(cause, "login" if status in _REFUSED else "connection")

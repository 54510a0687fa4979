"""Who may see what: the operator everything, a link's holder one customer's month, anyone else nothing."""

import hmac
import ipaddress
import time

from aiohttp import web

from gridbill.settings.links import Grant, signature, signed_payload, unsealed
from gridbill.settings.model import Settings
from gridbill.web.problems import ExpiredError, ForbiddenError, NotFoundError, SignInError

COOKIE = "gridbill_session"
SESSION_S = 12 * 3600
NEEDS_TOKEN = (
    "The pages and the API are off: they show customers' data, and this worker listens beyond loopback with no token. "
    "Set GRIDBILL_WEB__TOKEN."
)
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


class Access:
    def __init__(self, settings: Settings) -> None:
        self.token = settings.web.revealed_token()
        self.is_shut = self.token is None and not _is_loopback(settings.http_host)

    def require_operator(self, request: web.Request) -> None:
        if self.is_shut:
            raise ForbiddenError(NEEDS_TOKEN)
        if self.token is None:
            # Another site's page can reach loopback under a name of its own (DNS rebinding), and so can a proxy.
            if not _is_loopback(_host_of(request)) or any(name in request.headers for name in _PROXY_HEADERS):
                raise ForbiddenError("With no token set, the pages answer only to localhost. Set GRIDBILL_WEB__TOKEN.")
            return
        scheme, _, bearer = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() == "bearer" and self.is_token(bearer):
            return
        expires_s = signed_payload(self.token, "session", request.cookies.get(COOKIE, ""))
        if expires_s is None or int(expires_s) <= time.time():
            raise SignInError("Send the token as `Authorization: Bearer <token>`.")

    def is_token(self, given: str) -> bool:
        return self.token is not None and given.isascii() and hmac.compare_digest(given.strip(), self.token)

    def new_session(self) -> str:
        """A cookie that every worker accepts, and that does not give the token away."""
        assert self.token is not None
        expires_s = str(int(time.time()) + SESSION_S)
        return f"{expires_s}.{signature(self.token, 'session', expires_s)}"

    def grant(self, link: str) -> Grant:
        grant = unsealed(link, self.token) if self.token else None
        if grant is None:
            raise NotFoundError("This link is not valid. Check that all of it was copied.")
        if grant.expires_s <= time.time():
            raise ExpiredError("Ask your distribution system's operator for a new one.")
        return grant


def _host_of(request: web.Request) -> str:
    host = request.headers.get("Host", "")
    return host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"

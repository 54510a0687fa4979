"""Who may do what: a clerk anything, the token's holder read, a link's holder one customer's months, others nothing."""

import hmac
import ipaddress
import time

from aiohttp import web

from gridbill.settings.clerks import clerks_path, name_key
from gridbill.settings.links import Grant, unsealed
from gridbill.settings.model import Settings
from gridbill.web.access.passwords import Attempts, Clerks
from gridbill.web.access.sessions import COOKIE, Session, Sessions
from gridbill.web.problems import ExpiredError, ForbiddenError, NotFoundError, SignInError
from gridbill.wording.phrases import Wording

NEEDS_TOKEN = Wording(
    "The pages and the API are off: they show customers' data, and this worker listens beyond loopback with no token. "
    "Set GRIDBILL_WEB__TOKEN.",
    "Stránky a API sú vypnuté: ukazujú údaje odberateľov a server počúva aj mimo tohto počítača bez tokenu. "
    "Nastavte GRIDBILL_WEB__TOKEN.",
)
_ONLY_LOCALHOST = Wording(
    "With no token set, the pages answer only to localhost. Set GRIDBILL_WEB__TOKEN.",
    "Bez tokenu stránky odpovedajú len na adrese localhost. Nastavte GRIDBILL_WEB__TOKEN.",
)
_NEEDS_CLERK = Wording("Only a clerk who has signed in can do this.", "Toto môže urobiť len prihlásený fakturant.")
_READ_ONLY = Wording("The token only reads. Sign in as a clerk.", "Token slúži len na čítanie. Prihláste sa menom.")
_BAD_LINK = Wording(
    "This link is not valid. Check that all of it was copied.", "Odkaz nie je platný. Overte, či je skopírovaný celý."
)
_OLD_LINK = Wording(
    "Ask your distribution system's operator for a new one.", "O nový požiadajte prevádzkovateľa distribučnej sústavy."
)
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


class Access:
    def __init__(self, settings: Settings) -> None:
        self.token = settings.web.revealed_token()
        self.is_shut = self.token is None and not _is_loopback(settings.http_host)
        self.clerks = Clerks(clerks_path(settings.web))
        self.sessions = Sessions()
        self.attempts = Attempts()

    def session(self, request: web.Request) -> Session | None:
        """A clerk's ends when they are removed, or get a new password."""
        session = self.sessions.find(request.cookies.get(COOKIE, ""))
        if session and session.clerk and self.clerks.current().get(name_key(session.clerk.name)) != session.clerk:
            self.sessions.end(session.id)
            return None
        return session

    def require_sound_address(self, request: web.Request) -> None:
        if self.is_shut:
            raise ForbiddenError(NEEDS_TOKEN())
        # Another site's page can reach loopback under a name of its own (DNS rebinding), and so can a proxy.
        is_local = _is_loopback(_host_of(request)) and not any(name in request.headers for name in _PROXY_HEADERS)
        if self.token is None and not is_local:
            raise ForbiddenError(_ONLY_LOCALHOST())

    def require_reader(self, request: web.Request) -> None:
        self.require_sound_address(request)
        if self.token and not self._bears_token(request) and not self.session(request):
            raise SignInError("Send the token as `Authorization: Bearer <token>`.")

    def require_clerk(self, request: web.Request) -> Session:
        session = self.session(request)
        if session and session.clerk:
            return session
        if request.method != "GET" and (session or self._bears_token(request)):
            raise ForbiddenError(_READ_ONLY())
        raise SignInError(_NEEDS_CLERK())

    def is_token(self, given: str) -> bool:
        return self.token is not None and given.isascii() and hmac.compare_digest(given.strip(), self.token)

    def grant(self, link: str) -> Grant:
        grant = unsealed(link, self.token) if self.token else None
        if grant is None:
            raise NotFoundError(_BAD_LINK())
        if grant.expires_s <= time.time():
            raise ExpiredError(_OLD_LINK())
        return grant

    def _bears_token(self, request: web.Request) -> bool:
        scheme, _, bearer = request.headers.get("Authorization", "").partition(" ")
        return scheme.lower() == "bearer" and self.is_token(bearer)


def _host_of(request: web.Request) -> str:
    host = request.headers.get("Host", "")
    return host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"

"""Keeps another site's page from writing through a clerk's browser. Another port of localhost is another site."""

import hmac

from aiohttp import web

from gridbill.web.access.sessions import Session
from gridbill.web.problems import ForbiddenError
from gridbill.wording.phrases import Wording

_FOREIGN = Wording(
    "This request came from another site. Nothing was changed.", "Požiadavka prišla z iného webu. Nič sa nezmenilo."
)
_STALE = Wording(
    "This form belongs to an earlier sign-in. Nothing was changed: open the page again.",
    "Formulár patrí k skoršiemu prihláseniu. Nič sa nezmenilo: otvorte stránku znova.",
)


def require_same_origin(request: web.Request, public_url: str | None) -> None:
    """Browsers send one of these two headers with every POST. What sends neither has no cookie to abuse."""
    headers = request.headers
    if site := headers.get("Sec-Fetch-Site"):
        is_own = site in ("same-origin", "none")
    elif origin := headers.get("Origin"):
        hosts = filter(None, (headers.get("Host"), headers.get("X-Forwarded-Host")))
        is_own = origin == public_url or origin.partition("://")[2] in hosts
    else:
        is_own = True
    if not is_own:
        raise ForbiddenError(_FOREIGN())


def require_form_token(session: Session, given: str) -> None:
    if not (given.isascii() and hmac.compare_digest(given, session.form_token)):
        raise ForbiddenError(_STALE())

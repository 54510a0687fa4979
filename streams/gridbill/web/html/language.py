"""Which language a reader gets: the one just chosen, the one chosen before, or the browser's."""

from aiohttp import web

from gridbill.messages.party import Language

_COOKIE = "gridbill_language"
_YEAR_S = 365 * 86_400
_READS: dict[str, Language] = {"sk": "sk", "cs": "sk", "en": "en"}


def language_of(request: web.Request) -> Language:
    accepted = request.headers.get("Accept-Language", "").lower().split(",")  # Browsers put the best first.
    wishes = [request.query.get("lang", ""), request.cookies.get(_COOKIE, ""), *(each.strip()[:2] for each in accepted)]
    return next((_READS[wish] for wish in wishes if wish in _READS), "en")


def remember_language(request: web.Request, response: web.StreamResponse) -> None:
    if request.query.get("lang") in _READS:
        response.set_cookie(_COOKIE, language_of(request), max_age=_YEAR_S, httponly=True, samesite="Lax")

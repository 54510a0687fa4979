"""Puts the pages and the API on a server, behind one gate."""

import logging
from collections.abc import Awaitable, Callable

from aiohttp import web
from yarl import URL

from gridbill.errors import UserError
from gridbill.settings.model import Settings
from gridbill.web.access.cross_site import require_same_origin
from gridbill.web.access.gate import NEEDS_TOKEN
from gridbill.web.access.relay import SESSION_PATH, Relay
from gridbill.web.api.routes import api_routes
from gridbill.web.api.sending import sending_routes
from gridbill.web.html.forms import own_path
from gridbill.web.html.language import remember_language
from gridbill.web.html.rendering import page
from gridbill.web.pages import static
from gridbill.web.pages.commands import command_routes
from gridbill.web.pages.contracts import contract_routes
from gridbill.web.pages.customer import customer_routes
from gridbill.web.pages.mailing import mailing_routes
from gridbill.web.pages.month_end import month_end_routes
from gridbill.web.pages.results import Results
from gridbill.web.pages.sign_in import SIGN_OUT_PATH, sign_in_page, sign_in_routes
from gridbill.web.pages.site import site_routes
from gridbill.web.pages.uploads import upload_routes
from gridbill.web.problems import FaultError, NotFoundError, RequestError, SignInError, UnavailableError
from gridbill.web.services import Services
from gridbill.web.uploads.pending import PendingUploads
from gridbill.web.worker import Worker
from gridbill.wording.phrases import Wording

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    # A customer's link is a secret. With `no-referrer`, a browser would hide a form's origin from us too.
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}
_NOTHING_HERE = Wording("There is nothing at this address.", "Na tejto adrese nič nie je.")
_SEE_LOG = Wording("The worker's log has the cause.", "Príčina je v logu servera.")
_Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]
log = logging.getLogger(__name__)


def add_pages(app: web.Application, settings: Settings, worker: Worker) -> None:
    """The routes that `app` already has stay open. Behind the gate, GET needs a reader and all else a clerk."""
    services = Services(settings, worker)
    access, relay = services.access, Relay(services.access, worker)
    results, uploads = Results(), PendingUploads(services)
    if access.is_shut:
        log.warning("%s", NEEDS_TOKEN.en)
    for part in (uploads, relay, services):
        app.on_cleanup.append(lambda _, close=part.close: close())  # type: ignore[misc]
    app.add_routes(_open_routes(services))
    open_routes = set(app.router.routes())
    app.add_routes([*site_routes(services), *api_routes(services), web.post(SESSION_PATH, relay.say_if_held)])
    app.add_routes([*month_end_routes(services, results), *command_routes(services, results)])
    app.add_routes(mailing_routes(services, results))
    app.add_routes([*contract_routes(services, results, uploads), *upload_routes(services, uploads)])

    async def admit(request: web.Request, handler: _Handler) -> web.StreamResponse:
        if isinstance(request.match_info.http_exception, web.HTTPNotFound):
            raise NotFoundError(_NOTHING_HERE())
        is_open = request.match_info.route in open_routes
        if (not is_open or request.path == SIGN_OUT_PATH) and (holder := await relay.holder(request)):
            return await relay.hand_on(request, holder)
        if not is_open:
            access.require_reader(request)
            if request.method not in ("GET", "HEAD") and not request.match_info.http_exception:
                require_same_origin(request, settings.web.public_url)
                if not request.path.startswith("/internal/"):  # Workers' questions to each other change nothing.
                    access.require_clerk(request)
        return await handler(request)

    @web.middleware
    async def gate(request: web.Request, handler: _Handler) -> web.StreamResponse:
        try:
            response = await admit(request, handler)
        except RequestError as error:
            response = await _refusal(request, services, error)
        except UserError as error:  # The home does not answer. It may name paths and brokers, so no customer sees it.
            cause = _SEE_LOG() if request.match_info.route in open_routes else str(error)
            log.warning("a request could not be answered: %s", error)
            response = await _refusal(request, services, UnavailableError(cause))
        except web.HTTPException:
            raise
        except Exception:
            # Not the path, which may hold a customer's link.
            log.exception("a request to %s failed", request.match_info.get_info().get("formatter", request.path))
            response = await _refusal(request, services, FaultError(_SEE_LOG()))
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        remember_language(request, response)
        return response

    app.middlewares.append(gate)


def _open_routes(services: Services) -> list[web.AbstractRouteDef]:
    """Each of these either guards itself or shows no data."""
    return [*static.routes, *sign_in_routes(services), *customer_routes(services), *sending_routes(services)]


async def _refusal(request: web.Request, services: Services, error: RequestError) -> web.Response:
    # A browser that follows a download's link gets a page, though the link is the API's.
    if request.path.startswith(("/api/", "/internal/")) and "text/html" not in request.headers.get("Accept", ""):
        response = web.json_response({"error": str(error)}, status=error.status)
    elif isinstance(error, SignInError):
        response = await sign_in_page(request, services, _way_back(request), error.status)
    else:
        retries = isinstance(error, UnavailableError) and request.method == "GET"
        values = {"error": error, "retries": retries, "back": _came_from(request)}
        response = await page(request, services, "problem.html", status=error.status, **values)
    if isinstance(error, SignInError):
        response.headers["WWW-Authenticate"] = "Bearer"
    if isinstance(error, UnavailableError):
        response.headers["Retry-After"] = "5"
    return response


def _way_back(request: web.Request) -> str:
    """A form is never sent again by itself: after signing in, the clerk is back at its page."""
    return request.raw_path if request.method == "GET" else _came_from(request) or "/"


def _came_from(request: web.Request) -> str:
    """The path of the page that had the link or the form; empty if it is not known, or is another site's."""
    if request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
        return ""
    try:
        return own_path(URL(request.headers.get("Referer", "")).raw_path_qs, "")
    except ValueError:
        return ""

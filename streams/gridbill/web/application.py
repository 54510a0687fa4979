"""Puts the pages and the API on a server, behind one gate."""

import logging
from collections.abc import Awaitable, Callable

from aiohttp import web

from gridbill.settings.model import Settings
from gridbill.web.access.gate import NEEDS_TOKEN, Access
from gridbill.web.api.routes import api_routes
from gridbill.web.html.rendering import page
from gridbill.web.pages.site import operator_routes, public_routes
from gridbill.web.problems import NotFoundError, RequestError, SignInError, UnavailableError
from gridbill.web.state.installation import Installation
from gridbill.web.worker import Worker

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",  # A customer's link is a secret.
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}
log = logging.getLogger(__name__)


class _FaultError(RequestError):
    status = 500
    title = "Something went wrong"


def add_pages(app: web.Application, settings: Settings, worker: Worker) -> None:
    """The routes that `app` already has stay open. Any other needs the operator, unless it is listed as public."""
    access = Access(settings)
    if access.is_shut:
        log.warning("%s", NEEDS_TOKEN)
    installation = Installation(worker, access.token)
    app.on_cleanup.append(lambda _: installation.close())
    app.add_routes(public_routes(settings, installation, access))
    open_routes = set(app.router.routes())
    app.add_routes([*operator_routes(settings, installation), *api_routes(settings, installation)])

    @web.middleware
    async def gate(
        request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        try:
            if isinstance(request.match_info.http_exception, web.HTTPNotFound):
                raise NotFoundError("There is nothing at this address.")
            if request.match_info.route not in open_routes:
                access.require_operator(request)
            response = await handler(request)
        except RequestError as error:
            response = _refusal(request, settings, error)
        except web.HTTPException:
            raise
        except Exception:
            # Not the path, which may hold a customer's link.
            log.exception("a request to %s failed", request.match_info.get_info().get("formatter", request.path))
            response = _refusal(request, settings, _FaultError("The worker's log has the cause."))
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    app.middlewares.append(gate)


def _refusal(request: web.Request, settings: Settings, error: RequestError) -> web.Response:
    # A browser that follows a download's link gets a page, though the link is the API's.
    if request.path.startswith(("/api/", "/internal/")) and "text/html" not in request.headers.get("Accept", ""):
        response = web.json_response({"error": str(error)}, status=error.status)
    elif isinstance(error, SignInError):
        response = page(request, settings, "login.html", status=error.status, target=request.raw_path, wrong=False)
    else:
        response = page(request, settings, "problem.html", status=error.status, error=error)
    if isinstance(error, SignInError):
        response.headers["WWW-Authenticate"] = "Bearer"
    if isinstance(error, UnavailableError):
        response.headers["Retry-After"] = "5"
    return response

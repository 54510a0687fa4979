"""Signing in, as a clerk or with the token, and out."""

from aiohttp import web

from gridbill.web.access.cross_site import require_same_origin
from gridbill.web.access.sessions import COOKIE, SESSION_S
from gridbill.web.html.forms import form_of, own_path
from gridbill.web.html.rendering import page, redirect
from gridbill.web.problems import RequestError, SignInError, TooManyError
from gridbill.web.services import Services
from gridbill.wording.phrases import Wording

SIGN_OUT_PATH = "/logout"
_WRONG_TOKEN = Wording("That is not the token.", "Token nie je správny.")


async def sign_in_page(
    request: web.Request,
    services: Services,
    target: str,
    status: int,
    wrong: RequestError | None = None,
    name: str = "",
) -> web.Response:
    ways = {"has_clerks": bool(services.access.clerks.current()), "has_token": bool(services.access.token)}
    return await page(request, services, "login.html", status=status, target=target, wrong=wrong, name=name, **ways)


def sign_in_routes(services: Services) -> web.RouteTableDef:
    routes, access = web.RouteTableDef(), services.access

    @routes.get("/login")
    async def ask(request: web.Request) -> web.Response:
        access.require_sound_address(request)
        return await sign_in_page(request, services, own_path(request.query.get("next")), 200)

    @routes.post("/login")
    async def sign_in(request: web.Request) -> web.Response:
        access.require_sound_address(request)
        require_same_origin(request, services.settings.web.public_url)
        form, address, clerk = await form_of(request), request.remote or "", None
        target = own_path(form.get("next"))
        try:
            if "name" in form:
                clerk = await access.clerks.checked(form["name"], form.get("password", ""), address, access.attempts)
            else:
                with access.attempts.counted(address, None):
                    if not access.is_token(form.get("token", "")):
                        raise SignInError(_WRONG_TOKEN())
        except (SignInError, TooManyError) as error:
            return await sign_in_page(request, services, target, error.status, error, form.get("name", ""))
        access.sessions.end(request.cookies.get(COOKIE, ""))
        response, secure = redirect(target), request.headers.get("X-Forwarded-Proto") == "https"
        session = access.sessions.begin(clerk)
        response.set_cookie(COOKIE, session.id, max_age=SESSION_S, httponly=True, samesite="Lax", secure=secure)
        return response

    @routes.post(SIGN_OUT_PATH)
    async def sign_out(request: web.Request) -> web.Response:
        require_same_origin(request, services.settings.web.public_url)
        access.sessions.end(request.cookies.get(COOKIE, ""))
        response = redirect("/")
        response.del_cookie(COOKIE)
        return response

    return routes

"""The pages: the site, one point, a customer's link, and signing in."""

import re
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from aiohttp import web

from gridbill.settings.links import customer_link
from gridbill.settings.model import Settings
from gridbill.web.access.gate import COOKIE, SESSION_S, Access
from gridbill.web.api.routes import DOCUMENT, POINT, point_question, query_of
from gridbill.web.downloads import download
from gridbill.web.html.rendering import page, point_path
from gridbill.web.problems import RequestError, UnavailableError
from gridbill.web.state.installation import Installation
from gridbill.web.state.local import AskDocument, AskPoint
from gridbill.web.views import SiteQuery


def operator_routes(settings: Settings, installation: Installation) -> web.RouteTableDef:
    routes = web.RouteTableDef()

    @routes.get("/")
    async def site(request: web.Request) -> web.Response:
        query, rejects = query_of(request, SiteQuery), None
        overview = await installation.overview(query)
        with suppress(UnavailableError):
            rejects = (await installation.rejects()).rejects
        return page(request, settings, "site.html", site=overview, query=query, rejects=rejects)

    @routes.get(f"/{POINT}")
    async def point(request: web.Request) -> web.Response:
        view = await installation.point(point_question(request))
        link = view.customer and customer_link(settings, view.point, view.customer, view.month)
        return page(request, settings, "point.html", view=view, files=f"/api/v1{point_path(view.point)}", link=link)

    return routes


def public_routes(settings: Settings, installation: Installation, access: Access) -> web.RouteTableDef:
    """Those that need no token. Each one either checks a link or shows no data."""
    routes = web.RouteTableDef()

    @routes.get("/c/{link}")
    async def customers_month(request: web.Request) -> web.Response:
        link = request.match_info["link"]
        grant = access.grant(link)
        view = await installation.point(AskPoint(grant.point, grant.month, grant.customer, private=True))
        return page(request, settings, "point.html", view=view, files=f"/c/{link}", link=None)

    @routes.get(f"/c/{{link}}/{DOCUMENT}")
    async def customers_document(request: web.Request) -> web.Response:
        path = request.match_info
        grant = access.grant(path["link"])
        json = await installation.document(AskDocument(grant.point, path["id"], grant.month, grant.customer))
        return await download(json, path["format"], settings.issuer, private=True)

    @routes.post("/login")
    async def sign_in(request: web.Request) -> web.Response:
        try:
            form = await request.post()
        except (ValueError, LookupError):
            raise RequestError("The form cannot be read.") from None
        target = str(form.get("next"))
        if not re.fullmatch(r"/(?![/\\])[!-~]*", target):  # Anything else could lead to another site.
            target = "/"
        if not access.is_token(str(form.get("token", ""))):
            return page(request, settings, "login.html", status=401, target=target, wrong=True)
        response = web.Response(status=303, headers={"Location": target})
        secure = request.headers.get("X-Forwarded-Proto") == "https"
        response.set_cookie(
            COOKIE, access.new_session(), max_age=SESSION_S, httponly=True, samesite="Lax", secure=secure
        )
        return response

    @routes.post("/logout")
    async def sign_out(_: web.Request) -> web.Response:
        response = web.Response(status=303, headers={"Location": "/"})
        response.del_cookie(COOKIE)
        return response

    @routes.get("/login")
    async def home(_: web.Request) -> web.Response:
        return web.Response(status=303, headers={"Location": "/"})

    @routes.get("/static/{name:gridbill.css|refresh.js|icon.svg}")
    async def static(request: web.Request) -> web.FileResponse:
        path = Path(__file__).parents[1] / "static" / request.match_info["name"]
        return web.FileResponse(path, headers={"Cache-Control": "no-cache"})

    @routes.get("/static/{weight:Regular|Semibold}.ttf")
    async def font(request: web.Request) -> web.FileResponse:
        """The documents' typeface."""
        path = files("font_source_sans_pro") / "files" / f"SourceSansPro-{request.match_info['weight']}.ttf"
        return web.FileResponse(str(path), headers={"Cache-Control": "max-age=604800", "Content-Type": "font/ttf"})

    return routes

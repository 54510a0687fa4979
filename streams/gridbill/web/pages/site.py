"""The site's list, and one point's month."""

from contextlib import suppress

from aiohttp import web

from gridbill.settings.links import customer_link
from gridbill.web.api.requests import POINT, point_question, query_of
from gridbill.web.html.rendering import page, path
from gridbill.web.problems import UnavailableError
from gridbill.web.services import Services
from gridbill.web.views import SiteQuery


def site_routes(services: Services) -> web.RouteTableDef:
    routes, installation = web.RouteTableDef(), services.installation

    @routes.get("/")
    async def site(request: web.Request) -> web.Response:
        query, rejects = query_of(request, SiteQuery), None
        overview = await installation.overview(query)
        with suppress(UnavailableError):
            rejects = (await installation.rejects()).rejects
        return await page(request, services, "site.html", site=overview, query=query, rejects=rejects)

    @routes.get(f"/points/{POINT}")
    async def point(request: web.Request) -> web.Response:
        view = await installation.point(point_question(request))
        link = view.customer and customer_link(services.settings, view.point, view.customer, view.month)
        files = path("api", "v1", "points", view.point)
        return await page(request, services, "point.html", view=view, files=files, link=link)

    return routes

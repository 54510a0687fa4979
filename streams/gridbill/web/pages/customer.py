"""What a customer's link opens: their own days and documents, in the link's month and those before it."""

from aiohttp import web

from gridbill.settings.links import Grant
from gridbill.web.api.requests import DOCUMENT, query_of
from gridbill.web.downloads import document_file, readings_file
from gridbill.web.html.language import language_of
from gridbill.web.html.rendering import page
from gridbill.web.services import Services
from gridbill.web.state.local import AskDocument, AskPoint, AskReadings
from gridbill.web.views import MonthQuery


def customer_routes(services: Services) -> web.RouteTableDef:
    routes = web.RouteTableDef()

    def granted(request: web.Request) -> tuple[Grant, str]:
        """And the month that is asked for."""
        grant = services.access.grant(request.match_info["link"])
        return grant, min(query_of(request, MonthQuery).month or grant.month, grant.month)

    @routes.get("/c/{link}")
    async def customers_month(request: web.Request) -> web.Response:
        grant, month = granted(request)
        view = await services.installation.point(AskPoint(grant.point, month, grant.customer, True, grant.month))
        files = f"/c/{request.match_info['link']}"
        return await page(request, services, "point.html", view=view, files=files, link=None)

    @routes.get(f"/c/{{link}}/{DOCUMENT}")
    async def customers_document(request: web.Request) -> web.Response:
        grant, path = granted(request)[0], request.match_info
        json = await services.installation.document(
            AskDocument(grant.point, path["id"], None, grant.customer, grant.month)
        )
        return await document_file(services, json, path["format"], private=True)

    @routes.get("/c/{link}/readings.csv")
    async def customers_readings(request: web.Request) -> web.Response:
        grant, month = granted(request)
        return await readings_file(services, AskReadings(grant.point, month, grant.customer), language_of(request))

    return routes

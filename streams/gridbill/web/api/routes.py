"""The JSON API and its files, and the route by which workers ask each other."""

import msgspec
from aiohttp import web

from gridbill.billing.state.coverage import contract_of
from gridbill.web.api.openapi import openapi
from gridbill.web.api.requests import DOCUMENT, MONTH, POINT, point_of, point_question, query_of
from gridbill.web.downloads import document_file, month_archive, readings_file
from gridbill.web.html.language import language_of
from gridbill.web.problems import NotFoundError, RequestError
from gridbill.web.services import Services
from gridbill.web.state.installation import PEER_PATH
from gridbill.web.state.local import AskDocument, AskReadings, Question
from gridbill.web.views import Contracts, Drafts, MonthQuery, SiteQuery
from gridbill.web.words.state import NO_POINT
from gridbill.wording.phrases import Wording

_NO_DRAFT = Wording(
    "There is no such draft. It may have been approved meanwhile.",
    "Taký návrh tu nie je. Možno bol medzitým schválený.",
)


def api_routes(services: Services) -> web.RouteTableDef:
    routes, installation = web.RouteTableDef(), services.installation

    @routes.get("/api/v1/site")
    async def site(request: web.Request) -> web.Response:
        return _json((await installation.overview(query_of(request, SiteQuery))).to_json())

    @routes.get("/api/v1/rejects")
    async def rejects(_: web.Request) -> web.Response:
        return _json((await installation.rejects()).to_json())

    @routes.get("/api/v1/status")
    async def status(request: web.Request) -> web.Response:
        return _json((await services.status(query_of(request, MonthQuery).month)).to_json())

    @routes.get(f"/api/v1/months/{MONTH}.zip")
    async def archive(request: web.Request) -> web.Response:
        return await month_archive(services, request.match_info["month"], language_of(request))

    @routes.get(f"/api/v1/points/{POINT}")
    async def point(request: web.Request) -> web.Response:
        return _json((await installation.point(point_question(request))).to_json())

    @routes.get(f"/api/v1/points/{POINT}/{DOCUMENT}")
    async def document(request: web.Request) -> web.Response:
        path = request.match_info
        json = await installation.document(AskDocument(path["point"], path["id"], None, None))
        return await document_file(services, json, path["format"], private=False)

    @routes.get(f"/api/v1/points/{POINT}/readings.csv")
    async def readings(request: web.Request) -> web.Response:
        asked = point_question(request)
        return await readings_file(
            services, AskReadings(asked.point, asked.month, asked.customer), language_of(request)
        )

    @routes.get(f"/api/v1/points/{POINT}/contracts")
    async def contracts(request: web.Request) -> web.Response:
        for stored in await services.questions.contracts([point_of(request)]):
            return _json(Contracts(contracts=[contract_of(json) for json in stored.rows]).to_json())
        raise NotFoundError(NO_POINT(point=point_of(request)))

    @routes.get(f"/api/v1/points/{POINT}/drafts")
    async def drafts(request: web.Request) -> web.Response:
        return _json(Drafts(drafts=await services.questions.drafts(points=[point_of(request)])).to_json())

    @routes.get(f"/api/v1/points/{POINT}/drafts/{{id:[^/.]+}}.pdf")
    async def draft(request: web.Request) -> web.Response:
        for each in await services.questions.drafts(points=[point_of(request)]):
            if each.document.id == request.match_info["id"]:
                return await document_file(services, each.document.to_json(), "pdf", private=False)
        raise NotFoundError(_NO_DRAFT())

    @routes.get("/api/v1/openapi.json")
    async def description(_: web.Request) -> web.Response:
        return web.json_response(openapi())

    @routes.post(PEER_PATH)
    async def answer(request: web.Request) -> web.Response:
        try:
            question = msgspec.json.decode(await request.read(), type=Question)
        except msgspec.DecodeError as error:
            raise RequestError(str(error)) from None
        return web.Response(body=await installation.local.answer(question))

    return routes


def _json(body: bytes) -> web.Response:
    return web.Response(body=body, content_type="application/json")

"""The JSON API, and the one route by which workers ask each other."""

from typing import TypeVar

import msgspec
from aiohttp import web
from pydantic import ValidationError

from gridbill.messages.base import Message, explain
from gridbill.settings.model import Settings
from gridbill.web.api.openapi import openapi
from gridbill.web.downloads import download
from gridbill.web.problems import RequestError
from gridbill.web.state.installation import PEER_PATH, Installation
from gridbill.web.state.local import AskDocument, AskPoint, Question
from gridbill.web.views import PointQuery, SiteQuery

# aiohttp's own pattern would refuse an id with braces in it.
POINT = "points/{point:[^/]+}"
DOCUMENT = "documents/{id:[^/.]+}.{format:pdf|xml|json}"
_Q = TypeVar("_Q", bound=Message)


def query_of(request: web.Request, model: type[_Q]) -> _Q:
    try:
        return model.model_validate({name: value for name, value in request.query.items() if value})
    except ValidationError as error:
        raise RequestError(explain(error)) from None


def point_question(request: web.Request) -> AskPoint:
    query = query_of(request, PointQuery)
    return AskPoint(request.match_info["point"], query.month, query.customer, private=False)


def api_routes(settings: Settings, installation: Installation) -> web.RouteTableDef:
    routes = web.RouteTableDef()

    @routes.get("/api/v1/site")
    async def site(request: web.Request) -> web.Response:
        return _json((await installation.overview(query_of(request, SiteQuery))).to_json())

    @routes.get("/api/v1/rejects")
    async def rejects(_: web.Request) -> web.Response:
        return _json((await installation.rejects()).to_json())

    @routes.get(f"/api/v1/{POINT}")
    async def point(request: web.Request) -> web.Response:
        return _json((await installation.point(point_question(request))).to_json())

    @routes.get(f"/api/v1/{POINT}/{DOCUMENT}")
    async def document(request: web.Request) -> web.Response:
        path = request.match_info
        json = await installation.document(AskDocument(path["point"], path["id"], None, None))
        return await download(json, path["format"], settings.issuer, private=False)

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

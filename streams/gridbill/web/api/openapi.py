"""The API's OpenAPI document, generated from the models that it answers with."""

from functools import cache
from importlib.metadata import version
from typing import Any

from pydantic.json_schema import models_json_schema

from gridbill.messages import Invoice
from gridbill.messages.base import Message
from gridbill.messages.status import MonthStatus
from gridbill.web.api.sending import SENT_MODELS, Receipt
from gridbill.web.downloads import CONTENT_TYPES
from gridbill.web.views import (
    Contracts,
    Drafts,
    Error,
    MonthQuery,
    Overview,
    PointMonth,
    PointQuery,
    Rejects,
    SiteQuery,
)

_Json = dict[str, Any]
_REFERENCE = "#/components/schemas/{model}"
_CSV: _Json = {"text/csv": {}}
_ERRORS = {
    400: "A parameter is wrong",
    401: "The token is missing or wrong",
    403: "No token is set, and the worker or the request is not on loopback",
    404: "No such point, month, customer or document",
    409: "The format needs details of a party, or a VAT rate, that the document lacks",
    503: "Kafka or the point's worker does not answer, as during a rebalance; try again",
}


@cache
def openapi() -> _Json:
    models = (Overview, PointMonth, Rejects, Invoice, MonthStatus, Drafts, Contracts, Receipt, Error)
    _, schemas = models_json_schema(
        [*((model, "serialization") for model in models), *((model, "validation") for model in SENT_MODELS.values())],
        ref_template=_REFERENCE,
    )
    point = _in_path("point", "The point's id, percent-encoded")
    document = [point, _in_path("id", "The document's id"), _in_path("format", "xml is UBL", enum=list(CONTENT_TYPES))]
    month = _in_path("month", "Such as 2026-05")
    files: _Json = {kind: {} for kind in CONTENT_TYPES.values()}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "gridbill",
            "version": version("gridbill"),
            "description": "Any worker answers for any point. Exact decimals are strings.",
        },
        "security": [{"token": []}],
        "paths": {
            "/api/v1/site": _get("getSite", "The site, worst first", _in_query(SiteQuery), _body(Overview), 400),
            "/api/v1/rejects": _get("getRejects", "The latest refused inputs", [], _body(Rejects)),
            "/api/v1/points/{point}": _get(
                "getPoint", "One point's month", [point, *_in_query(PointQuery)], _body(PointMonth), 400, 404
            ),
            "/api/v1/points/{point}/documents/{id}.{format}": _get(
                "getDocument", "An issued document", document, files | _body(Invoice), 404, 409
            ),
            "/api/v1/points/{point}/readings.csv": _get(
                "getReadings", "A customer's readings of a month", [point, *_in_query(PointQuery)], _CSV, 400, 404
            ),
            "/api/v1/points/{point}/contracts": _get(
                "getContracts", "A point's contract rows", [point], _body(Contracts), 400, 404
            ),
            "/api/v1/points/{point}/drafts": _get("getDrafts", "What waits for approval", [point], _body(Drafts), 400),
            "/api/v1/points/{point}/drafts/{id}.pdf": _get(
                "getDraft", "A draft, marked as one", document[:2], {"application/pdf": {}}, 400, 404, 409
            ),
            "/api/v1/status": _get(
                "getStatus", "What a month still needs", _in_query(MonthQuery), _body(MonthStatus), 400
            ),
            "/api/v1/months/{month}.zip": _get(
                "getArchive", "A month's documents as PDF, UBL and a table", [month], {"application/zip": {}}, 404
            ),
            **{f"/api/v1/{kind}": _post(kind, model) for kind, model in SENT_MODELS.items()},
        },
        "components": {
            "schemas": schemas["$defs"],
            "securitySchemes": {
                name: {"type": "http", "scheme": "bearer", "description": f"The setting web.{name}"}
                for name in ("token", "send_token")
            },
        },
    }


def _get(name: str, summary: str, parameters: list[_Json], content: _Json, *errors: int) -> _Json:
    responses = {"200": {"description": summary, "content": content}}
    for status in sorted([*errors, 401, 403, 503]):
        responses[str(status)] = {"description": _ERRORS[status], "content": _body(Error)}
    return {"get": {"operationId": name, "summary": summary, "parameters": parameters, "responses": responses}}


def _post(kind: str, model: type[Message]) -> _Json:
    one = {"$ref": _REFERENCE.format(model=model.__name__)}
    content = {"application/json": {"schema": {"oneOf": [one, {"type": "array", "items": one}]}}}
    errors = {400: "Nothing in it is well-formed", 401: _ERRORS[401], 403: "web.send_token is not set"}
    errors |= {413: "It is over a million bytes", 503: "It could not be stored; send it again"}
    responses = {str(status): {"description": cause, "content": _body(Error)} for status, cause in errors.items()}
    return {
        "post": {
            "operationId": f"send{kind.title()}",
            "summary": f"Store {kind}",
            "security": [{"send_token": []}],
            "requestBody": {"required": True, "content": content | {"application/x-ndjson": {}}},
            "responses": {"202": {"description": "Stored", "content": _body(Receipt)}, **responses},
        }
    }


def _body(model: type[Message]) -> _Json:
    return {"application/json": {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}}}


def _in_path(name: str, description: str, **schema: object) -> _Json:
    schema = {"type": "string", **schema}
    return {"name": name, "in": "path", "required": True, "description": description, "schema": schema}


def _in_query(model: type[Message]) -> list[_Json]:
    return [
        {"name": name, "in": "query", "description": schema.pop("description"), "schema": schema}
        for name, schema in model.model_json_schema()["properties"].items()
    ]

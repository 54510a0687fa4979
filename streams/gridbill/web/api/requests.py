"""What a request's path and query ask for."""

from typing import TypeVar

from aiohttp import web
from pydantic import ValidationError

from gridbill.messages.base import Id, Message, explain
from gridbill.web.problems import RequestError
from gridbill.web.state.local import AskPoint
from gridbill.web.views import PointQuery

# aiohttp's own pattern would refuse an id with braces in it.
POINT = "{point:[^/]+}"
MONTH = "{month:20[0-9][0-9]-(?:0[1-9]|1[0-2])}"
DOCUMENT = "documents/{id:[^/.]+}.{format:pdf|xml|json}"
_Q = TypeVar("_Q", bound=Message)


def query_of(request: web.Request, model: type[_Q]) -> _Q:
    return _validated(model, {name: value for name, value in request.query.items() if value})


def point_of(request: web.Request) -> str:
    return checked_point(request.match_info["point"])


def checked_point(text: str) -> str:
    """For a question to the home, which takes only what can be an id."""
    return _validated(_Named, {"point": text}).point


def point_question(request: web.Request) -> AskPoint:
    query = query_of(request, PointQuery)
    return AskPoint(request.match_info["point"], query.month, query.customer, private=False)


class _Named(Message):
    point: Id


def _validated(model: type[_Q], values: dict[str, str]) -> _Q:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        raise RequestError(explain(error)) from None

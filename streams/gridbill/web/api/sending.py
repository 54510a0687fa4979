"""Takes samples and readings over HTTP, from whoever holds the token that can only send."""

import asyncio
import hmac

import msgspec
from aiohttp import web
from pydantic import Field

from gridbill.intake.validation import MAX_RECORD_BYTES, validate
from gridbill.messages import Reading, Reject, Sample
from gridbill.messages.base import Input, Message
from gridbill.messages.reject import RejectReason
from gridbill.web.problems import ForbiddenError, RequestError, SignInError, TooLargeError
from gridbill.web.services import Services

SENT_MODELS: dict[str, type[Input]] = {"samples": Sample, "readings": Reading}
_FAULTS_NAMED = 20


class Fault(Message):
    index: int = Field(description="Of the element, from 0")
    reason: RejectReason
    message: str


class Receipt(Message):
    """What depends on the time or on the point's contract is judged later, and shows among the rejects."""

    accepted: int = Field(description="Well-formed, and stored")
    rejected: int
    faults: list[Fault] = Field(description=f"Of the first {_FAULTS_NAMED} that were rejected")


def sending_routes(services: Services) -> web.RouteTableDef:
    routes, token = web.RouteTableDef(), services.settings.web.revealed_send_token()

    @routes.post("/api/v1/{kind:samples|readings}")
    async def take(request: web.Request) -> web.Response:
        _require_sender(request, token)
        kind, record = request.match_info["kind"], await _record_of(request)
        receipt = await asyncio.to_thread(_receipt, SENT_MODELS[kind], record)
        await services.home.put("samples" if kind == "samples" else "readings", [record])
        return web.Response(status=202, body=receipt.to_json(), content_type="application/json")

    return routes


def _require_sender(request: web.Request, token: str | None) -> None:
    if token is None:
        raise ForbiddenError("Sending is off. Set GRIDBILL_WEB__SEND_TOKEN.")
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not given.isascii() or not hmac.compare_digest(given.strip(), token):
        raise SignInError("Send web.send_token as `Authorization: Bearer <token>`.")


async def _record_of(request: web.Request) -> bytes:
    """An object or an array, as on the topics. JSON Lines become an array."""
    try:
        body = await request.clone(client_max_size=MAX_RECORD_BYTES).read()
    except web.HTTPRequestEntityTooLarge:
        raise TooLargeError(f"The body is over {MAX_RECORD_BYTES:,} bytes: send it in parts.") from None
    except web.RequestPayloadError:
        raise RequestError("The body is cut short, or not in its Content-Encoding.") from None
    try:
        msgspec.json.decode(body, type=msgspec.Raw)
    except (ValueError, RecursionError):
        lines = [line for line in body.removeprefix(b"\xef\xbb\xbf").splitlines() if line.strip()]
        if len(lines) > 1 and all(line.lstrip().startswith(b"{") for line in lines):
            return b"[%b]" % b",".join(lines)
    return body


def _receipt(model: type[Input], record: bytes) -> Receipt:
    """A body with nothing of use in it is refused whole, so that its sender notices."""
    found = list(validate(model, ("", 0, 0), record))
    faults = [Fault(index=at, reason=it.reason, message=it.message) for at, it in found if isinstance(it, Reject)]
    if faults and len(faults) == len(found):
        raise RequestError(f"Nothing was stored: {faults[0].message}")
    return Receipt(accepted=len(found) - len(faults), rejected=len(faults), faults=faults[:_FAULTS_NAMED])

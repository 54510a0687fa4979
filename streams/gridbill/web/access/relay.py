"""Behind a load balancer, hands a request on to the worker that holds its session, and with it its uploads."""

import asyncio
from collections.abc import Mapping

import aiohttp
from aiohttp import web
from multidict import CIMultiDict
from yarl import URL

from gridbill.web.access.gate import Access
from gridbill.web.access.sessions import COOKIE
from gridbill.web.problems import UnavailableError
from gridbill.web.words.state import WORKER_SILENT
from gridbill.web.worker import Worker

SESSION_PATH = "/internal/session"
_ASKING = aiohttp.ClientTimeout(total=5, sock_connect=2)
_RELAYING = aiohttp.ClientTimeout(total=None, sock_connect=2, sock_read=3600)
_OF_ONE_HOP = {"connection", "keep-alive", "transfer-encoding", "expect"}


class Relay:
    """It vouches for nothing: the holder gets the browser's own headers, and checks them as it would directly."""

    def __init__(self, access: Access, worker: Worker) -> None:
        self._access = access
        self._worker = worker
        self._client = aiohttp.ClientSession(cookie_jar=aiohttp.DummyCookieJar(), auto_decompress=False)

    async def close(self) -> None:
        await self._client.close()

    async def say_if_held(self, request: web.Request) -> web.Response:
        return web.json_response(self._access.sessions.find((await request.read()).decode("latin-1")) is not None)

    async def holder(self, request: web.Request) -> str | None:
        """The URL of the other worker at which this browser signed in, if any."""
        session_id = request.cookies.get(COOKIE, "")
        if not session_id or not session_id.isascii() or self._access.sessions.find(session_id):
            return None
        others = sorted(set(self._worker.owners().values()))
        answers = await asyncio.gather(*(self._holds(url, session_id) for url in others))
        return next((url for url, holds in zip(others, answers, strict=True) if holds), None)

    async def hand_on(self, request: web.Request, holder: str) -> web.Response:
        try:
            async with self._client.request(
                request.method,
                URL(holder + request.rel_url.raw_path_qs, encoded=True),
                headers=_passed_on(request.headers),
                data=request.content if request.can_read_body else None,
                allow_redirects=False,
                timeout=_RELAYING,
            ) as reply:
                return web.Response(status=reply.status, headers=_passed_on(reply.headers), body=await reply.read())
        except (aiohttp.ClientError, TimeoutError):
            raise UnavailableError(WORKER_SILENT()) from None

    async def _holds(self, url: str, session_id: str) -> bool:
        headers = {"Authorization": f"Bearer {self._access.token}"} if self._access.token else {}
        try:
            async with self._client.post(
                url + SESSION_PATH, data=session_id, headers=headers, allow_redirects=False, timeout=_ASKING
            ) as reply:
                return await reply.read() == b"true"
        except (aiohttp.ClientError, TimeoutError):
            return False


def _passed_on(headers: Mapping[str, str]) -> CIMultiDict[str]:
    return CIMultiDict((name, value) for name, value in headers.items() if name.lower() not in _OF_ONE_HOP)

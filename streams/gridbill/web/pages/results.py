"""What a clerk's button did. It is kept, so that a form sent twice acts once and a reload only shows it again."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Literal, NamedTuple

from aiohttp import web
from yarl import URL

from gridbill.errors import UserError
from gridbill.messages.base import stable_id
from gridbill.web.access.sessions import Session
from gridbill.web.html.forms import own_path
from gridbill.web.html.rendering import redirect
from gridbill.wording.phrases import Phrase, Wording

_KEPT = 500
_UNKNOWN = Wording(
    "There was no answer, so it may or may not have been done. Check below before you try again.",
    "Odpoveď neprišla, takže nie je isté, či sa to vykonalo. Pred ďalším pokusom to overte nižšie.",
)


class Remark(NamedTuple):
    tone: Literal["good", "warn", "bad"]
    words: Phrase | str
    link: str = ""


class Results:
    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], asyncio.Future[list[Remark]]] = {}

    async def once(
        self, session: Session, form: dict[str, str], act: Callable[[str], Awaitable[list[Remark]]]
    ) -> web.Response:
        """`act` gets an id that is the same whenever this form comes from this showing of its page."""
        form_id = stable_id(*(f"{name}={value}" for name, value in sorted(form.items())))
        if (session.id, form_id) not in self._kept:
            self._kept[session.id, form_id] = asyncio.ensure_future(_answered(act(form_id)))
            if len(self._kept) > _KEPT:
                del self._kept[next(iter(self._kept))]
        await asyncio.shield(self._kept[session.id, form_id])
        back = URL(own_path(form.get("back"), "/month-end"), encoded=True)
        return redirect(str(back.update_query(done=form_id)))

    def shown(self, request: web.Request, session: Session | None) -> list[Remark]:
        result = self._kept.get((session.id, request.query.get("done", ""))) if session else None
        return result.result() if result and result.done() and not result.exception() else []


async def _answered(acting: Awaitable[list[Remark]]) -> list[Remark]:
    try:
        return await acting
    except UserError as error:
        return [Remark("bad", _UNKNOWN()), Remark("bad", str(error))]

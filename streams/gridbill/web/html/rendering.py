"""Turns a template and its values into a page, with pauses in which alerts go on."""

import asyncio
import secrets
import time
from functools import cache
from typing import TYPE_CHECKING
from urllib.parse import quote, urlencode

from aiohttp import web

from gridbill.documents.details import buyer_problems, needs_ubl
from gridbill.invoicing.concerns import CONCERNS
from gridbill.messages.party import Language
from gridbill.notify.mailing.states import MAIL_STATES
from gridbill.web.html import charts
from gridbill.web.html.filters import PageLocale
from gridbill.web.html.language import language_of
from gridbill.web.services import Services
from gridbill.web.words import labels
from gridbill.web.words.contracts import FIELDS
from gridbill.wording.quantities import readable_product

if TYPE_CHECKING:
    from jinja2 import Environment

_SLICE_S = 0.004
_PAUSE_S = 0.001


async def page(
    request: web.Request, services: Services, template: str, *, status: int = 200, **values: object
) -> web.Response:
    language, private = language_of(request), request.path.startswith("/c/")
    session = None if private else services.access.session(request)
    kept = {k: v for k, v in request.query.items() if (k == "month" if private else k not in ("lang", "done"))}
    frame = {
        "operator": services.settings.issuer.name,
        "private": private,
        "session": session,
        "clerk": session.clerk.name if session and session.clerk else None,
        "section": request.path.split("/")[1],
        "here": request.rel_url.with_query(kept),
        "once": secrets.token_hex(8),  # Tells a form sent twice from the same thing asked for twice.
    }
    # Compiling a template, at its first use, takes long enough to delay an alert.
    environment = await asyncio.to_thread(_environment, language)
    parts, until_s = [], time.monotonic() + _SLICE_S
    for part in environment.get_template(template).generate(frame | values):
        parts.append(part)
        if time.monotonic() > until_s:
            await asyncio.sleep(_PAUSE_S)
            until_s = time.monotonic() + _SLICE_S
    return web.Response(status=status, text="".join(parts), content_type="text/html")


def redirect(location: str) -> web.Response:
    return web.Response(status=303, headers={"Location": location})


def path(*segments: str, **query: object) -> str:
    """Each segment is escaped, since a point's id may hold anything. Empty values are left out."""
    place = "/" + "/".join(quote(segment, safe="") for segment in segments)
    given = urlencode({name: value for name, value in query.items() if value})
    return f"{place}?{given}" if given else place


@cache
def _environment(language: Language) -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("gridbill.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    locale = PageLocale(language)
    environment.filters.update(locale.filters())
    environment.globals.update(say=locale.say, locale=locale, language=language, path=path)
    environment.globals.update(charts=charts, readable_product=readable_product)
    environment.globals.update(buyer_problems=buyer_problems, needs_ubl=needs_ubl)
    environment.globals.update(labels=labels, CONCERNS=CONCERNS, FIELDS=FIELDS, MAIL_STATES=MAIL_STATES)
    for name in environment.list_templates():
        environment.get_template(name)
    return environment

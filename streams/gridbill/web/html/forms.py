"""Reads what a form sent."""

import re

from aiohttp import web

from gridbill.web.access.cross_site import require_form_token
from gridbill.web.access.sessions import Session
from gridbill.web.problems import RequestError
from gridbill.web.services import Services
from gridbill.wording.phrases import Wording

UNREADABLE = Wording("The form cannot be read.", "Formulár sa nedá prečítať.")


async def form_of(request: web.Request) -> dict[str, str]:
    try:
        form = await request.post()
    except (ValueError, LookupError):
        raise RequestError(UNREADABLE()) from None
    return {name: value for name, value in form.items() if isinstance(value, str)}


async def clerks_form(request: web.Request, services: Services) -> tuple[Session, dict[str, str]]:
    """Its fields that are not blank, once it is sure that a clerk sent it from one of these pages."""
    session, form = services.access.require_clerk(request), await form_of(request)
    require_form_token(session, form.pop("form_token", ""))
    return session, {name: value.strip() for name, value in form.items() if value.strip()}


def own_path(given: str | None, otherwise: str = "/") -> str:
    """Anything but a plain path could lead to another site."""
    return given if given and re.fullmatch(r"/(?![/\\])[!-~]*", given) else otherwise


def plain_number(text: str) -> str | None:
    """`1 234,5` as `1234.5`. None for what is no number, and for `1,234` or `1.234`, which may be either of two."""
    digits = re.sub(r"\s", "", text)
    is_ambiguous = re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", digits)
    return digits.replace(",", ".") if re.fullmatch(r"[0-9]+([.,][0-9]+)?", digits) and not is_ambiguous else None

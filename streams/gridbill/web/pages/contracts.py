"""Contract rows: list them, and add, change or end one. A change is previewed like an upload before it is stored."""

import asyncio
from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path

from aiohttp import web

from gridbill.billing.state.coverage import contract_of
from gridbill.contracts.row_days import spans
from gridbill.messages import Contract
from gridbill.settings.tariff_files import load_catalog
from gridbill.web.access.sessions import Session
from gridbill.web.api.requests import POINT, checked_point, point_of, query_of
from gridbill.web.html.forms import clerks_form
from gridbill.web.html.language import language_of
from gridbill.web.html.rendering import page, path, redirect
from gridbill.web.jobs.reading import Input
from gridbill.web.pages import row_form
from gridbill.web.pages.results import Results
from gridbill.web.problems import NotFoundError, RequestError
from gridbill.web.services import Services
from gridbill.web.state.listing import has_all, search_words
from gridbill.web.uploads.pending import PendingUploads
from gridbill.web.views import SiteQuery
from gridbill.wording.phrases import Wording

_ORIGIN = ("base_point", "base_from", "later")
_NO_ROW = Wording("That row is no longer there.", "Tento riadok už neexistuje.")


def contract_routes(services: Services, results: Results, uploads: PendingUploads) -> web.RouteTableDef:
    routes, known_decisions = web.RouteTableDef(), cache(partial(load_catalog, services.settings.tariffs_dir))

    async def rows_of(point: str) -> list[Contract]:
        return [contract_of(json) for each in await services.questions.contracts([point]) for json in each.rows]

    async def base_of(given: Mapping[str, str]) -> Contract | None:
        """The stored row that a form starts from, if it names one."""
        if not given.get("base_from"):
            return None
        for row in await rows_of(checked_point(given.get("base_point", ""))):
            if str(row.first_day) == given["base_from"]:
                return row
        raise NotFoundError(_NO_ROW())

    async def previewed(session: Session, row: Contract, form: Mapping[str, str]) -> web.Response:
        async def fill(folder: Path) -> Input:
            return Input(folder, rows=[row], form_origin={name: form[name] for name in _ORIGIN if name in form})

        return redirect(path("uploads", (await uploads.add(session, fill)).id))

    async def form_page(request: web.Request, values: Mapping[str, str], mistakes: row_form.Mistakes) -> web.Response:
        catalog = await asyncio.to_thread(known_decisions)
        return await page(
            request,
            services,
            "clerk/row_form.html",
            status=400 if mistakes else 200,
            values=values,
            mistakes=mistakes,
            form=row_form,
            operators=sorted({each.operator for each in catalog.decisions}),
            rates=sorted({rate for each in catalog.decisions for rate in each.rates}),
        )

    @routes.get("/contracts")
    async def listed(request: web.Request) -> web.Response:
        query = query_of(request, SiteQuery)
        words, found = search_words(query.q), []
        for number, each in enumerate(await services.questions.contracts()):
            if each.rows and (not words or any(has_all(_searched(json), words) for json in each.rows)):
                found.append(each)
            if not number % 200:
                await asyncio.sleep(0)
        shown = found[(query.page - 1) * query.per_page : query.page * query.per_page]
        rows = [span for each in shown for span in spans([contract_of(json) for json in each.rows])]
        return await page(request, services, "clerk/contracts.html", spans=rows, total=len(found), query=query)

    @routes.get(f"/contracts/{POINT}")
    async def of_point(request: web.Request) -> web.Response:
        point = point_of(request)
        rows, actions = await asyncio.gather(rows_of(point), services.questions.actions([point]))
        return await page(
            request,
            services,
            "clerk/point_contracts.html",
            remarks=results.shown(request, services.access.session(request)),
            point=point,
            spans=list(spans(rows)),
            actions=actions[::-1],
            differences=row_form.differences,
        )

    @routes.get("/contract-row")
    async def ask(request: web.Request) -> web.Response:
        services.access.require_clerk(request)
        values, base = dict(request.query), await base_of(request.query)
        if base and "point" not in values:  # With it, the clerk has come back from the preview.
            values |= row_form.fields_of(base, language_of(request)) | ({"from": ""} if "later" in values else {})
        return await form_page(request, values, {})

    @routes.post("/contract-row")
    async def add(request: web.Request) -> web.Response:
        session, form = await clerks_form(request, services)
        row = row_form.row_from(form, await base_of(form))
        return await (previewed(session, row, form) if isinstance(row, Contract) else form_page(request, form, row))

    @routes.post("/contract-row/end")
    async def end(request: web.Request) -> web.Response:
        session, form = await clerks_form(request, services)
        if (base := await base_of(form)) is None:
            raise NotFoundError(_NO_ROW())
        row = row_form.ended(base, form.get("to", ""))
        if not isinstance(row, Contract):
            raise RequestError(next(iter(row.values())))
        return await previewed(session, row, form)

    return routes


def _searched(json: bytes) -> str:
    row = contract_of(json)
    return f"{row.point} {row.customer} {row.name or ''} {row.ico or ''}"

"""Upload files, see how they were understood and what they would change, settle what is unclear, and confirm."""

import asyncio
from pathlib import Path

from aiohttp import web

from gridbill.documents.parties import party_warnings
from gridbill.importers.files.sources import MAX_FILE_MIB
from gridbill.messages.party import Language
from gridbill.metering.cells import from_micro
from gridbill.web.html.forms import clerks_form
from gridbill.web.html.language import language_of
from gridbill.web.html.rendering import page, path, redirect
from gridbill.web.jobs.reading import LISTED, Input
from gridbill.web.pages.row_form import differences, fields_of
from gridbill.web.services import Services
from gridbill.web.uploads.answers import REPEATABLE, answers_in
from gridbill.web.uploads.pending import PendingUploads
from gridbill.web.uploads.receiving import receive
from gridbill.web.uploads.upload import Upload
from gridbill.web.words.options import QUESTIONS, choice_label, without_flags

# Most uploads are done within this, and never show the page that says to wait.
_PATIENCE_S = 4


def upload_routes(services: Services, uploads: PendingUploads) -> web.RouteTableDef:
    routes = web.RouteTableDef()

    @routes.get("/uploads")
    async def choose(request: web.Request) -> web.Response:
        services.access.require_clerk(request)
        return await page(request, services, "clerk/upload_form.html", most_mib=MAX_FILE_MIB)

    @routes.post("/uploads")
    async def take(request: web.Request) -> web.Response:
        session = services.access.require_clerk(request)

        async def fill(folder: Path) -> Input:
            saved = await receive(request, session, folder)
            return Input(folder, saved["contracts"], saved["readings"])

        return redirect(path("uploads", (await uploads.add(session, fill)).id))

    @routes.get("/uploads/{id}")
    async def show(request: web.Request) -> web.Response:
        upload = uploads.find(services.access.require_clerk(request), request.match_info["id"])
        await asyncio.wait([upload.work], timeout=_PATIENCE_S)
        if upload.is_busy:
            return await page(request, services, "clerk/upload_busy.html", upload=upload)
        return await page(
            request,
            services,
            "clerk/upload.html",
            upload=upload,
            # Those that change something first, and of them those that correct a closed month.
            months=sorted(upload.months, key=lambda each: (not each.new + each.changed, not each.closed)),
            form_values=_form_values(upload, language_of(request)),
            from_micro=from_micro,
            differences=differences,
            party_warnings=party_warnings,
            choice_label=choice_label,
            without_flags=without_flags,
            QUESTIONS=QUESTIONS,
            REPEATABLE=REPEATABLE,
            LISTED=LISTED,
        )

    @routes.post("/uploads/{id}/{step:answer|confirm|discard}")
    async def step(request: web.Request) -> web.Response:
        session, form = await clerks_form(request, services)
        upload = uploads.find(session, request.match_info["id"])
        match request.match_info["step"]:
            case "answer":
                upload.read_again(answers_in(form))
            case "confirm":
                upload.confirm(form.get("round", ""))
            case _ if upload.stage != "storing":
                uploads.drop(upload)
                return redirect("/contracts" if upload.given.rows else "/uploads")
        return redirect(path("uploads", upload.id))

    return routes


def _form_values(upload: Upload, language: Language) -> dict[str, str]:
    """What brings a row that came from the form back into it."""
    return {**upload.given.form_origin, **fields_of(upload.given.rows[0], language)} if upload.given.rows else {}

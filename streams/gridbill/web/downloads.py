"""Files to save: a document, a month of them, a month's readings."""

import re
from functools import partial

from aiohttp import web

from gridbill.documents.details import MissingDetailsError
from gridbill.documents.text import without_accents
from gridbill.messages.party import Language
from gridbill.web.jobs.documents import render_archive, render_document
from gridbill.web.jobs.readings import render_readings
from gridbill.web.problems import IncompleteError, NotFoundError
from gridbill.web.services import Services
from gridbill.web.state.local import AskReadings
from gridbill.wording.phrases import Wording

CONTENT_TYPES = {"pdf": "application/pdf", "xml": "application/xml", "json": "application/json"}
_OTHER_TYPES = {"zip": "application/zip", "csv": "text/csv"}
_ASK_OPERATOR = Wording(
    "Ask the operator for it. It can still be downloaded as JSON.",
    "Vyžiadajte si ho od prevádzkovateľa. Stiahnuť sa dá aspoň ako JSON.",
)
_LACKING = Wording(
    "Details are missing or wrong: {problems}. It can still be downloaded as JSON.",
    "Údaje chýbajú alebo sú nesprávne: {problems}. Stiahnuť sa dá aspoň ako JSON.",
)
_NO_DOCUMENTS = Wording("No document of {month} has been issued.", "Za {month} nie je vystavený žiadny doklad.")


async def document_file(services: Services, json: bytes, extension: str, *, private: bool) -> web.Response:
    try:
        return _file(
            *await services.quick_jobs.run(partial(render_document, json, extension, services.settings.issuer))
        )
    except MissingDetailsError as error:
        raise IncompleteError(_ASK_OPERATOR() if private else _LACKING(problems=error.phrases)) from None


async def month_archive(services: Services, month: str, language: Language) -> web.Response:
    documents = await services.questions.documents([month])
    if not documents:
        raise NotFoundError(_NO_DOCUMENTS(month=month))
    job = partial(render_archive, documents, services.settings.issuer, language)
    return _file(f"gridbill-{month}.zip", await services.long_jobs.run(job))


async def readings_file(services: Services, question: AskReadings, language: Language) -> web.Response:
    packed = await services.installation.readings(question)
    month, content = await services.quick_jobs.run(partial(render_readings, packed, language))
    point = re.sub("[^A-Za-z0-9]+", "-", without_accents(question.point)).strip("-")
    return _file(f"{point or 'readings'}_{month}.csv", content)


def _file(name: str, content: bytes) -> web.Response:
    kind = (CONTENT_TYPES | _OTHER_TYPES)[name.rpartition(".")[2]]
    return web.Response(
        body=content, content_type=kind, headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )

"""An issued document as a file."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from aiohttp import web

from gridbill.documents.details import MissingDetailsError
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.web.problems import IncompleteError

CONTENT_TYPES = {"pdf": "application/pdf", "xml": "application/xml", "json": "application/json"}
# One thread: a rush of downloads must not take every core from the readings.
_TYPESETTER = ThreadPoolExecutor(1, "documents")


async def download(json: bytes, extension: str, issuer: Issuer, *, private: bool) -> web.Response:
    try:
        stem, content = await asyncio.get_running_loop().run_in_executor(_TYPESETTER, _file, json, extension, issuer)
    except MissingDetailsError as error:
        causes = "Ask the operator for it" if private else "Details are missing or wrong: " + "; ".join(error.problems)
        raise IncompleteError(f"{causes}. It can still be downloaded as JSON.") from None
    disposition = f'attachment; filename="{stem}.{extension}"'
    return web.Response(
        body=content, content_type=CONTENT_TYPES[extension], headers={"Content-Disposition": disposition}
    )


def _file(json: bytes, extension: str, issuer: Issuer) -> tuple[str, bytes]:
    # Typst and Jinja load at the first download, not at every worker's start.
    from gridbill.documents.folder import file_stem
    from gridbill.documents.pdf.render import render_pdf
    from gridbill.documents.ubl import render_ubl

    invoice = Invoice.model_validate_json(json)
    render = {"pdf": render_pdf, "xml": render_ubl}.get(extension)
    return file_stem(invoice), render(invoice, issuer) if render else json

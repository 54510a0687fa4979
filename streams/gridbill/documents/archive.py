"""Documents as one ZIP file."""

import io
import zipfile
from collections.abc import Collection, Sequence
from typing import NamedTuple

from gridbill.documents.details import Format
from gridbill.documents.folder import DocumentFile, LeftOut, document_files
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language
from gridbill.wording.phrases import Wording

_LIST_NAME = Wording("LEFT-OUT.txt", "VYNECHANE.txt")
_EARLIEST_IN_ZIP = (1980, 1, 1)


class Archive(NamedTuple):
    content: bytes
    left_out: list[LeftOut]


def render_zip(
    invoices: Sequence[Invoice],
    issuer: Issuer,
    formats: Collection[Format] = ("pdf", "ubl", "xlsx"),
    reader_language: Language | None = None,
) -> Archive:
    """All that can be written, and a text file that names the rest. The same bytes for the same input.

    Each document is in its own language, as its customer got it. `reader_language` is that of the text file.
    """
    files, left_out = [], []
    for made in document_files(invoices, issuer, formats):
        if isinstance(made, LeftOut):
            left_out.append(made)
        else:
            files.append(made)
    if left_out:
        language = reader_language or issuer.language
        listed = "".join(f"{each.text(language)}\r\n" for each in left_out)
        files.append(DocumentFile(_LIST_NAME.template(language), listed.encode("utf-8-sig")))
    day = max([_EARLIEST_IN_ZIP, *(invoice.issued_on.timetuple()[:3] for invoice in invoices)])
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for file in files:
            archive.writestr(zipfile.ZipInfo(file.name, (*day, 0, 0, 0)), file.content, zipfile.ZIP_DEFLATED)
    return Archive(content.getvalue(), left_out)

"""Writes the letter for a batch of deliveries, just before it is sent."""

import asyncio
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from gridbill.messages import Alert, Invoice
from gridbill.notify.channels.channel import Undelivered
from gridbill.notify.delivery import Delivery
from gridbill.notify.letters.current import still_current
from gridbill.notify.letters.letter import Letter
from gridbill.notify.letters.news import letter_for
from gridbill.notify.routing import language_for
from gridbill.notify.sending.lookups import Lookups
from gridbill.settings.links import customer_link
from gridbill.settings.model import Settings

# Base64 in lines of 76, and a little for the letter.
_GROWTH_IN_MAIL = 1.4


class Split(Exception):
    """Only these documents go in this mail, and the others in one of their own."""

    def __init__(self, kept_ids: Sequence[str]) -> None:
        self.kept_ids = set(kept_ids)


class Composer:
    def __init__(self, settings: Settings, lookups: Lookups) -> None:
        self._settings = settings
        self._lookups = lookups

    async def letter(self, batch: Sequence[Delivery]) -> Letter | None:
        """None if all of it has been overtaken. Raises Undelivered or Split."""
        if batch[0].documents:
            return await self._with_documents(await self._lookups.documents(batch[0]))
        standing = await self._lookups.standing(batch)
        if not (news := still_current([each.news for each in batch], standing)):
            return None
        last = news[-1]
        letter = letter_for(news, language_for(last, self._settings), datetime.now(UTC), standing)
        if isinstance(last, Alert) and not batch[0].for_operator:
            return replace(letter, link=customer_link(self._settings, last.point, last.customer, last.month))
        return letter

    async def _with_documents(self, documents: Sequence[Invoice]) -> Letter:
        from gridbill.notify.letters.documents import covering_letter

        files: list[tuple[str, bytes]] = []
        written: list[str] = []
        left_out: list[str] = []
        for document in documents:
            own, problems = await asyncio.to_thread(self._files_of, document)
            files += own
            size_bytes = sum(len(content) for _, content in files) * _GROWTH_IN_MAIL
            if written and size_bytes > self._settings.notify.largest_mail_bytes:
                raise Split(written)
            written += [document.id] if own else []
            left_out += problems
        if 0 < len(written) < len(documents):
            raise Split(written)
        if not written:
            raise Undelivered("; ".join(left_out)[:1000], final=True)
        return replace(covering_letter(documents, files, self._settings.issuer), left_out="; ".join(left_out)[:1000])

    def _files_of(self, document: Invoice) -> tuple[list[tuple[str, bytes]], list[str]]:
        """With what should have been among them, and why it is not. Without its PDF, a document has none."""
        from gridbill.documents.folder import LeftOut, document_file

        pdf = document_file(document, self._settings.issuer, "pdf")
        if isinstance(pdf, LeftOut):
            return [], [pdf.text()]
        ubl = document_file(document, self._settings.issuer, "ubl")
        if isinstance(ubl, LeftOut):
            return [pdf], [ubl.text()] if ubl.is_failure else []
        return [pdf, ubl], []

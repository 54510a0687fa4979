"""Puts a backup into an empty home."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace

from gridbill import clock
from gridbill.backup.file import BackupFile
from gridbill.backup.later_documents import Documents, with_documents
from gridbill.documents.source import Record, read_invoices
from gridbill.errors import UserError
from gridbill.home.protocol import Home, StateEntry
from gridbill.home.questions import Questions
from gridbill.invoicing.numbers import document_number, variable_symbol
from gridbill.invoicing.rulebook import Rulebook
from gridbill.messages import Invoice
from gridbill.messages.base import stable_id
from gridbill.notify import ledger
from gridbill.notify.delivery import Delivery
from gridbill.notify.mailing.orders import perhaps_mailed

_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"
_MAY_HAVE_GONE = "it was waiting when the backup was taken, and may have been sent since"


@dataclass(frozen=True)
class Restored:
    points: int
    documents: int
    later_documents: int
    later_points: list[str]
    first_number: str


@dataclass
class _Cargo:
    backup: BackupFile
    later: Documents
    rules: Rulebook
    series: str = ""

    @cached_property
    def id(self) -> str:
        return stable_id(self.backup.checksum, *(document.id for document, _ in self.later))

    def entries(self) -> Iterator[StateEntry]:
        stored = (StateEntry(*item) for item in self.backup.items("state"))
        return with_documents(stored, self.later, self.rules, clock.now_ms()) if self.later else stored

    def documents(self) -> Iterator[tuple[str, bytes]]:
        yield from ((point.decode(), json) for point, json in self.backup.items("document"))
        yield from ((document.point, json) for document, json in self.later)

    def ledger(self) -> Iterator[tuple[bytes, bytes]]:
        """Nothing is sent again unless the operator says so."""
        for key, value in self.backup.items("delivery"):
            if isinstance(delivery := ledger.decode(value), Delivery) and delivery.state == "pending":
                value = ledger.encode(replace(delivery, state="failed", error=_MAY_HAVE_GONE, unsure=True))
            yield key, value
        for document, _ in self.later:
            mark = perhaps_mailed(document, clock.now_ms())
            yield ledger.key_of(mark), ledger.encode(mark)


async def restore(
    home: Home, backup: BackupFile, invoices: Iterable[Record], rules: Rulebook, wait_s: float
) -> Restored:
    """`invoices` may hold documents that were issued after the backup."""
    numbers = {(found := Invoice.model_validate_json(json)).id: found.number for _, json in backup.items("document")}
    cargo, questions = _Cargo(backup, _later_than(numbers, list(invoices)), rules), Questions(home, wait_s)
    numbers |= {document.id: document.number for document, _ in cargo.later}
    if cargo.later:  # A document that does not fit must stop it before anything is written.
        for _ in cargo.entries():
            pass
    count, series = await _require_empty(questions, cargo.id, numbers)
    cargo.series = series or _new_series(rules.policy.number_prefix, count, numbers.values())
    await home.load(cargo)
    after = await questions.partitions()
    if any(each.restored != cargo.id or each.restoring for each in after):
        raise UserError(f"{home.place}: got other input while the restore began. Restore into a fresh one.")
    first_number = document_number(rules.policy.number_prefix, after[0].series, 0, 1)
    later_points = sorted({document.point for document, _ in cargo.later})
    return Restored(sum(each.points for each in after), len(numbers), len(cargo.later), later_points, first_number)


def _later_than(numbers: dict[str, str], records: list[Record]) -> Documents:
    documents, taken, later = read_invoices(records), {number: each for each, number in numbers.items()}, []
    jsons = {Invoice.model_validate_json(json).id: json.strip() for _, json in records}
    for document in documents:
        if document.calculated or not document.number:
            raise UserError(
                f"--invoices: {document.number or 'a draft'} was never issued; give `gridbill tail invoices`"
            )
        if (
            numbers.get(document.id, document.number) != document.number
            or taken.setdefault(document.number, document.id) != document.id
        ):
            raise UserError(f"--invoices: {document.number} contradicts the backup; is it another installation's?")
        if document.id not in numbers:
            later.append((document, jsons[document.id]))
    return later


async def _require_empty(questions: Questions, cargo_id: str, numbers: dict[str, str]) -> tuple[int, str]:
    """Returns the number of partitions, and the series of this same restore if it broke off."""
    home, partitions = questions.home, await questions.partitions()
    ours = [each for each in partitions if each.restored == cargo_id]
    if len(ours) == len(partitions) and not any(each.restoring for each in ours):
        raise UserError(f"{home.place}: is not empty: this backup has been restored into it already, and whole")
    used = any(each.points or each.documents or each.restored for each in partitions if each.restored != cargo_id)
    async for json in home.follow("invoices", to_end=True):
        used = used or not ours or Invoice.model_validate_json(json).id not in numbers
    if used:
        raise UserError(f"{home.place}: is not empty. Restore into a new `books` file, or under a new `topic_prefix`.")
    return len(partitions), max((each.series for each in ours), default="")


def _new_series(prefix: str, partitions: int, numbers: Iterable[str]) -> str:
    """Drawn by chance, since the same backup may be restored twice. Its variable symbols are no known series's."""
    taken = {variable_symbol(number)[:4] for number in numbers}
    while True:
        series = "R" + "".join(random.choices(_LETTERS, k=3))
        own = {variable_symbol(document_number(prefix, series, number, 1))[:4] for number in range(partitions)}
        if not own & taken:
            return series

"""Reads documents back from JSON Lines."""

import codecs
from collections.abc import Callable, Iterable, Iterator

from pydantic import ValidationError

from gridbill.documents.issued import is_draft
from gridbill.errors import UserError
from gridbill.messages import Invoice
from gridbill.messages.base import explain

# Where a record came from, for errors, and its JSON.
Record = tuple[str, bytes]


def json_lines(name: str, content: bytes) -> Iterator[Record]:
    # Windows PowerShell redirects a command's output as UTF-16.
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        try:
            content = content.decode("utf-16").encode()
        except UnicodeError:
            raise UserError(f"{name}: not valid UTF-16 text") from None
    for number, line in enumerate(content.removeprefix(codecs.BOM_UTF8).splitlines(), start=1):
        if line.strip():
            yield f"{name}, line {number}", line


class Selection:
    """Each wanted document once, in the order first seen. The others are only counted: books hold ten years."""

    def __init__(self, wanted: Callable[[Invoice], bool]) -> None:
        self._wanted = wanted
        # A draft and what it became have one id, and are two documents.
        self._seen: set[tuple[str, bool]] = set()
        self._chosen: dict[tuple[str, bool], tuple[str, Invoice]] = {}

    def add(self, place: str, record: bytes) -> None:
        invoice = _parsed(place, record)
        self._seen.add(identity := (invoice.id, is_draft(invoice)))
        if self._wanted(invoice):
            first_place, first = self._chosen.setdefault(identity, (place, invoice))
            if first != invoice:
                raise UserError(
                    f"{place}: has the same id as {first_place}, but differs from it; export only one of them"
                )

    @property
    def count_read(self) -> int:
        return len(self._seen)

    @property
    def chosen(self) -> list[Invoice]:
        return [invoice for _, invoice in self._chosen.values()]


def read_invoices(records: Iterable[Record]) -> list[Invoice]:
    everything = Selection(lambda _: True)
    for place, record in records:
        everything.add(place, record)
    return everything.chosen


def _parsed(place: str, record: bytes) -> Invoice:
    try:
        invoice = Invoice.model_validate_json(record)
    except ValidationError as error:
        if error.errors()[0]["type"] == "json_invalid":
            raise UserError(
                f"{place}: not a line of JSON; export reads what `gridbill bill --json` and `gridbill tail` print"
            ) from None
        raise UserError(f"{place}: not an invoice: {explain(error)}") from None
    sums = {
        "net": sum(line.amount for line in invoice.lines),
        "vat": sum(share.vat for share in invoice.vat_shares),
        "total": invoice.net + invoice.vat,
    }
    for field, expected in sums.items():
        if (stated := getattr(invoice, field)) != expected:
            raise UserError(f"{place}: {field} is {stated}, but its parts add up to {expected}")
    return invoice

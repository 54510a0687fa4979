"""What each format needs to know about the parties and about VAT, and the one error that lists what is lacking."""

from collections.abc import Collection, Iterable, Iterator
from typing import Literal

from gridbill.documents.text import one_line
from gridbill.errors import UserError
from gridbill.messages import Contract, Invoice
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Party
from gridbill.settings.issuer import checked_detail

Format = Literal["pdf", "ubl", "csv", "xlsx"]

_ADDRESS = ("name", "street", "city", "postcode")
_TAX_NUMBERS = ("ico", "dic", "ic_dph")


class MissingDetailsError(UserError):
    """Lists everything that must be supplied or mended before the documents can be written."""

    def __init__(self, problems: Iterable[str]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n  ".join(["details are missing or wrong:", *self.problems]))


def require_details(invoices: Iterable[Invoice], issuer: Issuer, formats: Collection[Format]) -> None:
    """Raise MissingDetailsError unless every document can be written in every format."""
    if "pdf" not in formats and "ubl" not in formats:
        return
    documents = list(invoices)
    problems = list(_issuer_problems(issuer, charges_vat=any(invoice.vat_shares for invoice in documents)))
    for invoice in documents:
        problems += _buyer_problems(invoice, for_ubl="ubl" in formats)
    problems += _vat_problems(documents, issuer, for_ubl="ubl" in formats)
    if problems:
        raise MissingDetailsError(dict.fromkeys(problems))


def is_net_only(invoice: Invoice) -> bool:
    """Whether it was issued with no VAT rate in force."""
    return not invoice.vat_shares and all(line.vat_percent is None for line in invoice.lines)


def is_business(party: Party) -> bool:
    return len(_absent(party, _TAX_NUMBERS)) < len(_TAX_NUMBERS)


def standard_details(party: Party) -> dict[str, str]:
    """Each field of a party that `require_details` has passed, as documents write it; empty where it has none."""
    return {field: _standard(party, field) for field in Party.model_fields}


def with_buyer_details(invoice: Invoice, contracts: Iterable[Contract]) -> Invoice:
    """Fill in what the buyer lacks from that customer's rows. What the document already says stays.

    The latest row that had begun by the end of the period comes first, and the point's own rows before others.
    """
    rows = [row for row in contracts if row.customer == invoice.customer]
    rows.sort(key=lambda row: (row.point == invoice.point, row.first_day <= invoice.period.last_day, row.first_day))
    buyer = invoice.buyer
    for row in reversed(rows):
        found = {field: getattr(row, field) for field in _absent(buyer, (*_ADDRESS, *_TAX_NUMBERS))}
        if found.get("city"):
            found["country"] = row.country
        buyer = buyer.model_copy(update=found)
    return invoice.model_copy(update={"buyer": buyer})


def _issuer_problems(issuer: Issuer, *, charges_vat: bool) -> Iterator[str]:
    needed = [*_ADDRESS, "ico", "dic", *(["ic_dph"] if charges_vat and issuer.vat_payer else []), "iban"]
    if absent := _absent(issuer, needed):
        yield f"the `issuer` setting lacks {', '.join(absent)}"
    yield from (f"the `issuer` setting: {fault}" for fault in _faults(issuer))


def _buyer_problems(invoice: Invoice, *, for_ubl: bool) -> Iterator[str]:
    customer = f"customer {one_line(invoice.customer)}"
    if absent := _absent(invoice.buyer, (*_ADDRESS, "dic") if for_ubl else _ADDRESS):
        yield f"{customer} lacks {', '.join(absent)}" + (" (UBL is addressed by the DIČ)" if "dic" in absent else "")
    yield from (f"{customer}: {fault}" for fault in _faults(invoice.buyer))


def _vat_problems(invoices: list[Invoice], issuer: Issuer, *, for_ubl: bool) -> Iterator[str]:
    if not issuer.vat_payer:
        if taxed := [invoice for invoice in invoices if invoice.vat]:
            yield f"`issuer.vat_payer` is false, but VAT is charged on {_numbers(taxed)}"
    elif for_ubl and (net := [one for one in invoices if any(line.vat_percent is None for line in one.lines)]):
        yield (
            f"no VAT rate on {_numbers(net)}: UBL must state one. "
            "Give the rates in the `taxes` setting and bill again, or set `issuer.vat_payer: false`"
        )


def _numbers(invoices: list[Invoice]) -> str:
    return one_line(invoices[0].number) + (f" and {len(invoices) - 1} more" if len(invoices) > 1 else "")


def _absent(party: Party, fields: Iterable[str]) -> list[str]:
    return [field for field in fields if not one_line(getattr(party, field) or "")]


def _standard(party: Party, field: str) -> str:
    value = one_line(getattr(party, field) or "")
    return value and checked_detail(field, value, party.country)


def _faults(party: Party) -> Iterator[str]:
    for field in Party.model_fields:
        try:
            _standard(party, field)
        except ValueError as error:
            yield f"{field} {getattr(party, field)!r} is {error}"

"""The letter that carries one customer's issued documents."""

from collections.abc import Iterator, Sequence

from gridbill.documents.issued import due_on, issuer_of, symbol_of
from gridbill.documents.locale import language_of
from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer
from gridbill.notify.letters.letter import Letter, plain
from gridbill.wording.locale import Locale
from gridbill.wording.phrases import Phrase, Wording

_INVOICE = Wording("Invoice {number}", "Faktúra {number}")
_CORRECTION = Wording("Correction {number} of invoice {corrects}", "Opravná faktúra {number} k faktúre {corrects}")
_CANCELLATION = Wording("Cancellation {number} of invoice {corrects}", "Storno {number} faktúry {corrects}")
_SUBJECT_OF_ONE = Wording("{title}: electricity distribution, {month}", "{title}: distribúcia elektriny za {month}")
_SUBJECT_OF_MANY = Wording(
    "{count} documents: electricity distribution, {month}", "Doklady ({count}): distribúcia elektriny za {month}"
)
_GREETING = Wording("Hello,", "Dobrý deň,")
_ONE_ATTACHED = Wording(
    "Attached is a document for electricity distribution to {buyer}.",
    "v prílohe posielame doklad za distribúciu elektriny pre odberateľa {buyer}.",
)
_MANY_ATTACHED = Wording(
    "Attached are {count} documents for electricity distribution to {buyer}.",
    "v prílohe posielame doklady ({count}) za distribúciu elektriny pre odberateľa {buyer}.",
)
_WHERE = Wording("Metering point {point}, {first} to {last}", "Odberné miesto {point}, {first} až {last}")
_REASON = Wording("Reason: {reason}", "Dôvod: {reason}")
_TO_PAY = Wording("To pay: {total} by {due}", "Na úhradu: {total} do {due}")
_HOW_TO_PAY = Wording("IBAN {iban}, variable symbol {symbol}", "IBAN {iban}, variabilný symbol {symbol}")
_CREDIT = Wording("In your favour: {total}", "Vo váš prospech: {total}")
_TAKEN_BACK = Wording("Amount cancelled: {total}", "Stornovaná suma: {total}")
_TOTAL = Wording("Total: {total}", "Spolu: {total}")
_CANCELLED = Wording("Total: {total}; cancelled by {number}", "Spolu: {total}; stornované dokladom {number}")
_UBL = Wording(
    "An XML file holds the same document for your accounting software (UBL).",
    "Súbor XML obsahuje ten istý doklad pre váš účtovný program (UBL).",
)


def covering_letter(documents: Sequence[Invoice], files: Sequence[tuple[str, bytes]], issuer: Issuer) -> Letter:
    last = documents[-1]
    locale = Locale(language := language_of(last, issuer))
    facts = {
        "title": _title(last),
        "count": len(documents),
        "month": locale.month(f"{last.period.last_day:%Y-%m}"),
        "buyer": plain(last.buyer.name or last.customer).rstrip("."),
    }
    subject, attached = (_SUBJECT_OF_ONE, _ONE_ATTACHED) if len(documents) == 1 else (_SUBJECT_OF_MANY, _MANY_ATTACHED)
    paragraphs = [
        [_GREETING()],
        [attached(**facts)],
        *(list(_about(each, documents, issuer, locale)) for each in documents),
        *([[_UBL()]] if len(files) > len(documents) else []),
    ]
    texts = tuple("\n".join(line.text(language) for line in lines) for lines in paragraphs)
    return Letter(language, subject(**facts).text(language), texts, files=tuple(files))


def _title(document: Invoice) -> Phrase:
    title = _CANCELLATION if document.cancels else _CORRECTION if document.corrects_number else _INVOICE
    return title(number=document.number, corrects=document.corrects_number)


def _about(document: Invoice, together: Sequence[Invoice], issuer: Issuer, locale: Locale) -> Iterator[Phrase]:
    yield _title(document)
    period, total = document.period, locale.money(document.total)
    yield _WHERE(point=plain(document.point), first=locale.day(period.first_day), last=locale.day(period.last_day))
    if reason := (document.reason_sk if locale.language == "sk" else None) or document.reason:
        yield _REASON(reason=plain(reason))
    billing = [each for each in together if (each.corrects or each.id) == (document.corrects or document.id)]
    # Where an invoice goes with its cancellation, neither is to be paid.
    if (cancellation := next((each for each in billing if each.cancels), None)) and len(billing) > 1:
        yield _TOTAL(total=total) if document.cancels else _CANCELLED(total=total, number=cancellation.number)
    elif document.total > 0:
        yield _TO_PAY(total=total, due=locale.day(due_on(document, issuer)))
        yield _HOW_TO_PAY(iban=plain(issuer_of(document, issuer).iban or ""), symbol=symbol_of(document))
    elif document.cancels:  # No credit, unless the invoice was paid.
        yield _TAKEN_BACK(total=locale.money(-document.total))
    else:
        yield _CREDIT(total=locale.money(-document.total)) if document.total else _TOTAL(total=total)

"""The difference between what was billed and what is owed now."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from gridbill.invoicing.adjustments import ADJUSTMENT
from gridbill.invoicing.invoice import ZERO_EUR, total_of
from gridbill.messages.invoice import Invoice, Line, VatShare
from gridbill.wording.phrases import Cents, Wording

_Price = tuple[str, str, Decimal, Decimal | None, str]
_WITHDRAWN = Wording(
    "The customer is no longer billed for this period.", "Odberateľovi sa toto obdobie už nefakturuje."
)().note("withdrawn")
_DIFFERENCE = Wording("Owed less billed: {now} € − {was} €.", "Správna suma mínus fakturovaná: {now} € − {was} €.")
_GONE = Wording("No longer charged.", "Už sa neúčtuje.")


def withdrawn(billed: Invoice) -> Invoice:
    """What is owed by a customer who turns out not to have had these days."""
    nothing = {"lines": (), "vat_shares": (), "net": ZERO_EUR, "vat": ZERO_EUR, "total": ZERO_EUR}
    usage = {name: 0 if isinstance(value, int) else Decimal(0) for name, value in billed.usage}
    no_usage = billed.usage.model_copy(update=usage | {"peak_at": None, "tg_phi": None})
    no_metering = {"usage": no_usage, "load_curve": None, "meter_states": ()}
    return billed.model_copy(update=nothing | no_metering | {"notes": (_WITHDRAWN,)})


def differs_in_money(billed: Invoice, owed: Invoice) -> bool:
    by_code: Counter[tuple[str, Decimal | None]] = Counter()
    for sign, document in ((-1, billed), (1, owed)):
        for line in document.lines:
            by_code[line.code, line.vat_percent] += sign * int(line.amount * 100)
    return any(by_code.values())


def correction_for(billed: Invoice, owed: Invoice, *, document_id: str) -> Invoice:
    """`billed` is the sum of all documents so far, under the first one's id and number and the last one's revision."""
    was, now = _by_price(billed.lines), _by_price(owed.lines)
    lines = [_line_difference(was.get(price), now.get(price)) for price in {**was, **now}]
    return owed.model_copy(
        update={
            "id": document_id,
            "kind": "correction",
            "revision": billed.revision + 1,
            "corrects": billed.id,
            "corrects_number": billed.number,
            "replaces": None,
            "replaces_number": None,
            "lines": tuple(line for line in lines if line.amount),
            "vat_shares": _vat_sums((-1, billed), (1, owed)),
            "net": owed.net - billed.net,
            "vat": owed.vat - billed.vat,
            "total": owed.total - billed.total,
        }
    )


def billed_after(billed: Invoice, owed: Invoice) -> Invoice:
    """The new sum of documents. A line that did not move by a cent was not corrected, so it keeps its quantity."""
    was = _by_price(billed.lines)
    lines = tuple(
        was[price] if price in was and was[price].amount == line.amount else line
        for price, line in _by_price(owed.lines).items()
    )
    return owed.model_copy(
        update={"id": billed.id, "number": billed.number, "revision": billed.revision + 1, "lines": lines}
    )


def billed_with(billed: Invoice, correction: Invoice) -> Invoice:
    """The new sum of documents, where only the correction itself is known."""
    lines = tuple(line for line in _by_price([*billed.lines, *correction.lines]).values() if line.amount)
    sums = {name: getattr(billed, name) + getattr(correction, name) for name in ("net", "vat", "total")}
    vat_shares = _vat_sums((1, billed), (1, correction))
    known = {"revision": correction.revision, "usage": correction.usage, "period": correction.period}
    return billed.model_copy(update={"lines": lines, "vat_shares": vat_shares, **known, **sums})


def _by_price(lines: Iterable[Line]) -> dict[_Price, Line]:
    found: dict[_Price, Line] = {}
    for line in lines:
        price = line.code, line.unit, line.unit_price, line.vat_percent, line.description * (line.code == ADJUSTMENT)
        if twin := found.get(price):
            line = line.model_copy(
                update={"quantity": twin.quantity + line.quantity, "amount": twin.amount + line.amount}
            )
        found[price] = line
    return found


def _line_difference(was: Line | None, now: Line | None) -> Line:
    line = now or was
    assert line is not None
    was_eur, now_eur = (each.amount if each else ZERO_EUR for each in (was, now))
    sums = _DIFFERENCE(now=Cents(now_eur), was=Cents(was_eur))
    return line.model_copy(
        update={
            "quantity": (now.quantity if now else 0) - (was.quantity if was else 0),
            "amount": now_eur - was_eur,
            "working": f"{sums.text('en')} {now.working if now else _GONE.en}",
            "working_sk": f"{sums.text('sk')} {now.working_sk if now else _GONE.sk}",
        }
    )


def _vat_sums(*documents: tuple[int, Invoice]) -> tuple[VatShare, ...]:
    """Each document comes with its sign."""
    signed = [(sign, share) for sign, document in documents for share in document.vat_shares]
    return tuple(
        VatShare(
            percent=percent,
            net=total_of(sign * share.net for sign, share in signed if share.percent == percent),
            vat=total_of(sign * share.vat for sign, share in signed if share.percent == percent),
        )
        for percent in sorted({share.percent for _, share in signed})
    )

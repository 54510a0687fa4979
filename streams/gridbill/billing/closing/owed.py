"""The documents that a month owes as it stands now. Nothing here changes the state."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gridbill.billing.state.coverage import rows_in
from gridbill.billing.state.lost_input import refuse_estimates
from gridbill.billing.state.point_data import StoredPoint
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.contracts.unbillable import Unbillable
from gridbill.invoicing.adjustments import ADJUSTMENT, adjustment_line
from gridbill.invoicing.correction import billed_after, correction_for, differs_in_money, withdrawn
from gridbill.invoicing.invoice import document_id, invoice_for, with_lines
from gridbill.invoicing.numbers import stamped
from gridbill.invoicing.rater import Force, Rated
from gridbill.invoicing.reasons import with_reason
from gridbill.invoicing.tax_gaps import require_taxes
from gridbill.messages import Invoice
from gridbill.messages.base import stable_id
from gridbill.metering.calendar import Month, local_time, month_named
from gridbill.rating.bills import Bill
from gridbill.stored import state
from gridbill.stored.state import MonthState, Pins, key


class Owed(NamedTuple):
    document: Invoice  # with no number yet
    billed: Invoice | None  # its customer's sum of documents once it is issued; None after a cancellation
    bill: Bill | None


@dataclass(frozen=True)
class Reckoning:
    portfolio: Portfolio
    point: Point
    stored: MonthState
    newest_tariffs: bool = False

    @property
    def month(self) -> Month:
        return month_named(self.stored.month)

    @property
    def _billed(self) -> dict[str, bytes]:
        return self.stored.closure.billed if self.stored.closure else {}

    def rate(self, force: Force) -> Rated:
        """Each customer by the rules that hold for that customer. Raises Unbillable."""
        portfolio, stored = self.portfolio, self.stored
        pins = {row.customer: self._pins(row.customer) for row, _, _ in rows_in(self.point.state.rows, self.month)}
        if awaited := [each for each in stored.rows_awaited if each not in pins and each in self._billed]:
            raise Unbillable("contract", f"{awaited[0]} was invoiced after the backup: send that contract row again")
        data = StoredPoint(portfolio, self.point)
        distinct = dict.fromkeys(pins.values()) or [portfolio.pins(stored)]
        by_pins = {each: data.rater(stored, each).rate(self.month, force) for each in distinct}
        bills = [bill for each, rated in by_pins.items() for bill in rated.bills if pins[bill.customer] == each]
        unbilled = [bill for bill in bills if bill.customer not in self._billed]
        require_taxes(unbilled, portfolio.rules.taxes, portfolio.rules.issuer)
        if not force.gaps:
            refuse_estimates(portfolio.head, stored, bills)
        first = next(iter(by_pins.values()))
        return Rated(bills, first.subperiods, first.series, first.register_steps)

    def documents(self, rated: Rated) -> Iterator[Owed]:
        bills = {bill.customer: bill for bill in rated.bills}
        billed = {who: Invoice.model_validate_json(json) for who, json in self._billed.items()}
        for customer in {**billed, **bills}:
            bill, before = bills.get(customer), billed.get(customer)
            owed = self._invoice(bill, rated) if bill else withdrawn(billed[customer])
            if before is None:
                first = self._first_invoice(owed)
                yield Owed(self._dated(first), first, bill)
            elif differs_in_money(before, owed):
                causes = [*self.stored.causes, *(["rebill"] if self.newest_tariffs else [])]
                correction = with_reason(self._correction(before, owed), list(dict.fromkeys(causes)))
                yield Owed(self._dated(correction), billed_after(before, owed), bill)

    def cancellation(self, billed: Invoice, reason: str) -> Owed:
        said = {"cancels": True, "reason": reason, "reason_sk": reason, "notes": ()}
        credit = self._correction(billed, withdrawn(billed), cancels=True)
        return Owed(self._dated(credit.model_copy(update=said)), None, None)

    def _pins(self, customer: str) -> Pins:
        tariffs, taxes = self.portfolio.pins(self.stored, customer)
        return self.portfolio.head.rules if self.newest_tariffs else tariffs, taxes

    def _invoice(self, bill: Bill, rated: Rated) -> Invoice:
        invoice = invoice_for(bill, self.month, rated.series, rated.register_steps, number="", issued_on=bill.last_day)
        vat_percent = self.portfolio.rulebook(self._pins(bill.customer)[1]).taxes.vat_percent(ADJUSTMENT, bill.last_day)
        own = (each for each in self.stored.adjustments if each.customer == bill.customer)
        added = [adjustment_line(each.cents, each.reason, vat_percent) for each in own]
        return with_lines(invoice, (*invoice.lines, *added)) if added else invoice

    def _first_invoice(self, owed: Invoice) -> Invoice:
        cancelled = self.stored.closure.cancelled.get(owed.customer) if self.stored.closure else None
        if cancelled is None:
            return owed.model_copy(update={"id": self._id(owed.customer, 1)})
        return owed.model_copy(
            update={
                "id": self._id(owed.customer, cancelled.revision + 1),
                "revision": cancelled.revision + 1,
                "replaces": cancelled.id,
                "replaces_number": cancelled.number,
                "reason": cancelled.reason,
                "reason_sk": cancelled.reason,
            }
        )

    def _correction(self, billed: Invoice, owed: Invoice, *, cancels: bool = False) -> Invoice:
        correction = correction_for(billed, owed, document_id=self._id(billed.customer, billed.revision + 1))
        first = self.portfolio.store.get(key(state.DOCUMENT, self.point.id, self.stored.month, billed.id))
        invoice = Invoice.model_validate_json(first) if first else billed
        # Only whoever got the invoice can be credited for it. Another company needs a cancellation and a reissue.
        keeps_buyer = cancels or invoice.buyer.ico not in (None, owed.buyer.ico)
        buyer = invoice.buyer if keeps_buyer else owed.buyer
        return correction.model_copy(
            update={"corrects_issued_on": invoice.issued_on if first else None, "buyer": buyer}
        )

    def _id(self, customer: str, revision: int) -> str:
        """After a restore, another document may already have had the plain id."""
        plain, series = document_id(self.point.id, customer, self.month, revision), self.portfolio.head.series
        return stable_id(plain, series) if series else plain

    def _dated(self, document: Invoice) -> Invoice:
        return stamped(document, "", local_time(self.portfolio.head.now_ms).date(), self.portfolio.rules.issuer)

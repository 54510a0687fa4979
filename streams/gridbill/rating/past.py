"""One customer's earlier months at a point, fetched once and only when a rule asks."""

from collections.abc import Sequence

from gridbill.contracts.row_days import spans
from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.contract import Contract
from gridbill.metering.calendar import Month
from gridbill.rating.subperiod import History, Subperiod

MAX_MONTHS_BACK = 24


class Past:
    def __init__(self, now: Sequence[Subperiod], history: History, contracts: Sequence[Contract]) -> None:
        """`now` is the customer's subperiods of the month being billed."""
        self.contracts = contracts
        self.customer = now[0].terms.contract.customer
        self.month = now[0].terms.month
        self.incomplete: set[Month] = set()  # months that were asked for and are not fully known
        self._history = history
        self._known = {self.month: list(now)}

    def rows(self, month: Month) -> list[Contract]:
        found = spans(self.contracts, month.first_day, month.last_day)
        return [span.row for span in found if span.row.customer == self.customer]

    def billable(self, month: Month) -> list[Subperiod]:
        """Raises Unbillable if that month has no decision, or a row that cannot be priced."""
        if month not in self._known:
            found = self._history(month) if month >= self.month.plus(-MAX_MONTHS_BACK) else ()
            self._known[month] = [
                subperiod for subperiod in found if subperiod.terms.contract.customer == self.customer
            ]
        return self._known[month]

    def subperiods(self, month: Month, *, needs_readings: bool = True) -> list[Subperiod]:
        """As much as is known. What is not is noted in `incomplete`."""
        if not self.rows(month):
            return []
        try:
            found = self.billable(month)
        except Unbillable:
            found = []
        gaps = needs_readings and any(subperiod.missing and subperiod.terms.metered for subperiod in found)
        if not found or (gaps and month != self.month):
            self.incomplete.add(month)
        return found

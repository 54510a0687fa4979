"""The days that one piece of advice is about, and the point's rows with other terms on those days."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import TypeAlias

from gridbill.advice.pricing import Pricer, eur
from gridbill.contracts.admission import Verdict, check_row
from gridbill.contracts.row_days import Span, spans
from gridbill.messages import Contract
from gridbill.metering.calendar import Month, month_of_day, months_between
from gridbill.rating.bills import Bill
from gridbill.rating.subperiod import Subperiod

# New values for some fields of a contract row.
Fields: TypeAlias = Mapping[str, object]
DAYS_A_YEAR = 365


@dataclass(frozen=True)
class Tenure:
    """One customer's unbroken run at a point, from its first billed day to its last."""

    rows: Sequence[Contract]  # all of the point's
    run: Sequence[Span]
    bills: Mapping[Month, Bill]  # in order; a month between them may have none
    pricer: Pricer

    @property
    def customer(self) -> str:
        return self.run[0].row.customer

    @cached_property
    def subperiods(self) -> list[Subperiod]:
        return [subperiod for bill in self.bills.values() for subperiod in bill.subperiods]

    @property
    def first_day(self) -> date:
        return self.subperiods[0].terms.first_day

    @property
    def last_day(self) -> date:
        return min(self.subperiods[-1].terms.last_day, self.run[-1].last_day)

    @cached_property
    def months(self) -> list[Month]:
        return months_between(month_of_day(self.first_day), month_of_day(self.last_day))

    @cached_property
    def billed_days(self) -> int:
        return sum(subperiod.terms.days for subperiod in self.subperiods)

    @property
    def is_one_year(self) -> bool:
        unbroken = (self.last_day - self.first_day).days + 1 == self.billed_days
        return unbroken and self.billed_days in (DAYS_A_YEAR, DAYS_A_YEAR + 1)

    def a_year(self, amount: Decimal) -> Decimal:
        return amount if self.is_one_year else amount * DAYS_A_YEAR / self.billed_days

    @cached_property
    def paid_eur(self) -> Decimal:
        return eur(self.bills.values())

    @cached_property
    def earlier_rows(self) -> list[Contract]:
        return [span.row for span in self.run if span.first_day < self.first_day]

    @cached_property
    def monthly_rows(self) -> dict[Month, list[Contract]]:
        """The customer's rows, cut so that every month starts with one of its own."""
        own = [span.row for span in self.run]
        return {
            month: [
                span.row.model_copy(update={"first_day": span.first_day})
                for span in spans(own, max(month.first_day, self.first_day), min(month.last_day, self.last_day))
            ]
            for month in self.months
        }

    def rewritten(self, fields_in: Callable[[Month], Fields]) -> list[Contract]:
        """All of the point's rows, but for the run's rows after the last billed day: the new terms run on instead."""
        own = list(self.earlier_rows)
        for month, rows in self.monthly_rows.items():
            for row in (each.model_copy(update=fields_in(month)) for each in rows):
                if not own or dict(row) != dict(own[-1]) | {"first_day": row.first_day}:
                    own.append(row)
        if (last := self.run[-1]).first_day > self.last_day:
            own[-1] = own[-1].model_copy(update={"last_day": None if last.last_day == date.max else last.last_day})
        others = [row for row in self.rows if not self.run[0].first_day <= row.first_day <= last.first_day]
        return sorted([*others, *own], key=lambda row: row.first_day)

    def billed_on(self, rows: Sequence[Contract], pricer: Pricer | None = None) -> list[Bill]:
        return (pricer or self.pricer).bills(rows, self.bills, self.customer)

    def objections(self, rows: Sequence[Contract]) -> Verdict:
        """What admission says against these rows, beyond what it says against the agreed ones."""
        new, known = self._verdict(rows), self._verdict(self.rows)
        return Verdict(new.errors, [warning for warning in new.warnings if warning not in known.warnings])

    def _verdict(self, rows: Sequence[Contract]) -> Verdict:
        catalog = self.pricer.rules.catalog
        verdicts = [check_row(row, rows[:place], catalog) for place, row in enumerate(rows)]
        errors = dict.fromkeys(error for verdict in verdicts for error in verdict.errors)
        warnings = dict.fromkeys(warning for verdict in verdicts for warning in verdict.warnings)
        return Verdict(list(errors), list(warnings))

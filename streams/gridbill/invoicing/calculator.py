"""Billing a finished set of contracts and readings, with no stream."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from gridbill.contracts.admission import check_row
from gridbill.contracts.terms import Terms, Unbillable, terms_in
from gridbill.errors import UserError
from gridbill.invoicing.invoice import invoice_for
from gridbill.invoicing.numbers import stamped
from gridbill.invoicing.rater import Force, Rater, active_imports, stray_readings
from gridbill.invoicing.rulebook import Rulebook
from gridbill.invoicing.tax_gaps import require_taxes
from gridbill.messages import Contract, Invoice
from gridbill.metering.calendar import Month
from gridbill.metering.month import ReadingSet
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.totals import Series
from gridbill.rating.links import Peer
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.catalog import Catalog

_ANYTHING = Force(gaps=True, up_to_micro=float("inf"))


@dataclass(frozen=True)
class Remark:
    point: str
    month: Month
    message: str
    unbilled: bool  # readings that should have given an invoice did not


class Contracts:
    """Rows admitted as the stream admits them, in the order given."""

    def __init__(
        self,
        rows: Iterable[Contract],
        catalog: Catalog,
        *,
        strict: bool = True,
        earlier: Mapping[str, list[Contract]] | None = None,
    ) -> None:
        """`earlier` holds the rows that each point already has."""
        self.by_point: dict[str, list[Contract]] = dict(earlier or {})
        self.sharing: dict[str, set[str]] = {}
        self.warnings: list[str] = []
        self.errors: list[str] = []
        rows = list(rows)
        coming: dict[str, list[Contract]] = {}
        for row in rows:
            coming.setdefault(row.point, []).append(row)
        for row in rows:
            known = {each.first_day: each for each in self.by_point.get(row.point, ())}
            replaced, others = known.pop(row.first_day, None), list(known.values())
            if row == replaced:
                continue
            verdict = check_row(row, others, catalog, replaces=replaced, coming=coming[row.point])
            place = f"{row.point} from {row.first_day}"
            self.errors += [f"{place}: {error}" for error in verdict.errors]
            self.warnings += [f"{place}: {warning}" for warning in verdict.warnings]
            if not verdict.errors:
                self.by_point[row.point] = sorted([*others, row], key=lambda each: each.first_day)
                if row.shares_rk_of:
                    self.sharing.setdefault(row.shares_rk_of, set()).add(row.point)
        if self.errors and strict:
            raise UserError("\n  ".join(["contract rows break their decision's limits:", *self.errors]))


@dataclass(frozen=True)
class FileData:
    """One point of a set of files."""

    point: str
    rows: Contracts
    readings: ReadingSet
    forced: bool = False

    @property
    def contracts(self) -> Sequence[Contract]:
        return self.rows.by_point.get(self.point, [])

    def series(self, month: Month) -> Series:
        return self.readings.series(self.point, month)

    def peers(self, month: Month) -> Sequence[Peer]:
        named = {other for row in self.contracts for other in (row.backup_of, row.shares_rk_of) if other}
        linked = named | self.rows.sharing.get(self.point, set())
        return [
            Peer(other, self.rows.by_point.get(other, []), active_imports(self.readings.series(other, month)))
            for other in sorted(linked)
        ]

    def register_steps(self) -> Sequence[RegisterStep]:
        return self.readings.steps.get(self.point, ())

    def force_of(self, month: Month) -> Force:
        return _ANYTHING if self.forced and month in self.readings.months(self.point) else Force()

    def remembered(self, month: Month, terms: Sequence[Terms]) -> list[Subperiod] | None:
        return None


def bill_all(
    rows: Contracts,
    readings: ReadingSet,
    rules: Rulebook,
    *,
    issued_on: date,
    months: Sequence[Month] = (),
    force: bool = False,
    series_prefix: str = "F",
) -> Iterator[Invoice | Remark]:
    """The given months, or every month that the readings touch, in order of month and point."""
    touched = {point: set(readings.months(point)) for point in readings.points()}
    issued: Counter[Month] = Counter()
    for month in sorted(set(months) or set().union(*touched.values())):
        if not months and month.name < (rules.policy.first_month or ""):
            continue
        for point in sorted(touched.keys() | rows.by_point.keys()):
            data = FileData(point, rows, readings, force)
            has_readings = month in touched.get(point, ())
            try:
                terms = terms_in(month, data.contracts, rules.catalog)
                if not terms:
                    if has_readings:
                        yield Remark(point, month, "no contract covers its readings", unbilled=not data.contracts)
                    continue
                # Nothing can be estimated for a point that is in no file: forcing would bill it 0 kWh.
                if point not in touched and force and any(each.metered for each in terms):
                    yield Remark(point, month, "is in no file, so no invoice", unbilled=False)
                    continue
                if not (has_readings or months or force) and all(each.metered for each in terms):
                    if not all(each.yearly for each in terms):
                        yield Remark(point, month, "has a contract but no readings, so no invoice", unbilled=False)
                    continue
                rater = Rater(data, rules.catalog, rules.taxes, rules.policy)
                rated = rater.rate(month, _ANYTHING if force else Force())
                require_taxes(rated.bills, rules.taxes, rules.issuer)
            except Unbillable as held:
                yield Remark(point, month, f"held: {held}", unbilled=has_readings or bool(months))
                continue
            if stray := stray_readings(rated.series, terms):
                yield Remark(point, month, f"{stray} readings on days with no contract are not billed", unbilled=False)
            if not rated.bills and month == max(touched.get(point, [month])):
                yield Remark(point, month, "is billed yearly, and its year has not ended", unbilled=False)
            for bill in rated.bills:
                issued[month] += 1
                number = f"{series_prefix}{month.year}{month.number:02}-{issued[month]:06}"
                invoice = invoice_for(bill, month, rated.series, rated.register_steps, number="", issued_on=issued_on)
                yield stamped(invoice, number, issued_on, rules.issuer).model_copy(update={"calculated": True})

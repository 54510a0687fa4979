"""One customer's days of one point's month, read from the state of the worker that owns it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from typing import NamedTuple

from gridbill.billing.samples.gauge import running_quarter
from gridbill.billing.state.coverage import rows_in
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.point_data import StoredPoint
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.state.replies import MonthCells
from gridbill.contracts.terms import Unbillable
from gridbill.invoicing.invoice import invoice_for
from gridbill.messages.invoice import Period
from gridbill.metering.calendar import QUARTER_MS, Month, local_time, month_named, month_of
from gridbill.metering.cells import Cell, from_micro
from gridbill.metering.totals import Series
from gridbill.stored.store import StoreError
from gridbill.web.problems import NotFoundError
from gridbill.web.state.curves import curve_of, days_of
from gridbill.web.state.documents import issued_documents, point_named
from gridbill.web.state.summary import MonthReader, doubted_slots, entries_of
from gridbill.web.views import PointMonth, RunningQuarter, Statement
from gridbill.web.words import state as words

_LIVE_FOR = timedelta(minutes=5)


@dataclass(frozen=True)
class _PlausibleData(StoredPoint):
    """The point without the readings that hold its month: alerts leave those out of their costs too."""

    month: Month
    plausible: Series

    def series(self, month: Month) -> Series:
        return self.plausible if month == self.month else super().series(month)


def default_month(months: Sequence[str], now_ms: int) -> str:
    """The latest of these that has begun; failing that, the present one."""
    present = month_of(now_ms // QUARTER_MS).name
    return max((name for name in months if name <= present), default=present)


class _Tenancy(NamedTuple):
    """One customer's days of a month; the whole month where no contract covers it."""

    month: Month
    customer: str | None
    customers: list[str]
    periods: list[Period]

    @property
    def spans(self) -> list[range]:
        own = [self.month.slots_of(each.first_day, each.last_day) for each in self.periods]
        return own if self.customer else [range(self.month.slots)]


def point_month(
    portfolio: Portfolio, point_id: str, month_name: str | None, customer: str | None, last_month: str | None = None
) -> PointMonth:
    """With `last_month` it is for the customer's own eyes: nothing of a later month, another customer or a draft."""
    point, private = point_named(portfolio, point_id), last_month is not None
    tenancy = _tenancy(portfolio, point, month_name, customer)
    month, customer, spans = tenancy.month, tenancy.customer, tenancy.spans
    live = MonthReader(month).read(portfolio, point)
    doubted = doubted_slots(live.state)
    plausible = live.state.series(portfolio.store)
    for slot in doubted:
        plausible[slot] = None
    own = _only(plausible, spans)
    watch = next((each for each in live.watches if each.row.customer == customer), None)
    is_billed = bool(live.state.closure and customer in live.state.closure.billed)
    in_review, is_history = private and not is_billed and bool(live.state.drafted), portfolio.is_history(live.state)
    data = _PlausibleData(portfolio, point, month, plausible)
    bill, obstacle = (None, None) if in_review or is_history else _bill(data, live, customer)

    remarks = []
    if cause := live.state.held[1] if live.state.held else obstacle:
        # The cause may quote another customer's reading.
        remarks.append(words.HELD_FOR_CUSTOMER() if private else words.NOT_BILLABLE(cause=cause))
    elif in_review or is_history:
        remarks.append(words.IN_REVIEW() if in_review else words.HISTORY())
    elif customer is not None and bill is None:
        remarks.append(words.BILLED_YEARLY())
    if count := sum(slot in span for slot in doubted for span in spans):
        remarks.append(words.IMPLAUSIBLE(count=count))
    if customer is None:
        remarks.append(words.NO_CONTRACT())

    months = sorted({month.name, *point.months, *point.state.closed})
    if last_month:
        months = [name for name in months if name <= last_month and _has_days(point, name, customer)]
    documents = issued_documents(portfolio, point_id, customer if private else None, None, last_month)
    entry = next((each for each in entries_of(portfolio, point, live) if each.customer == customer), None)
    return PointMonth(
        point=point_id,
        month=month.name,
        customer=customer,
        months=months,
        customers=[] if private else tenancy.customers,
        as_of=local_time(portfolio.head.now_ms),
        periods=tenancy.periods,
        summary=entry.summary() if entry else None,
        import_kwh=from_micro(sum(cell[0] or 0 for cell in own if cell)),
        export_kwh=from_micro(sum(cell[1] or 0 for cell in own if cell)),
        running_quarter=_running_quarter(portfolio, point, customer, month_name),
        curve=curve_of(month, own, watch),
        days=list(days_of(live, own, watch)),
        bill=bill,
        is_billed=is_billed,
        remarks=[each.text("en") for each in remarks],
        documents=[document for document, _ in documents],
    )


def point_readings(portfolio: Portfolio, point_id: str, month_name: str | None, customer: str | None) -> MonthCells:
    """Those of the customer's own days."""
    point = point_named(portfolio, point_id)
    tenancy = _tenancy(portfolio, point, month_name, customer)
    stored = portfolio.stored_month(point, tenancy.month)
    cells = _only(stored.series(portfolio.store), tenancy.spans) if stored else []
    return MonthCells(point_id, tenancy.month.name, "", False, list(cells))


def _tenancy(portfolio: Portfolio, point: Point, month_name: str | None, customer: str | None) -> _Tenancy:
    with_readings = [*point.state.closed, *(name for name, live in point.months.items() if live.state.cells)]
    month = month_named(month_name or default_month(with_readings, portfolio.head.now_ms))
    if portfolio.is_dropped(point, month):
        raise NotFoundError(words.NOT_KEPT(month=month.name))
    stored, rows = portfolio.stored_month(point, month), rows_in(point.state.rows, month)
    billed = stored.closure.billed if stored and stored.closure else {}
    customers = list(dict.fromkeys([*billed, *(row.customer for row, _, _ in rows)]))
    if customer is None:
        customer = rows[-1][0].customer if rows else None
    elif customer not in customers:
        raise NotFoundError(words.NOT_THEIRS(point=point.id, customer=customer, month=month.name))
    periods = [Period(first_day=first, last_day=last) for row, first, last in rows if row.customer == customer]
    return _Tenancy(month, customer, customers, periods)


def _running_quarter(
    portfolio: Portfolio, point: Point, customer: str | None, month_name: str | None
) -> RunningQuarter | None:
    """With no month asked for, it shows beside any: a month's first readings may come a day after its samples."""
    found = running_quarter(portfolio, point)
    if found is None or found.customer != customer or month_name not in (None, f"{found.start:%Y-%m}"):
        return None
    is_live = local_time(portfolio.head.now_ms) - found.sampled_at < _LIVE_FOR
    return RunningQuarter.model_validate(asdict(found) | {"is_live": is_live})


def _has_days(point: Point, month_name: str, customer: str | None) -> bool:
    return any(row.customer == customer for row, _, _ in rows_in(point.state.rows, month_named(month_name)))


def _only(series: Series, spans: Sequence[range]) -> Series:
    kept: list[Cell | None] = [None] * len(series)
    for span in spans:
        kept[span.start : span.stop] = series[span.start : span.stop]
    return kept


def _bill(data: _PlausibleData, live: LiveMonth, customer: str | None) -> tuple[Statement | None, str | None]:
    """The bill, or else what stands in its way."""
    stored, month = live.state, live.month
    if stored.closure and customer in stored.closure.billed:
        return Statement.model_validate_json(stored.closure.billed[customer]), None
    try:
        for bill in data.rater(stored).as_it_stands(month):
            if bill.customer == customer:
                invoice = invoice_for(bill, month, data.plausible, data.register_steps(), number="", issued_on=date.min)
                return Statement.model_validate(invoice, from_attributes=True), None
    except Unbillable as cause:
        return None, str(cause)
    except StoreError:
        raise
    except Exception as error:
        return None, f"rating failed with {type(error).__name__}: {error}"
    return None, None

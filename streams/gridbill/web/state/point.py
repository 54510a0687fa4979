"""One customer's days of one point's month, read from the state of the worker that owns it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from gridbill.billing.coverage import rows_in
from gridbill.billing.live_month import LiveMonth, Watch
from gridbill.billing.point_data import StoredPoint
from gridbill.billing.portfolio import Point, Portfolio
from gridbill.contracts.terms import Unbillable
from gridbill.invoicing.invoice import invoice_for
from gridbill.messages.invoice import Period
from gridbill.metering.calendar import QUARTER_MS, Month, local_time, month_named, month_of, start_of
from gridbill.metering.cells import MICRO, Cell
from gridbill.metering.totals import Series, Totals, combined, totals_by_zone
from gridbill.stored import state
from gridbill.stored.store import StoreError
from gridbill.web.problems import NotFoundError
from gridbill.web.state.summary import MonthReader, doubted_slots, entries_of, tg_phi_of, thousandths
from gridbill.web.views import Curve, Day, Document, PointMonth, Statement

_HELD_FOR_CUSTOMER = "The operator has to check this month before it can be billed."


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


def point_month(
    portfolio: Portfolio, point_id: str, month_name: str | None, customer: str | None, *, private: bool
) -> PointMonth:
    """With `private` it is for the customer's own eyes, and holds nothing of another month or customer."""
    point = _point(portfolio, point_id)
    with_readings = [*point.state.closed, *(name for name, live in point.months.items() if live.state.cells)]
    month = month_named(month_name or default_month(with_readings, portfolio.head.now_ms))
    if portfolio.is_dropped(point, month):
        raise NotFoundError(f"The readings of {month} are no longer kept.")
    live, rows = MonthReader(month).read(portfolio, point), rows_in(point.state.rows, month)
    billed = live.state.closure.billed if live.state.closure else {}
    customers = list(dict.fromkeys([*billed, *(row.customer for row, _, _ in rows)]))
    if customer is None:
        customer = rows[-1][0].customer if rows else None
    elif customer not in customers:
        raise NotFoundError(f"{point_id} has no contract with {customer} in {month}.")

    periods = [Period(first_day=first, last_day=last) for row, first, last in rows if row.customer == customer]
    spans = [month.slots_of(each.first_day, each.last_day) for each in periods] if customer else [range(month.slots)]
    doubted = doubted_slots(live.state)
    plausible = live.state.series(portfolio.store)
    for slot in doubted:
        plausible[slot] = None
    own = _only(plausible, spans)
    watch = next((each for each in live.watches if each.row.customer == customer), None)
    bill, obstacle = _bill(_PlausibleData(portfolio, point, month, plausible), live, customer)

    remarks = []
    if cause := live.state.held[1] if live.state.held else obstacle:
        # The cause may quote another customer's reading.
        remarks.append(_HELD_FOR_CUSTOMER if private else f"This month cannot be billed yet: {cause}.")
    if count := sum(slot in span for slot in doubted for span in spans):
        remarks.append(f"Implausible readings, left out of every figure here: {count}.")
    if customer is None:
        remarks.append("No contract covers this month. Any readings are kept, and are billed when one comes.")
    elif bill is None and not cause:
        remarks.append("No bill ends in this month: the point is billed once a year.")

    documents = issued_documents(portfolio, point_id, *((month.name, customer) if private else (None, None)))
    entry = next((each for each in entries_of(portfolio, point, live) if each.customer == customer), None)
    return PointMonth(
        point=point_id,
        month=month.name,
        customer=customer,
        months=[] if private else sorted({month.name, *point.months, *point.state.closed}),
        customers=[] if private else customers,
        as_of=local_time(portfolio.head.now_ms),
        periods=periods,
        summary=entry.summary() if entry else None,
        curve=_curve(month, own, watch),
        days=list(_days(live, own, watch)),
        bill=bill,
        remarks=remarks,
        documents=[document for document, _ in documents],
    )


def issued_documents(
    portfolio: Portfolio, point_id: str, month: str | None, customer: str | None
) -> list[tuple[Document, bytes]]:
    """Newest first, each with its JSON. `month` and `customer` narrow them down."""
    point, found = _point(portfolio, point_id), []
    for name in sorted(point.state.closed):
        stored = portfolio.stored_month(point, month_named(name)) if month in (None, name) else None
        for document_id in stored.closure.documents if stored and stored.closure else ():
            key = state.key(state.DOCUMENT, point_id, name, document_id)
            # One that is still in the outbox may not be committed, and so is not issued yet.
            if key not in portfolio.head.outbox and (json := portfolio.store.get(key)):
                found.append((Document.model_validate_json(json), json))
    return [pair for pair in reversed(found) if customer in (None, pair[0].customer)]


def _point(portfolio: Portfolio, point_id: str) -> Point:
    if (point := portfolio.points.get(point_id)) is None:
        raise NotFoundError(f"No contract or reading names the point {point_id}.")
    return point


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


def _curve(month: Month, series: Series, watch: Watch | None) -> Curve:
    drawn = [None if cell is None or cell[0] is None else 4 * cell[0] / MICRO for cell in series]
    fed = [None if cell is None or cell[1] is None else 4 * cell[1] / MICRO for cell in series]
    return Curve(
        start=start_of(month.first_quarter),
        import_kw=drawn,
        export_kw=fed if any(fed) else None,
        export_mrk_kw=(watch.account.limits[-1].export_mrk_kw or None) if watch else None,
    )


def _days(live: LiveMonth, series: Series, watch: Watch | None) -> Iterator[Day]:
    month, account = live.month, watch.account if watch else None
    whole = [(range(month.slots), bytes(month.slots))]
    parts = (
        [(live.coverage.terms[part].slots, live.coverage.terms[part].zones) for part in account.parts]
        if account
        else whole
    )
    so_far: list[dict[int, Totals]] = [{} for _ in parts]
    for day in (month.first_day.replace(day=number + 1) for number in range(month.days)):
        slots = month.slots_of(day, day)
        for (span, zones), running in zip(parts, so_far, strict=True):
            if slots.start in span and (by_zone := totals_by_zone(series, month.first_quarter, slots, zones)):
                for zone, totals in by_zone.items():
                    running[zone] = combined([running.get(zone, Totals()), totals])
                total = combined(by_zone.values())
                yield Day(
                    day=day,
                    import_kwh=total.import_kwh,
                    peak_kw=total.peak_kw,
                    tg_phi=thousandths(tg_phi_of(None, [by_zone])),
                    tg_phi_so_far=thousandths(tg_phi_of(account, so_far)),
                )

"""Where one point's month stands. Changes nothing."""

from gridbill.billing.closing.drafts import drafts_of
from gridbill.billing.commands.run import actions_of
from gridbill.billing.state.coverage import contract_of, rows_in
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.contracts.terms import Terms, Unbillable, terms_in
from gridbill.invoicing.rater import stray_readings
from gridbill.messages import Invoice
from gridbill.messages.status import Action, Concern, DocumentBrief, PointStatus, Stage
from gridbill.metering.calendar import QUARTER_MS, Month, local_time
from gridbill.metering.gaps import missing_slots
from gridbill.stored import state
from gridbill.stored.state import MonthState, key


def needs_work(portfolio: Portfolio, live: LiveMonth) -> bool:
    stored = live.state
    if live.waiting:
        return stored.cells > 0
    ended = live.month.end_ms <= portfolio.head.now_ms
    return not portfolio.is_history(stored) and bool(stored.drafted or stored.held or (stored.pending and ended))


def actions_in(portfolio: Portfolio, point: Point, month: Month | None) -> list[Action]:
    return [
        Action(at=local_time(a.at_ms), by=a.by, kind=a.kind, point=point.id, month=a.month, detail=a.detail)
        for a in actions_of(portfolio, point)
        if month is None or a.month == month.name
    ]


def documents_in(portfolio: Portfolio, point: Point, month: Month) -> list[bytes]:
    stored = portfolio.stored_month(point, month)
    return _documents(portfolio, stored) if stored else []


def _documents(portfolio: Portfolio, stored: MonthState) -> list[bytes]:
    ids = stored.closure.documents if stored.closure else ()
    return [
        json for each in ids if (json := portfolio.store.get(key(state.DOCUMENT, stored.point, stored.month, each)))
    ]


def point_status(portfolio: Portfolio, point: Point, month: Month) -> PointStatus | None:
    """None if the point has nothing to do with the month."""
    rows, actions = rows_in(point.state.rows, month), actions_in(portfolio, point, month)
    stored = portfolio.stored_month(point, month)
    if stored is None and portfolio.is_dropped(point, month):
        return None
    stored = stored or MonthState(point.id, month.name)
    if not (rows or stored.cells or stored.closure or actions):
        return None
    missing, waiting = (
        (0, stored.stray) if stored.closure and not stored.pending else _gaps(portfolio, point, month, stored)
    )
    drafts = [_brief(point, each.json, tuple(each.concerns)) for each in drafts_of(portfolio, stored)]
    documents = [_brief(point, json, ()) for json in _documents(portfolio, stored)]
    return PointStatus(
        point=point.id,
        month=month.name,
        stage=_stage(portfolio, stored, covered=bool(rows), missing=missing),
        customers={row.customer: contract_of(row.json).name for row, _, _ in rows},
        missing_quarter_hours=missing,
        waiting_readings=waiting,
        held_reason=stored.held[0] if stored.held else None,
        held_message=stored.held[1] if stored.held else None,
        changed=stored.pending and bool(stored.closure or stored.held) and not portfolio.is_history(stored),
        drafts=drafts,
        fingerprint=stored.drafted,
        documents=documents,
        actions=actions,
    )


def _stage(portfolio: Portfolio, stored: MonthState, *, covered: bool, missing: int) -> Stage:
    if not covered and not stored.closure:
        return "waiting" if stored.cells else "nothing_due"
    if portfolio.is_history(stored):
        return "history"
    if stored.held or stored.drafted:
        return "held" if stored.held else "draft"
    if stored.closure:
        return "issued" if stored.closure.documents else "nothing_due"
    return "missing" if missing else "open"


def _gaps(portfolio: Portfolio, point: Point, month: Month, stored: MonthState) -> tuple[int, int]:
    """Quarter-hours that should have come, and readings on days with no contract."""
    try:
        terms: list[Terms] = list(terms_in(month, point.contracts, portfolio.catalog_for(stored)))
    except Unbillable:  # Closing the month says why.
        return 0, 0
    series = stored.series(portfolio.store)
    passed = portfolio.head.now_ms // QUARTER_MS - 1 - month.first_quarter
    owed = [slot for each in terms if each.metered and not each.yearly for slot in each.slots if slot < passed]
    return len(missing_slots(series, owed)), stray_readings(series, terms)


def _brief(point: Point, json: bytes, concerns: tuple[Concern, ...]) -> DocumentBrief:
    document = Invoice.model_validate_json(json)
    named = [row.invoice_emails for row in point.contracts if row.customer == document.customer and row.invoice_emails]
    return DocumentBrief(
        id=document.id,
        number=document.number,
        kind=document.kind,
        cancels=document.cancels,
        customer=document.customer,
        customer_name=document.buyer.name,
        buyer=document.buyer,
        issued_on=document.issued_on,
        total=document.total,
        concerns=concerns,
        emails=named[-1] if named else (),
    )

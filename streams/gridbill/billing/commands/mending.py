"""The ways back from a mistake: cancel, adjust and withdraw."""

from collections.abc import Iterator

from msgspec.structs import replace

from gridbill.billing.closing.adjustments import adjusted_at, stranded, why_no_bill
from gridbill.billing.closing.issuing import issue
from gridbill.billing.closing.owed import Reckoning
from gridbill.billing.closing.settle import settle
from gridbill.billing.commands.run import Run
from gridbill.billing.inputs.contracts import withdraw_row
from gridbill.billing.schedule import current_month
from gridbill.billing.state.coverage import contract_of, rows_in
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.state.replies import Adjusted
from gridbill.messages import Invoice
from gridbill.metering.calendar import Month, month_named
from gridbill.stored import state
from gridbill.stored.state import Adjustment, MonthState, key


def cancel(run: Run, point: Point) -> None:
    portfolio, number, reason = run.portfolio, run.command.number, run.command.reason or ""
    found = next(_numbered(portfolio, point, number or "", run.command.month), None)
    if found is None:
        return
    month, document = found
    run.queued.points += 1
    stored = portfolio.stored_month(point, month)
    sum_json = stored.closure.billed.get(document.customer) if stored and stored.closure else None
    billed = Invoice.model_validate_json(sum_json) if sum_json else None
    if portfolio.is_dropped(point, month):
        run.refuse(point, f"{number}: {month} can no longer be corrected")
    elif billed is None or billed.id != (document.corrects or document.id):
        later = f"; its reissue is {billed.number}" if billed else ""
        run.refuse(point, f"{number}: that billing has been cancelled already{later}")
    else:
        live = portfolio.activate(point, month)
        (credit,) = issue(portfolio, live.state, [Reckoning(portfolio, point, live.state).cancellation(billed, reason)])
        live.state.needs_approval = True
        run.record(point, month, "cancelled", f"{billed.number} by {credit.number} ({credit.total} €): {reason}")
        portfolio.update_coverage(point, live)
        run.count(point, live, [credit, *settle(portfolio, point, live)])


def _numbered(portfolio: Portfolio, point: Point, number: str, only: str | None) -> Iterator[tuple[Month, Invoice]]:
    for name in [only] if only else [*point.state.closed, *point.state.archived]:
        stored = portfolio.stored_month(point, month_named(name))
        for document_id in stored.closure.documents if stored and stored.closure else ():
            json = portfolio.store.get(key(state.DOCUMENT, point.id, name, document_id)) or b""
            if number.encode() in json and (document := Invoice.model_validate_json(json)).number == number:
                yield month_named(name), document


def adjust(run: Run, point: Point) -> None:
    portfolio, month, command = run.portfolio, run.month, run.command
    assert command.amount is not None
    run.queued.points += 1
    known = portfolio.stored_month(point, month) or MonthState(point.id, month.name)
    if any(each.id == run.id for each in known.adjustments):  # A producer may have sent the command twice.
        return
    with_rows = (row.customer for row, _, _ in rows_in(point.state.rows, month))
    adjusted = (each.customer for each in adjusted_at(portfolio, point) if each.month == month.name)
    customers = list(dict.fromkeys([*with_rows, *adjusted]))
    new = Adjustment(
        run.id, command.customer or next(iter(customers), ""), int(command.amount * 100), command.reason or ""
    )
    if obstacle := _obstacle(run, point, known, new, customers):
        run.refuse(point, f"{point.id} {month}: {obstacle}")
        return
    if any(replace(each, id=new.id) == new for each in known.adjustments):
        run.answer(
            "command_warning", f"{point.id} {month} had this adjustment already, and now has both", point=point.id
        )
    live = portfolio.activate(point, month)
    live.state.adjustments.append(new)
    point.state.adjusted = sorted({*point.state.adjusted, month.name})
    portfolio.changed_points.add(point)
    run.record(point, month, "adjusted", f"{new.customer}, {command.amount:+.2f} €: {new.reason}")
    portfolio.touch(live)
    if live.state.closure or live.state.drafted:
        run.count(point, live, settle(portfolio, point, live))


def _obstacle(run: Run, point: Point, stored: MonthState, new: Adjustment, customers: list[str]) -> str | None:
    portfolio, month = run.portfolio, run.month
    if portfolio.is_dropped(point, month):
        return "it can no longer be corrected"
    if not customers:
        return "no contract covers it"
    if len(customers) > 1 and not run.command.customer:
        return f"it has more than one, so name the customer: {', '.join(customers)}"
    if month > current_month(portfolio).plus(12):
        return "it is over a year ahead"
    if Adjusted(month.name, new.customer, -new.cents) in adjusted_at(portfolio, point):
        return None  # It takes back what is there, even if that is on no bill.
    if portfolio.is_history(stored):
        return "it is before first_month, and is never invoiced"
    return why_no_bill(point.state.rows, month, new.customer)


def withdraw(run: Run, point: Point) -> None:
    portfolio, first_day = run.portfolio, str(run.command.first_day)
    run.queued.points += 1
    row = next((row for row in point.state.rows if row.first_day == first_day), None)
    if row is None:
        known = ", ".join(each.first_day for each in point.state.rows) or "none"
        run.refuse(point, f"{point.id} has no row from {first_day}; its rows begin on: {known}")
    elif dropped := withdraw_row(portfolio, point, row):
        run.refuse(point, f"{point.id}: the row holds in {dropped}, which can no longer be corrected")
    else:
        contract = contract_of(row.json)
        detail = f"the row from {first_day} of {row.customer}, {contract.operator} {contract.rate}"
        run.record(point, month_named(first_day[:7]), "withdrew", detail)
        for number, warning in enumerate(stranded(adjusted_at(portfolio, point), point.state.rows)):
            run.answer("command_warning", f"{point.id}: {warning}", point=point.id, which=number)
        for _, live in sorted(point.months.items()):
            if live.state.pending and (live.state.closure or live.state.drafted):
                run.count(point, live, settle(portfolio, point, live))

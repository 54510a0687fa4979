"""The ways back from a mistake: cancel, adjust and withdraw."""

from collections.abc import Iterator

from gridbill.billing.closing import settle
from gridbill.billing.commands.run import Run
from gridbill.billing.contracts import withdraw_row
from gridbill.billing.coverage import contract_of, rows_in
from gridbill.billing.issuing import issue
from gridbill.billing.owed import Reckoning
from gridbill.billing.portfolio import Point, Portfolio
from gridbill.messages import Invoice
from gridbill.metering.calendar import Month, month_named
from gridbill.stored import state
from gridbill.stored.state import Adjustment, key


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
    run.queued.points += 1
    customers = list(dict.fromkeys(row.customer for row, _, _ in rows_in(point.state.rows, month)))
    customer = command.customer or next(iter(customers), "")
    if obstacle := _obstacle(run, point, customer, customers):
        run.refuse(point, f"{point.id} {month}: {obstacle}")
        return
    live = portfolio.activate(point, month)
    stored = live.state
    if all(each.id != run.id for each in stored.adjustments):  # A producer may have sent the command twice.
        assert command.amount is not None
        stored.adjustments.append(Adjustment(run.id, customer, int(command.amount * 100), command.reason or ""))
        run.record(point, month, "adjusted", f"{customer}, {command.amount:+.2f} €: {command.reason}")
    portfolio.touch(live)
    if stored.closure or stored.drafted:
        run.count(point, live, settle(portfolio, point, live))


def _obstacle(run: Run, point: Point, customer: str, customers: list[str]) -> str | None:
    portfolio, month, rows = run.portfolio, run.month, point.state.rows
    if portfolio.is_dropped(point, month):
        return "it can no longer be corrected"
    if customer not in customers:
        return f"{customer} has no contract in it" if run.command.customer else "no contract covers it"
    if len(customers) > 1 and not run.command.customer:
        return f"the point changed hands in it, so name the customer: {', '.join(customers)}"
    if portfolio.is_history(portfolio.stored_month(point, month) or state.MonthState(point.id, month.name)):
        return "it is before first_month, and is never invoiced"
    last_row, _, last_day = [span for span in rows_in(rows, month) if span[0].customer == customer][-1]
    goes_on = last_day == str(month.last_day) and any(
        row.customer == customer and first_day.endswith("-01") and contract_of(row.json).metering == "C"
        for row, first_day, _ in rows_in(rows, month.plus(1))
    )
    if contract_of(last_row.json).metering == "C" and month.number < 12 and goes_on:
        return "the point is billed yearly: name the month in which its period ends"
    return None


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
        for _, live in sorted(point.months.items()):
            if live.state.pending and (live.state.closure or live.state.drafted):
                run.count(point, live, settle(portfolio, point, live))

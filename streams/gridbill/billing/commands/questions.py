"""Replies to questions about the state. They change nothing, except that drafts are brought up to date."""

from collections.abc import Iterator

from gridbill.billing.closing.adjustments import adjusted_at, stranded, why_no_bill
from gridbill.billing.closing.drafts import drafts_of
from gridbill.billing.closing.settle import settle
from gridbill.billing.commands.run import Run
from gridbill.billing.commands.status import actions_in, documents_in, needs_work, point_status
from gridbill.billing.schedule import is_ripe
from gridbill.billing.state.coverage import contract_of, rows_in
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.state.replies import MonthCells, PartitionFacts, PointMonths, PointRows
from gridbill.billing.warnings.standing import standings
from gridbill.messages import Invoice
from gridbill.messages.command import Question
from gridbill.messages.status import Draft
from gridbill.metering.calendar import Month, month_named
from gridbill.stored.state import encode


def answer(run: Run, point: Point) -> None:
    assert run.command.question is not None
    question = run.command.question
    run.queued.points += bool(question.months) or question.about == "drafts"  # Those take as long as rating.
    for body in _bodies(run.portfolio, point, question):
        run.reply(body)


def finish(run: Run) -> None:
    assert run.command.question is not None
    if run.command.question.about == "home":
        head, points = run.portfolio.head, len(run.portfolio.points)
        run.reply(encode(PartitionFacts(points, head.documents, head.restored, head.restoring, head.series)))
    run.reply(None)


def _bodies(portfolio: Portfolio, point: Point, question: Question) -> Iterator[bytes]:
    stored, months = point.state, [month_named(name) for name in question.months]
    match question.about:
        case "contracts":
            rows = [row.json for row in stored.rows]
            yield encode(PointRows(point.id, rows, sorted(stored.closed), adjusted_at(portfolio, point)))
        case "actions":
            yield from (action.to_json() for action in actions_in(portfolio, point, None))
        case "months":
            unfinished = [name for name, live in point.months.items() if needs_work(portfolio, live)]
            used = [name for name, live in point.months.items() if live.state.cells]
            known = [*stored.archived, *stored.closed, *used, *unfinished]
            warnings = [f"{point.id}: {each}" for each in stranded(adjusted_at(portfolio, point), stored.rows)]
            yield encode(PointMonths(point.id, known, unfinished, portfolio.head.unconfirmed, warnings))
        case "readings":
            yield from (encode(cells) for month in months if (cells := _cells(portfolio, point, month)))
        case "documents":
            yield from (json for month in months for json in documents_in(portfolio, point, month))
        case "standing":
            yield from (encode(each) for month in months for each in standings(portfolio, point, month))
        case "status":
            for month in months:
                _refresh(portfolio, point, month)
                if status := point_status(portfolio, point, month):
                    yield status.to_json()
        case "drafts":
            for month in months or [month_named(name) for name in sorted(point.months)]:
                _refresh(portfolio, point, month)
                yield from _drafts(portfolio, point, month)


def _refresh(portfolio: Portfolio, point: Point, month: Month) -> None:
    live = point.months.get(month.name)
    if live and portfolio.needs_approval(live.state) and is_ripe(portfolio, live):
        settle(portfolio, point, live)


def _drafts(portfolio: Portfolio, point: Point, month: Month) -> Iterator[bytes]:
    if live := point.months.get(month.name):
        for each in drafts_of(portfolio, live.state):
            document = Invoice.model_validate_json(each.json)
            yield Draft(document=document, concerns=tuple(each.concerns), fingerprint=live.state.drafted).to_json()


def _cells(portfolio: Portfolio, point: Point, month: Month) -> MonthCells | None:
    stored, dropped = portfolio.stored_month(point, month), portfolio.is_dropped(point, month)
    if stored is None:
        return MonthCells(point.id, month.name, month.name, True, [None] * month.slots) if dropped else None
    billed_in = "" if portfolio.is_history(stored) else _billed_in(portfolio, point, month)
    return MonthCells(point.id, month.name, billed_in, dropped, stored.series(portfolio.store))


def _billed_in(portfolio: Portfolio, point: Point, month: Month) -> str:
    """A yearly point's days are on the bill of the month in which its period ends."""
    yearly = [row.customer for row, _, _ in rows_in(point.state.rows, month) if contract_of(row.json).metering == "C"]
    while yearly and month.number < 12 and why_no_bill(point.state.rows, month, yearly[-1]):
        month = month.plus(1)
    return month.name if month.name in point.state.closed or portfolio.is_dropped(point, month) else ""

"""Carries out the operator's commands, a portion of the points at a time."""

from bisect import bisect_right

from gridbill.billing.closing import draft_documents, settle
from gridbill.billing.dependents import send_news, touch_later_months
from gridbill.billing.holds import contained
from gridbill.billing.live_month import LiveMonth
from gridbill.billing.point_data import StoredPoint
from gridbill.billing.portfolio import Point, Portfolio
from gridbill.billing.schedule import RATING_COST, current_month, open_if_covered, plan_wake
from gridbill.contracts.terms import Unbillable
from gridbill.messages import Command, Invoice, Notice
from gridbill.messages.base import stable_id
from gridbill.messages.notice import CommandResult, HoldReason, NoticeKind
from gridbill.metering.calendar import QUARTER_MS, Month, local_time, month_named
from gridbill.stored.journal import Origin
from gridbill.stored.state import QueuedCommand

# A command waits for what was sent before it, by the clocks of several workers. This much skew between them is safe.
CLOCK_SKEW_MS = 1000
MAX_HELD_ANSWERS = 100


class CommandQueue:
    def __init__(self, portfolio: Portfolio) -> None:
        self._site = portfolio
        self._sorted_points: list[str] = []

    def accept(self, origin: Origin, position: int, json: bytes) -> None:
        order_id = stable_id("order", origin.topic, origin.partition, position, origin.first_stamp_ms)
        self._site.head.commands.append(QueuedCommand(order_id, json, origin.taken_ms + CLOCK_SKEW_MS))

    @property
    def has_due(self) -> bool:
        head = self._site.head
        return bool(head.commands) and head.commands[0].due_ms <= head.clock_ms

    def work(self, budget: int) -> None:
        portfolio = self._site
        queued = portfolio.head.commands[0]
        command = Command.model_validate_json(queued.command)
        if len(self._sorted_points) != len(portfolio.points):
            self._sorted_points = sorted(portfolio.points)
        names = self._sorted_points if command.point is None else list({command.point} & portfolio.points.keys())
        for index in range(bisect_right(names, queued.after_point), len(names)):
            if budget <= 0:
                return
            queued.after_point, point, before = names[index], portfolio.points[names[index]], queued.points
            {"close": _close, "rebill": _rebill, "discard": _discard}[command.command](
                portfolio, point, queued, command
            )
            plan_wake(portfolio, point)
            budget -= RATING_COST if queued.points > before else 1
        result = CommandResult(
            partition=portfolio.partition,
            partitions=portfolio.partitions,
            points=queued.points,
            documents=queued.documents,
            held=queued.held,
        )
        message = f"{command.command} {command.month} is done on partition {portfolio.partition}"
        _answer(portfolio, queued, command, "command_done", message, result=result)
        del portfolio.head.commands[0]


def _close(portfolio: Portfolio, point: Point, queued: QueuedCommand, command: Command) -> None:
    month = month_named(command.month)
    if month > current_month(portfolio):
        return
    open_if_covered(portfolio, point, month)
    live = point.months.get(month.name)
    queued.points += live is not None or month.name in point.state.closed
    if live is None:
        return
    if live.waiting:
        _answer_held(portfolio, point, queued, command, "contract", "its readings wait for a contract")
        return
    if not command.force and live.state.closure is None and _still_running(portfolio, live):
        _answer_held(portfolio, point, queued, command, None, "the month has not ended")
        return
    live.state.requested = True
    _settle(portfolio, point, live, queued, command)
    if command.force and (live.state.forced or live.state.accepted_micro):
        touch_later_months(portfolio, point, month)


def _still_running(portfolio: Portfolio, live: LiveMonth) -> bool:
    """Unforced, the future is neither estimated nor left to close by itself once it is 95 % over."""
    return (
        live.month.first_quarter + live.coverage.last_slot
    ) * QUARTER_MS > portfolio.head.now_ms and live.missing > 0


def _rebill(portfolio: Portfolio, point: Point, queued: QueuedCommand, command: Command) -> None:
    month = month_named(command.month)
    if month.name not in point.state.closed:
        return
    queued.points += 1
    live = portfolio.activate(point, month)
    if not command.preview:
        _settle(portfolio, point, live, queued, command)
        return
    with contained(portfolio, point, live):
        _preview(portfolio, point, month, live, queued, command)
    if not live.state.pending and not live.state.held:
        portfolio.retire(point, live, keep=True)


def _discard(portfolio: Portfolio, point: Point, queued: QueuedCommand, command: Command) -> None:
    live = point.months.get(command.month)
    if live and live.waiting:
        queued.points += 1
        portfolio.retire(point, live, keep=False)
        send_news(portfolio, point, [live.month], point.state.followers)


def _settle(portfolio: Portfolio, point: Point, live: LiveMonth, queued: QueuedCommand, command: Command) -> None:
    queued.documents += settle(portfolio, point, live, force=command.force, newest_tariffs=command.command == "rebill")
    if live.state.held:
        _answer_held(portfolio, point, queued, command, *live.state.held)


def _preview(
    portfolio: Portfolio, point: Point, month: Month, live: LiveMonth, queued: QueuedCommand, command: Command
) -> None:
    stored, data = live.state, StoredPoint(portfolio, point)
    try:
        rated = data.rater(stored, newest_tariffs=True).rate(month, data.force_of(month))
    except Unbillable as cause:
        _answer_held(portfolio, point, queued, command, cause.reason, str(cause))
        return
    for document, _ in draft_documents(portfolio, point, month, stored, rated):
        queued.documents += 1
        message = f"{point.id} {month}: a re-bill would change {document.customer}'s total by {document.total:+} €"
        draft = document.model_copy(update={"number": "", "load_curve": None})
        _answer(portfolio, queued, command, "rebill_preview", message, point=point.id, preview=draft)


def _answer_held(
    portfolio: Portfolio, point: Point, queued: QueuedCommand, command: Command, reason: HoldReason | None, message: str
) -> None:
    queued.held += 1
    if queued.held <= MAX_HELD_ANSWERS:
        text = f"{point.id} {command.month}: held: {message}"
        _answer(portfolio, queued, command, "command_held", text, point=point.id, reason=reason)


def _answer(
    portfolio: Portfolio,
    queued: QueuedCommand,
    command: Command,
    kind: NoticeKind,
    message: str,
    *,
    point: str | None = None,
    reason: HoldReason | None = None,
    result: CommandResult | None = None,
    preview: Invoice | None = None,
) -> None:
    notice = Notice(
        id=stable_id(kind, queued.id, portfolio.partition, point, preview and preview.customer),
        kind=kind,
        issued_at=local_time(portfolio.head.now_ms),
        message=message,
        point=point,
        month=command.month,
        reason=reason,
        command_id=command.id or queued.id,
        result=result,
        preview=preview,
    )
    portfolio.head.answers.append(notice.to_json())

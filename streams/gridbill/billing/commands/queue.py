"""Commands wait for what was sent before them, and then take a portion of the points at a time."""

from bisect import bisect_right
from collections.abc import Callable

from gridbill.billing.commands import mending, month_end, questions
from gridbill.billing.commands.run import Run
from gridbill.billing.schedule import RATING_COST, plan_wake
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.intake.rejects import RESTORING
from gridbill.messages import Command
from gridbill.messages.base import stable_id
from gridbill.messages.command import CommandName
from gridbill.stored.journal import Origin
from gridbill.stored.state import QueuedCommand

# A command waits for what was sent before it, by the clocks of several workers. This much skew between them is safe.
CLOCK_SKEW_MS = 1000
_FOR_A_POINT: dict[CommandName, Callable[[Run, Point], None]] = {
    "close": month_end.close,
    "rebill": month_end.rebill,
    "discard": month_end.discard,
    "approve": month_end.approve,
    "current": month_end.declare_current,
    "cancel": mending.cancel,
    "adjust": mending.adjust,
    "withdraw": mending.withdraw,
    "ask": questions.answer,
}


class CommandQueue:
    def __init__(self, portfolio: Portfolio) -> None:
        self._portfolio = portfolio
        self._sorted_points: list[str] = []

    def accept(self, origin: Origin, position: int, json: bytes) -> None:
        queued_id = stable_id("order", origin.topic, origin.partition, position, origin.first_stamp_ms)
        queued = QueuedCommand(queued_id, json, origin.taken_ms + CLOCK_SKEW_MS)
        command = Command.model_validate_json(json)
        if command.question and command.question.about == "checkpoint":
            # At once, and so at the same place in the input on every partition. An answer forces a checkpoint.
            Run(self._portfolio, queued, command).done()
        else:
            self._portfolio.head.commands.append(queued)

    @property
    def has_due(self) -> bool:
        head = self._portfolio.head
        return bool(head.commands) and head.commands[0].due_ms <= head.clock_ms

    def work(self, budget: int) -> None:
        portfolio = self._portfolio
        queued = portfolio.head.commands[0]
        run = Run(portfolio, queued, Command.model_validate_json(queued.command))
        if run.command.command == "current" and not portfolio.head.restoring:
            portfolio.head.unconfirmed = False
        refused = portfolio.head.restoring and run.command.command != "ask"
        names = [] if refused else self._points_of(run.command)
        for index in range(bisect_right(names, queued.after_point), len(names)):
            if budget <= 0:
                return
            queued.after_point, point, before = names[index], portfolio.points[names[index]], queued.points
            _FOR_A_POINT[run.command.command](run, point)
            plan_wake(portfolio, point)
            budget -= RATING_COST if queued.points > before else 1
        if refused:
            run.refuse(None, RESTORING)
        if run.command.command == "ask":
            questions.finish(run)
        else:
            run.done()
        del portfolio.head.commands[0]

    def _points_of(self, command: Command) -> list[str]:
        points, question = self._portfolio.points, command.question if command.command == "ask" else None
        if question and question.about == "home":
            return []
        if command.command == "approve" and command.seen is not None:
            return sorted(name for name in command.seen if name in points and command.point in (None, name))
        if named := question.points if question else command.point and [command.point]:
            return sorted(points.keys() & set(named))
        if len(self._sorted_points) != len(points):
            self._sorted_points = sorted(points)
        return self._sorted_points

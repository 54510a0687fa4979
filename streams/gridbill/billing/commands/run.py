"""One command on one partition: its counts, its answers, and the record of what it did."""

from dataclasses import dataclass

from gridbill.billing.closing.drafts import drafts_of
from gridbill.billing.state.live_month import LiveMonth
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.state.replies import Reply
from gridbill.messages import Command, Invoice, Notice
from gridbill.messages.base import stable_id
from gridbill.messages.notice import CommandResult, HoldReason, NoticeKind
from gridbill.messages.status import ActionKind
from gridbill.metering.calendar import Month, local_time, month_named
from gridbill.stored import state
from gridbill.stored.state import QueuedCommand, StoredAction, decode_actions, encode, key

MAX_HELD_ANSWERS = 100


def actions_of(portfolio: Portfolio, point: Point) -> list[StoredAction]:
    value = portfolio.store.get(key(state.ACTIONS, point.id))
    return decode_actions(value) if value else []


@dataclass(frozen=True)
class Run:
    portfolio: Portfolio
    queued: QueuedCommand
    command: Command

    @property
    def id(self) -> str:
        return self.command.id or self.queued.id

    @property
    def month(self) -> Month:
        assert self.command.month is not None
        return month_named(self.command.month)

    def count(self, point: Point, live: LiveMonth, issued: list[Invoice]) -> None:
        """What settling a month has left."""
        self.queued.documents += len(issued)
        self.queued.drafts += len(drafts_of(self.portfolio, live.state))
        if live.state.held:
            self.held(point, live.month, *live.state.held)

    def held(self, point: Point, month: Month, reason: HoldReason | None, message: str) -> None:
        self.queued.held += 1
        if self.queued.held <= MAX_HELD_ANSWERS:
            self.answer(
                "command_held", f"{point.id} {month}: held: {message}", point=point.id, month=month, reason=reason
            )

    def refuse(self, point: Point | None, message: str) -> None:
        self.answer("command_refused", message, point=point.id if point else None)

    def record(self, point: Point, month: Month, kind: ActionKind, detail: str = "") -> None:
        action = StoredAction(self.portfolio.head.now_ms, self.command.given_by, kind, month.name, detail)
        self.portfolio.store[key(state.ACTIONS, point.id)] = encode([*actions_of(self.portfolio, point), action])

    def reply(self, body: bytes | None) -> None:
        portfolio = self.portfolio
        portfolio.effects.replies.append(
            Reply(self.id, portfolio.partition, portfolio.partitions, self.queued.replies, body)
        )
        self.queued.replies += 1

    def done(self) -> None:
        portfolio, queued = self.portfolio, self.queued
        result = CommandResult(
            partition=portfolio.partition,
            partitions=portfolio.partitions,
            points=queued.points,
            documents=queued.documents,
            held=queued.held,
            drafts=queued.drafts,
        )
        name = " ".join(filter(None, [self.command.command, self.command.month]))
        self.answer("command_done", f"{name} is done on partition {portfolio.partition}", result=result)

    def answer(
        self,
        kind: NoticeKind,
        message: str,
        *,
        point: str | None = None,
        month: Month | None = None,
        reason: HoldReason | None = None,
        result: CommandResult | None = None,
        preview: Invoice | None = None,
        which: object = None,
    ) -> None:
        """`which` tells apart the answers of one kind about one point."""
        portfolio, other_month = self.portfolio, month if month and month.name != self.command.month else None
        notice = Notice(
            id=stable_id(kind, self.queued.id, portfolio.partition, point, which or other_month),
            kind=kind,
            issued_at=local_time(portfolio.head.now_ms),
            message=message,
            point=point,
            month=month.name if month else self.command.month,
            reason=reason,
            command_id=self.id,
            result=result,
            preview=preview,
        )
        portfolio.head.answers.append(notice.to_json())

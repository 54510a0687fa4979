"""What a command did, gathered from every partition's answer."""

from dataclasses import dataclass

from gridbill.home.protocol import DEFAULT_WAIT_S, Home
from gridbill.messages import Command, Notice
from gridbill.messages.notice import NoticeKind


@dataclass(frozen=True)
class Outcome:
    command: Command
    answers: list[Notice]
    points: int
    documents: int
    drafts: int
    held: int

    def of_kind(self, kind: NoticeKind) -> list[Notice]:
        return sorted((each for each in self.answers if each.kind == kind), key=lambda each: each.message)

    @property
    def refusals(self) -> list[str]:
        found = list(dict.fromkeys(each.message for each in self.of_kind("command_refused")))
        if found or self.points:
            return found
        if self.command.command == "cancel":
            return [f"no document that can still be corrected has the number {self.command.number}"]
        return [f"no point is named {self.command.point}"] if self.command.command in ("adjust", "withdraw") else []


async def carry_out(home: Home, command: Command, wait_s: float = DEFAULT_WAIT_S) -> Outcome | None:
    """None if it was only queued, as it may be with `wait_s` 0."""
    answers = await home.command(command, wait_s)
    results = [answer.result for answer in answers if answer.result]
    sums = (sum(getattr(each, name) for each in results) for name in ("points", "documents", "drafts", "held"))
    return Outcome(command, answers, *sums) if results else None

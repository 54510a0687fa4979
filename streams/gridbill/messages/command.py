"""An operator's order."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from gridbill.messages.base import Exact, Id, Input, Message, MonthName, Text
from gridbill.messages.contract import Day

CommandName = Literal["close", "rebill", "discard", "approve", "cancel", "adjust", "withdraw", "current", "ask"]
MAX_NAMED_POINTS = 1000
_NEEDS: dict[CommandName, tuple[str, ...]] = {
    "close": ("month",),
    "rebill": ("month",),
    "discard": ("month", "point"),
    "approve": ("month",),
    "cancel": ("number", "reason"),
    "adjust": ("month", "point", "amount", "reason"),
    "withdraw": ("point", "first_day"),
    "current": (),
    "ask": ("question",),
}
Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500)]


class Question(Message):
    """What gridbill's own commands ask of the state. It and its replies are internal, and may change."""

    about: Literal[
        "home", "months", "status", "drafts", "contracts", "readings", "actions", "documents", "standing", "checkpoint"
    ]
    months: tuple[MonthName, ...] = Field((), max_length=1200)
    points: tuple[Id, ...] = Field((), max_length=MAX_NAMED_POINTS, description="Empty: every point")


class Command(Input):
    """Carried out after everything that was on the input topics before it."""

    command: CommandName
    month: MonthName | None = Field(None, description="close, rebill, discard, approve and adjust need it")
    point: Id | None = Field(None, description="Absent: every point")
    force: bool = Field(False, description="close: also months that are held for gaps or an implausible reading")
    preview: bool = Field(False, description="rebill: report the corrections as notices and issue nothing")
    id: Id | None = Field(None, description="Repeated in the notices that answer this command")
    number: Id | None = Field(None, description="cancel: any document of the billing to take back")
    reason: Reason | None = Field(None, description="cancel, adjust: printed on the document")
    amount: Annotated[Exact, Field(gt=-(10**9), lt=10**9, decimal_places=2)] | None = Field(
        None, description="adjust: euros before VAT; negative to credit"
    )
    customer: Id | None = Field(None, description="adjust: needed where the point changed hands in the month")
    first_day: Day | None = Field(None, description="withdraw: the row's `from`")
    seen: dict[Id, Id] | None = Field(
        None,
        max_length=MAX_NAMED_POINTS,
        description="approve: only these points, and only while their drafts have the fingerprint given",
    )
    given_by: Text | None = Field(None, description="Who gave it, for the record")
    question: Question | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in _NEEDS[self.command]:
            if getattr(self, name) is None:
                raise ValueError(f"{name}: {self.command} needs one")
        if self.preview and self.command != "rebill":
            raise ValueError("preview: only a rebill can be previewed")
        if self.force and self.command != "close":
            raise ValueError("force: only a close can be forced")
        if self.command == "adjust" and not self.amount:
            raise ValueError("amount: must not be 0")
        return self

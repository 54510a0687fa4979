"""Something that the operator should know."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from gridbill.messages.base import Message, MonthName
from gridbill.messages.invoice import Invoice

NoticeKind = Literal[
    "month_held",
    "readings_waiting",
    "contract_warning",
    "deadline_near",
    "input_lost",
    "rebill_preview",
    "command_held",
    "command_refused",
    "command_warning",
    "command_done",
]
HoldReason = Literal["gaps", "implausible_reading", "no_decision", "contract", "linked_point", "taxes", "error"]


class CommandResult(Message):
    """What one journal partition did. A command is finished when every partition has answered."""

    partition: int
    partitions: int
    points: int = Field(description="Points that have the month")
    documents: int
    held: int
    drafts: int = Field(0, description="Documents that now wait for approval")


class Notice(Message):
    """Held months, waiting readings, contract warnings and the answers to commands."""

    id: str
    kind: NoticeKind
    issued_at: datetime
    message: str
    point: str | None = None
    month: MonthName | None = None
    reason: HoldReason | None = None
    command_id: str | None = None
    result: CommandResult | None = None
    preview: Invoice | None = None

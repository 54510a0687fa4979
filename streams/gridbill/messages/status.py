"""Where a month stands, as `gridbill status` and the month-end page show it."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field

from gridbill.messages.base import Exact, Message, MonthName
from gridbill.messages.invoice import Invoice
from gridbill.messages.notice import HoldReason
from gridbill.messages.party import Party

Concern = Literal[
    "correction", "reissue", "adjustment", "penalty", "estimates", "note", "no_energy", "unusual_total", "new_contract"
]
Stage = Literal["waiting", "held", "missing", "open", "draft", "issued", "nothing_due", "history"]
ActionKind = Literal["approved", "cancelled", "adjusted", "withdrew", "forced", "rebilled", "discarded"]
MailState = Literal["no_address", "unsent", "sending", "retrying", "failed", "sent", "dismissed", "unsure"]


class Action(Message):
    """Something that a person did to a point."""

    at: datetime
    by: str | None
    kind: ActionKind
    point: str
    month: MonthName
    detail: str = Field(description="Numbers, amounts and the reason given")


class Draft(Message):
    """A document that waits for approval."""

    document: Invoice
    concerns: tuple[Concern, ...] = Field(description="Why it deserves a look")
    fingerprint: str = Field(description="Of all the drafts of its point and month; see `seen` in a command")


class Mailing(Message):
    """The latest mail that carries a document to one address."""

    id: str = Field(description="As `gridbill notify failures` prints it")
    to: str
    state: MailState
    at: datetime = Field(description="Since when it is in this state")
    by: str | None = Field(description="Who had it sent")
    error: str | None
    note: str | None = Field(description="What was left out of the mail, and why")


class DocumentBrief(Message):
    """An issued document or a draft, in one line."""

    id: str
    number: str = Field(description="Empty in a draft")
    kind: Literal["invoice", "correction"]
    cancels: bool = False
    customer: str
    customer_name: str | None
    buyer: Party
    issued_on: date
    total: Exact
    concerns: tuple[Concern, ...] = Field((), description="Why a draft deserves a look")
    emails: tuple[str, ...] = Field((), description="The customer's `invoice_emails` as they are now")
    mail: MailState | None = Field(None, description="Null in a draft. `unsure`: perhaps mailed after the backup.")
    mailings: tuple[Mailing, ...] = ()


class PointStatus(Message):
    point: str
    month: MonthName
    stage: Stage
    customers: dict[str, str | None] = Field(description="Each with its name")
    missing_quarter_hours: int = Field(description="Of those that have passed")
    waiting_readings: int = Field(description="On days with no contract")
    held_reason: HoldReason | None
    held_message: str | None
    changed: bool = Field(description="Closed or held, with later input that `close` has yet to take up")
    drafts: list[DocumentBrief]
    fingerprint: str = Field(description="Of the drafts; empty if there are none")
    documents: list[DocumentBrief]
    actions: list[Action]


class MonthStatus(Message):
    """Points that need something come first."""

    month: MonthName
    ended: bool
    issue_by: date = Field(description="The last day on which the law lets its invoices be issued")
    counts: dict[Stage, int]
    mail_counts: dict[MailState, int] = Field({}, description="Issued documents in each state")
    other_months: list[MonthName] = Field(description="Ended ones that need something too")
    months: list[MonthName] = Field(description="All that can be asked for")
    unconfirmed: bool = Field(description="Restored, and not yet declared current: everything waits for approval")
    warnings: list[str] = Field(
        [], description="Such as a levy that is about to end, or an adjustment that is on no bill"
    )
    points: list[PointStatus]

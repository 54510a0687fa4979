"""What the API answers. The pages are rendered from the same models."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from pydantic import Field

from gridbill.messages import Alert, Contract, Reject
from gridbill.messages.base import Exact, Id, Message, MonthName
from gridbill.messages.invoice import Line, Note, Period
from gridbill.messages.notice import HoldReason
from gridbill.messages.party import AlertKind, Party
from gridbill.messages.status import Draft

MonthStatus = Literal["open", "held", "closed"]


class SiteQuery(Message):
    month: MonthName | None = Field(None, description="Default: the latest month with readings")
    q: str = Field("", max_length=200, description="Words to find in a point's id, customer or name")
    page: int = Field(1, ge=1, le=10**6, description="Counted from 1")
    per_page: int = Field(50, ge=1, le=1000, description="Points on a page")


class PointQuery(Message):
    month: MonthName | None = Field(None, description="Default: the point's latest month with readings")
    customer: Id | None = Field(None, description="Where the point changed hands in the month; default: the last")


class MonthQuery(Message):
    month: MonthName | None = Field(None, description="Default: the latest month that has ended and has readings")


class StandingAlert(Message):
    """An alert that has not been cleared."""

    kind: AlertKind
    cost_eur: Exact = Field(description="The matching invoice line, before VAT, if the month closed now")


class Summary(Message):
    """One customer's month at one point."""

    point: str
    customer: str
    customer_name: str | None
    rate: str
    status: MonthStatus
    peak_kw: Exact | None
    peak_at: datetime | None
    rk_kw: Exact | None
    mrk_kw: Exact | None
    tg_phi: Exact | None = Field(description="As the decision judges it; as metered where it does not")
    tg_phi_limit: Exact | None = Field(description="Free up to this; null where the power factor is not judged")
    completeness_percent: Exact | None = Field(description="Of the quarter-hours due so far; null if none are")
    penalties_eur: Exact = Field(description="Overruns, power factor and reactive energy so far, before VAT")
    alerts: list[StandingAlert]


class HeldMonth(Message):
    """A month that cannot be billed until someone acts."""

    point: str
    month: MonthName
    reason: HoldReason
    message: str


class WaitingMonth(Message):
    """Readings that came with no contract."""

    point: str
    month: MonthName
    readings: int


class Overview(Message):
    """The site in one month, worst first. Every figure is for the points that match the search."""

    month: MonthName
    months: list[MonthName] = Field(description="Those that can be asked for")
    as_of: datetime
    unavailable_partitions: list[int] = Field(description="Their points are left out, as during a rebalance")
    partitions: int
    total: int = Field(description="On all pages. A point that changed hands counts once for each customer")
    with_alerts: int
    penalties_eur: Exact
    completeness_percent: Exact | None
    points: list[Summary]
    held_total: int
    held: list[HeldMonth] = Field(description="The oldest 100, of any month")
    waiting_total: int
    waiting: list[WaitingMonth] = Field(description="The oldest 100, of any month")


class RecentReject(Reject):
    """A refused input, and when it was refused."""

    rejected_at: datetime


class Rejects(Message):
    rejects: list[RecentReject] = Field(description="The latest 50, newest first")


class Curve(Message):
    """Mean power in each quarter-hour of the month; null where nothing was metered for this customer."""

    start: datetime
    import_kw: list[float | None]
    export_kw: list[float | None] | None = Field(description="Null if nothing was fed into the grid")
    export_mrk_kw: Exact | None


class Day(Message):
    """A local day with readings."""

    day: date
    import_kwh: Exact
    peak_kw: Exact
    tg_phi: Exact | None = Field(description="That day's, as metered")
    tg_phi_so_far: Exact | None = Field(description="The month's up to that day, as in the summary")


class Statement(Message):
    """A bill as it stands. It is not an invoice; for a closed month it is the sum of the documents."""

    period: Period
    decision: str
    lines: tuple[Line, ...]
    net: Exact
    vat: Exact
    total: Exact
    notes: tuple[Note, ...]


class Document(Message):
    """An issued invoice or correction."""

    id: str
    number: str
    kind: Literal["invoice", "correction"]
    cancels: bool = False
    issued_on: date
    customer: str
    buyer: Party
    period: Period
    total: Exact


class RunningQuarter(Message):
    """The quarter-hour of the point's latest sample, as of that sample."""

    start: datetime
    sampled_at: datetime
    is_live: bool = Field(description="False once no sample has come for five minutes")
    direction: Literal["import", "export"]
    used_kw: Exact = Field(description="The energy so far, as a mean over the whole quarter-hour")
    power_kw: Exact | None = Field(description="The recent load")
    forecast_kw: Exact | None = Field(description="The quarter-hour's mean if the load goes on like this")
    limit_kw: Exact | None = Field(description="Above this the quarter-hour costs more")
    cut_kw: Exact | None
    projected_eur: Exact | None
    warned: bool


class PointMonth(Message):
    """One customer's days of one point's month."""

    point: str
    month: MonthName
    customer: str | None = Field(description="Null while no contract covers the month")
    months: list[MonthName] = Field(description="Those that can be asked for")
    customers: list[str] = Field(description="All who had the point in this month")
    as_of: datetime
    periods: list[Period] = Field(description="The customer's days")
    summary: Summary | None
    import_kwh: Exact = Field(Decimal(0), description="Drawn on the customer's days, as metered")
    export_kwh: Exact = Field(Decimal(0), description="Fed into the grid on those days")
    running_quarter: RunningQuarter | None = Field(None, description="Null with no samples in this month")
    curve: Curve
    days: list[Day]
    bill: Statement | None
    is_billed: bool = Field(False, description="The bill is the sum of issued documents, and not as it stands")
    remarks: list[str] = Field(description="Why the month is held, has no bill, or leaves readings out")
    documents: list[Document] = Field(description="Of every month that is still kept, newest first")
    alerts: list[Alert] | None = Field(None, description="This month's, newest first; null if Kafka did not answer")


class Drafts(Message):
    drafts: list[Draft] = Field(description="Those that deserve a look come first")


class Contracts(Message):
    contracts: list[Contract] = Field(description="The point's rows, oldest first")


class Error(Message):
    error: str

"""An invoice or a correction."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field

from gridbill.messages.base import Exact, Message
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language, Party


class Period(Message):
    """Local days, both included."""

    first_day: date = Field(alias="from")
    last_day: date = Field(alias="to")


class Line(Message):
    """One charge at one price. In a correction, quantity and amount are differences."""

    code: str = Field(examples=["capacity", "rk_overrun", "levy_tps"])
    description: str
    quantity: Exact
    unit: str
    unit_price: Exact
    amount: Exact = Field(description="Euros before VAT, rounded half up to the cent")
    clause: str
    working: str = Field(description="The arithmetic that gave the amount")
    vat_percent: Exact | None = None
    description_sk: str
    working_sk: str
    clause_sk: str | None = Field(None, description="Where `clause` has words in it")


class VatShare(Message):
    """The lines at one VAT rate."""

    percent: Exact
    net: Exact
    vat: Exact


class Usage(Message):
    """The period as metered, before transformer losses. Energy includes gap estimates; peaks and tg φ do not.

    Type C metering has no peak: it is 0, with no `peak_at`.
    """

    import_kwh: Exact
    export_kwh: Exact
    inductive_kvarh: Exact
    capacitive_kvarh: Exact
    peak_kw: Exact
    peak_at: datetime | None
    export_peak_kw: Exact
    tg_phi: Exact | None
    quarter_hours: int
    estimated_quarter_hours: int = Field(description="Estimated by the metering system or by gridbill")
    filled_quarter_hours: int = Field(description="Of those, the gaps that gridbill estimated")


class LoadCurve(Message):
    """The highest quarter-hour's mean power in each step; null where nothing was metered."""

    start: datetime
    step_minutes: int
    peak_w: tuple[int | None, ...]


class MeterStates(Message):
    """Two readings of one meter's import register, all bands together. They may lie outside the period."""

    start: datetime
    end: datetime
    start_kwh: Exact
    end_kwh: Exact


class Note(Message):
    """Something that the reader of the document must know."""

    code: str = Field(examples=["net_only", "estimated"])
    text: str
    text_sk: str


class Invoice(Message):
    """One per point, customer and period. Once issued it never changes."""

    id: str = Field(description="The same on every delivery of the same document")
    number: str = Field(description="The series, a hyphen, and a count without gaps. Empty in a draft.")
    issued_on: date
    kind: Literal["invoice", "correction"]
    revision: int
    corrects: str | None = Field(None, description="The id of the invoice that this corrects")
    corrects_number: str | None = None
    corrects_issued_on: date | None = None
    cancels: bool = Field(False, description="This correction takes back all that was billed for the period")
    replaces: str | None = Field(None, description="The id of the cancelled invoice that this one stands in for")
    replaces_number: str | None = None
    reason: str | None = Field(None, description="Why a correction or a reissue was made")
    reason_sk: str | None = None
    issuer: Issuer | None = Field(None, description="As at the issue; absent if none was set")
    due_on: date | None = Field(None, description="Absent where `issuer` is")
    variable_symbol: str | None = None
    calculated: bool = Field(False, description="Made by `gridbill bill`, and so recorded in no books")
    point: str
    customer: str
    buyer: Party
    language: Language | None = None
    period: Period
    operator: str
    decision: str
    rate: str
    rk_kw: Exact | None = None
    mrk_kw: Exact | None = None
    lines: tuple[Line, ...]
    currency: Literal["EUR"] = "EUR"
    net: Exact
    vat: Exact
    total: Exact
    vat_shares: tuple[VatShare, ...] = Field(description="Empty when no VAT is set: the document is net only")
    usage: Usage = Field(description="The whole period as now known, in a correction too")
    load_curve: LoadCurve | None = None
    notes: tuple[Note, ...] = ()
    meter_states: tuple[MeterStates, ...] = Field((), description="Type C: the readings that the energy comes from")

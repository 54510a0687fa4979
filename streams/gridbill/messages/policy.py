"""The operator's choices that shape alerts and invoices. They travel through the journal, so a replay sees the same."""

from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, Field

from gridbill.messages.base import Exact, MonthName


class Policy(BaseModel):
    """Each field is also a setting of the same name."""

    grace_days: float = Field(3, ge=0, le=366, description="Days after its end before a month closes by itself")
    quiet_s: float = Field(4, ge=0, le=86400, description="Quiet on a closed month before its correction is issued")
    settle_s: float = Field(30, ge=0, le=10**7, description="Quiet on a point before a month with gaps is closed")
    backfill_wait_s: float = Field(
        900, ge=0, le=10**7, description="The same when the month's end is missing, and after an outage"
    )
    silence_s: float = Field(7200, gt=0, le=10**8, description="Time without a reading before data_gap is raised")
    max_missing_percent: Exact = Field(
        Decimal(5), ge=0, le=100, description="A month with more quarter-hours missing is held"
    )
    implausible_factor: Exact = Field(
        Decimal(10), ge=1, le=10**6, description="A reading over this many times the larger MRK holds its month"
    )
    correctable_months: int = Field(14, ge=1, le=240, description="Months from its closing until a month is dropped")
    rk_warning_percent: Exact = Field(Decimal(90), gt=0, le=100, description="Share of RK that raises rk_warning")
    power_factor_min_hours: int = Field(24, ge=0, le=744, description="Hours of readings before tg φ is judged")
    max_waiting_readings: int = Field(
        10_000_000, ge=0, description="Readings without a contract that one partition keeps"
    )
    max_waiting_months: int = Field(100_000, ge=0, description="The same, counted in months of one point")
    number_prefix: str = Field(
        "GB", pattern="^[A-Za-z0-9]{0,12}$", description="Starts each series of document numbers"
    )
    approval: Literal["auto", "manual"] = Field("auto", description="With manual, documents are drafts until `approve`")
    first_month: MonthName | None = Field(None, description="Earlier months are history: never invoiced or alerted")

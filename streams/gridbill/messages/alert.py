"""A warning about one point's month."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from gridbill.messages.base import Exact, Message, MonthName
from gridbill.messages.party import AlertKind, Recipients

AlertState = Literal["raised", "worsened", "cleared"]


class Alert(Message):
    """A kind is `raised` once per point, customer and month. If it returns after `cleared`, it is `worsened`.

    `rk_warning` returns as `worsened` on later days. An `overrun_forecast` is about the running quarter-hour, and is
    `raised` and `worsened` at most once in each.
    """

    id: str
    point: str
    customer: str
    customer_name: str | None = None
    month: MonthName
    kind: AlertKind
    state: AlertState
    at: datetime = Field(description="Start of the quarter-hour that caused it, or that a forecast is for")
    issued_at: datetime = Field(description="When gridbill took in the cause")
    value: Exact = Field(description="What was measured or is forecast, in `unit`")
    limit: Exact
    limit_is_peak: bool = Field(False, description="rk_warning after an overrun: `limit` is the month's peak")
    unit: Literal["kW", "tg φ", "kVArh", "quarter-hours"]
    cost_eur: Exact = Field(description="The matching invoice line, before VAT, if the month closed now")
    priced: bool = Field(True, description="False where the decision sets no price for this")
    projected_eur: Exact | None = Field(
        None, description="Power factor: the surcharge if the month goes on like this. Forecast: what it would add."
    )
    compensation_kvar: Exact | None = Field(None, description="Power factor: what would bring cos φ back to 0.95")
    sampled_at: datetime | None = Field(None, description="Forecast: the time of the sample that caused it")
    direction: Literal["import", "export"] | None = Field(None, description="Forecast: which flow to cut")
    cut_kw: Exact | None = Field(None, description="Forecast: by how much to lower the load, to stay at `limit`")
    cut_minutes: Exact | None = Field(None, description="Forecast: from `sampled_at` until the quarter-hour ends")
    past_limit: bool = Field(False, description="Forecast: so much is used that no cut can stay at `limit`")
    message: str
    recipients: Recipients = Recipients()

"""Who is billed, and who is told."""

from typing import Annotated, Literal

from pydantic import Field

from gridbill.messages.base import Message, Text

Language = Literal["sk", "en"]
Email = Annotated[str, Field(max_length=254, pattern=r'^[^@\s<>,;"]+@[^@\s<>,;"]+$')]
WebhookUrl = Annotated[str, Field(max_length=500, pattern=r"^https?://[^\s/@]+(/\S*)?$")]
AlertKind = Literal[
    "rk_warning",
    "rk_overrun",
    "mrk_overrun",
    "export_overrun",
    "power_factor",
    "reactive_supply",
    "reactive_offtake",
    "data_gap",
    "implausible_reading",
    "overrun_forecast",
]


class Party(Message):
    """A customer's name, address and tax numbers."""

    name: Text | None = None
    street: Text | None = None
    city: Text | None = None
    postcode: Text | None = None
    country: str = Field("SK", pattern="^[A-Z]{2}$")
    ico: Text | None = Field(None, description="IČO, the company number")
    dic: Text | None = Field(None, description="DIČ, the tax number")
    ic_dph: Text | None = Field(None, description="IČ DPH, the VAT number")


class Recipients(Message):
    """Where a point's alerts go. What is absent falls back on the operator's defaults."""

    alert_emails: tuple[Email, ...] | None = Field(None, max_length=20)
    alert_webhooks: tuple[WebhookUrl, ...] | None = Field(None, max_length=20)
    alert_kinds: tuple[AlertKind, ...] | None = Field(None, max_length=20)
    language: Language | None = None

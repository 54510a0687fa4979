"""An input that was not applied."""

from typing import Literal

from pydantic import Field

from gridbill.messages.base import Message

MAX_PAYLOAD_CHARACTERS = 2048

RejectReason = Literal[
    "not_json",
    "schema",
    "negative",
    "off_quarter_hour",
    "no_offset",
    "future",
    "too_large",
    "too_many_waiting",
    "month_dropped",
    "contract_limits",
    "restoring",
    "no_contract",
    "implausible",
    "internal_error",
]


class Reject(Message):
    """A record, or one element of an array, with the reason why it was refused."""

    id: str
    reason: RejectReason
    message: str = Field(description="Names the field and the cause")
    point: str | None = None
    topic: str
    partition: int
    offset: int
    payload: str = Field(description=f"The refused input, cut to {MAX_PAYLOAD_CHARACTERS} characters")

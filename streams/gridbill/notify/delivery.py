"""One message on its way to one recipient."""

import hashlib
from typing import Literal

import msgspec
from msgspec.structs import replace

from gridbill.messages.alert import Alert
from gridbill.messages.notice import Notice

ChannelName = Literal["email", "webhook"]
Ending = Literal["sent", "dismissed", "overtaken"]
News = Alert | Notice


class Enclosure(msgspec.Struct, frozen=True, array_like=True):
    """An issued document in a mail."""

    id: str
    number: str
    point: str
    month: str


class Delivery(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True, tag="delivery"):
    """Of a finished alert or notice, only enough is kept to know it again."""

    id: str
    channel: ChannelName
    to: str  # the e-mail address, or the webhook's host: a URL may hold a token
    state: Literal["pending", "failed", "finished"]
    changed_ms: int
    address_digest: str = ""
    for_operator: bool = False
    for_program: bool = False  # it gets each message as it was raised; a person gets what holds now
    source: Literal["alert", "notice", "documents"] = "alert"
    message: str = ""  # the alert's or notice's JSON
    story: str = ""  # the same in those that a person should get as one
    expires_ms: int = 0  # of a forecast: the end of its quarter-hour
    documents: tuple[Enclosure, ...] = ()
    ordered_by: str | None = None
    queued_ms: int = 0
    turn: int = 0  # a lane's messages go in this order
    attempts: int = 0
    due_ms: int = 0
    error: str = ""
    fault: bool = False  # the error is between us and the mail server, and holds up all mail
    unsure: bool = False  # restored from a backup, and may have been sent since that was taken
    ending: Ending = "sent"
    note: str = ""  # what was left out of the mail

    @property
    def news(self) -> News:
        return (Alert if self.source == "alert" else Notice).model_validate_json(self.message)

    @property
    def lane(self) -> str:
        """A recipient's forecasts, documents and other messages do not wait for each other."""
        return f"{self.address_digest}/{'forecasts' if self.expires_ms else 'documents' if self.documents else 'news'}"

    def finished(self, now_ms: int, ending: Ending = "sent", note: str = "") -> "Delivery":
        least = Delivery(
            id=self.id, channel=self.channel, to=self.to, state="finished", changed_ms=now_ms, ending=ending
        )
        if self.documents:
            kept = {"documents": self.documents, "ordered_by": self.ordered_by, "turn": self.turn}
            return replace(least, source="documents", note=note, **kept)
        # A controller that may have got a warning is owed its `cleared`.
        return replace(least, story=self.story) if self.expires_ms and (ending == "sent" or self.attempts) else least

    def afresh(self, now_ms: int) -> "Delivery":
        untried = replace(self, state="pending", attempts=0, error="", fault=False, unsure=False, due_ms=0)
        return replace(untried, queued_ms=now_ms, changed_ms=now_ms)


def digest(*parts: str) -> str:
    return hashlib.sha256("\x1f".join(parts).encode()).hexdigest()[:20]

"""What applying a journal record asks the outside world to do. Documents are not here: they wait for a checkpoint."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from gridbill.billing.state.replies import Reply
from gridbill.messages import Alert, Invoice, Notice, Reject
from gridbill.stored.journal import Follow, PeerNews

Outcome = Literal["applied", "revised", "duplicate", "waiting", "rejected"]
SampleOutcome = Literal["applied", "stale", "rejected"]


@dataclass
class Effects:
    alerts: list[Alert] = field(default_factory=list)
    rejects: list[Reject] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    peer_messages: list[Follow | PeerNews] = field(default_factory=list)  # to the journal partition of their point
    replies: list[Reply] = field(default_factory=list)
    readings: Counter[Outcome] = field(default_factory=Counter)
    samples: Counter[SampleOutcome] = field(default_factory=Counter)
    faults: list[tuple[str, Exception]] = field(default_factory=list)  # a point, and what went wrong in rating it
    issued: list[Invoice] = field(default_factory=list)  # for counting only

"""What a partition stores, and under which keys. This is the stored format.

Values are MessagePack arrays. A field may be added at the end, with a default; anything else needs a migration.
FORMAT rises with each release whose state an older one would misread.
Blocks of readings, under `r`, are laid out in metering/month.py; samples, under `f`, in stored/feed.py.
"""

from typing import Any, Literal

import msgspec

from gridbill.errors import UserError
from gridbill.messages.notice import HoldReason
from gridbill.messages.party import AlertKind
from gridbill.messages.status import ActionKind, Concern
from gridbill.metering.month import MonthReadings
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.totals import Totals

FORMAT = 2
READABLE_FORMATS = (1, 2)
HEAD_KEY = b"h"
POINT, ACTIVE_MONTH, RESTING_MONTH, DOCUMENT, PEER_MONTH, SUMMARIES, RULES = "p", "m", "z", "d", "x", "s", "u"
DRAFTS, ACTIONS, READINGS, FEED = "w", "a", "r", "f"

Cause = Literal["readings", "contract", "linked_point", "earlier_month", "rebill"]
RestoreStage = Literal["", "loading", "linking"]
Pins = tuple[str, str]  # the digests of the rules whose tariffs, and whose taxes, a customer was billed by

encode = msgspec.msgpack.Encoder().encode


def key(kind: str, *parts: str) -> bytes:
    """Ids are printable, so a zero byte can part them."""
    return (kind + "\0".join(parts)).encode()


def point_of(stored_key: bytes) -> str | None:
    """None for the keys that belong to the whole partition."""
    kind, rest = stored_key[:1].decode(), stored_key[1:].partition(b"\0")[0].decode()
    if stored_key == HEAD_KEY or kind == RULES:
        return None
    return rest[len("YYYY-MM") :] if kind == READINGS else rest


class _Stored(msgspec.Struct, array_like=True, gc=False):
    pass


class Source(_Stored):
    next_position: int = 0
    latest_stamp_ms: int = 0


class QueuedCommand(_Stored):
    """A command that waits for its turn, or is part-way through the points."""

    id: str
    command: bytes
    due_ms: int
    after_point: str = ""
    points: int = 0
    documents: int = 0
    held: int = 0
    drafts: int = 0
    replies: int = 0


class Head(_Stored):
    format: int = FORMAT
    next_offset: int = 0  # of the journal
    now_ms: int = 0  # the latest time that any record has shown
    clock_ms: int = 0  # all input up to this time has been applied
    resumed_ms: int = 0  # when the clock last jumped, as after an outage
    rules: str = ""
    documents: int = 0
    sources: dict[str, Source] = {}
    marks: dict[str, int] = {}
    commands: list[QueuedCommand] = []
    outbox: list[bytes] = []  # keys of documents that may not have reached their topic
    answers: list[bytes] = []  # notices that must follow those documents
    restored: str = ""  # the id of the restore that filled it
    restoring: RestoreStage = ""
    series: str = ""  # a restore's letters, in its numbers and ids
    unconfirmed: bool = False  # restored, and documents may have been issued since the backup
    sample_marks: dict[str, int] = {}
    bad_samples: dict[str, int] = {}  # by reason and point: how many on `bad_samples_day`
    bad_samples_day: int = 0
    taken: dict[str, int] = {}  # by source: the offset up to which it has been journalled
    input_lost_ms: int = 0  # when some was last found missing


class ContractRow(_Stored):
    first_day: str
    last_day: str
    customer: str
    shape: bytes  # equal for rows that differ only in ids, names and days
    json: bytes


class PeerState(_Stored):
    version: int = -1  # negative until it has answered
    contracts: list[bytes] = []
    months: list[str] = []


class Silence(_Stored):
    month: str
    messages: int
    contract: bytes
    active: bool = True


class PointState(_Stored):
    point: str
    rows: list[ContractRow] = []
    contract_ms: int = 0
    heard_ms: int = 0  # as of the last month put to rest; active months know their own
    first_month: str = ""  # the earliest with a reading
    sweep_from: str = ""  # the first month that may have a contract and yet no record
    closed: dict[str, int] = {}  # month: when it is dropped
    dropped_through: str = ""
    silence: Silence | None = None
    followers: list[str] = []
    peers: dict[str, PeerState] = {}
    register_steps: list[RegisterStep] = []
    archived: list[str] = []  # dropped months whose readings and documents are kept all the same
    adjusted: list[str] = []  # months that have adjustments
    all_clear_ms: int = 0  # when a live forecast is cleared, if no sample has done that


class Cancellation(_Stored):
    """What a reissue stands in for."""

    id: str
    number: str
    revision: int  # of the credit note
    reason: str


class Adjustment(_Stored):
    id: str  # of its command
    customer: str
    cents: int
    reason: str


class StoredDraft(_Stored):
    json: bytes
    concerns: list[Concern]


class StoredAction(_Stored):
    at_ms: int
    by: str | None
    kind: ActionKind
    month: str
    detail: str


class Closure(_Stored):
    """A closed month keeps the rules that it was billed by."""

    tariff_rules: str
    tax_rules: str
    billed: dict[str, bytes] = {}  # customer: the sum of the documents so far, as an invoice
    documents: list[str] = []
    corrected_ms: int = 0
    later_pins: dict[str, Pins] = {}  # by customer: of one whose invoice came after the month's closing
    cancelled: dict[str, Cancellation] = {}  # by customer, until the reissue

    def pins_of(self, customer: str) -> Pins | None:
        """None for a customer who has not been billed, and so gets the rules of the day."""
        return self.later_pins.get(customer, (self.tariff_rules, self.tax_rules)) if customer in self.billed else None


class Told(_Stored):
    """What one customer has heard of one kind in one month."""

    messages: int = 0
    active: bool = False
    next_value: float = 0.0  # the value that would be a real step
    cost_cents: int = 0
    quiet_until: int = 0  # quarter-hours received before a cleared power factor is judged again
    limit: str = "0"
    last_quarter: int = 0  # that its last message named


class MonthState(MonthReadings, array_like=True, gc=False):
    heard_ms: int = 0  # the last reading, changed or not
    changed_ms: int = 0
    pending: bool = True  # changed since the last attempt to close or correct it
    cells: int = 0
    coverage_mark: int = 0  # the coverage that the running totals follow
    totals: list[dict[int, Totals]] = []  # by contract row, then by zone; plausible readings only
    implausible: dict[int, int] = {}  # slot: its largest value
    told: dict[str, dict[AlertKind, Told]] = {}  # by customer
    requested: bool = False
    forced: bool = False
    accepted_micro: int = 0
    held: tuple[HoldReason, str] | None = None
    holds: int = 0
    closure: Closure | None = None
    drafted: str = ""  # the fingerprint of its drafts, while it has any
    needs_approval: bool = False  # after a cancellation, whatever the setting
    adjustments: list[Adjustment] = []
    causes: list[Cause] = []  # of the next correction
    stray: int = 0  # readings on days with no contract, as of its last rating
    deadline_told: bool = False
    rows_awaited: list[str] = []  # customers whose documents a restore took in, and whose rows it lacked


class Summary(_Stored):
    """One contract row's part of a dropped month, kept because later months may depend on it."""

    metered: dict[int, Totals]
    filled: dict[int, Totals]
    links: dict[str, Any] = {}  # the fields of rating's `Links`, if the point had any


def decode_head(value: bytes) -> Head:
    if (found := msgspec.msgpack.decode(value)[0]) not in READABLE_FORMATS:
        raise UserError(f"the stored state has format {found}, which this gridbill cannot read: upgrade")
    return msgspec.msgpack.decode(value, type=Head)


decode_point = msgspec.msgpack.Decoder(PointState).decode
decode_month = msgspec.msgpack.Decoder(MonthState).decode
decode_drafts = msgspec.msgpack.Decoder(list[StoredDraft]).decode
decode_actions = msgspec.msgpack.Decoder(list[StoredAction]).decode

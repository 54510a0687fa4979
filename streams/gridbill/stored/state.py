"""What a partition stores, and under which keys. This is the stored format.

Values are MessagePack arrays. A field may be added at the end, with a default; anything else needs a new FORMAT
and a migration. Blocks of readings, under `r`, are laid out in metering/month.py.
"""

import msgspec

from gridbill.messages.notice import HoldReason
from gridbill.messages.party import AlertKind
from gridbill.metering.month import MonthReadings
from gridbill.metering.register_steps import RegisterStep
from gridbill.metering.totals import Totals

FORMAT = 1
HEAD_KEY = b"h"
POINT, ACTIVE_MONTH, RESTING_MONTH, DOCUMENT, PEER_MONTH, SUMMARIES, RULES = "p", "m", "z", "d", "x", "s", "u"

encode = msgspec.msgpack.Encoder().encode


def key(kind: str, *parts: str) -> bytes:
    """Ids are printable, so a zero byte can part them."""
    return (kind + "\0".join(parts)).encode()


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


class Closure(_Stored):
    """A closed month keeps the rules that it was billed by."""

    tariff_rules: str
    tax_rules: str
    billed: dict[str, bytes] = {}  # customer: the sum of the documents so far, as an invoice
    documents: list[str] = []
    corrected_ms: int = 0


class Told(_Stored):
    """What one customer has heard of one kind in one month."""

    messages: int = 0
    active: bool = False
    next_value: float = 0.0  # the value that would be a real step
    cost_cents: int = 0
    quiet_until: int = 0  # quarter-hours received before a cleared power factor is judged again
    limit: str = "0"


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


class Summary(_Stored):
    """One contract row's part of a dropped month, kept because later months may depend on it."""

    metered: dict[int, Totals]
    filled: dict[int, Totals]

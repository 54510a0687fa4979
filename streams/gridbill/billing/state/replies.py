"""What a partition says to a question. Nothing here is stored."""

import msgspec

from gridbill.metering.cells import Cell
from gridbill.rating.findings import Finding
from gridbill.stored.state import RestoreStage


class Reply(msgspec.Struct, array_like=True):
    """A partition numbers its replies from 0. The last has no body, and so tells how many came before it."""

    command_id: str
    partition: int
    partitions: int
    index: int
    body: bytes | None


class PartitionFacts(msgspec.Struct):
    """About `home`."""

    points: int
    documents: int
    restored: str
    restoring: RestoreStage
    series: str


class PointMonths(msgspec.Struct):
    """About `months`."""

    point: str
    known: list[str]
    unfinished: list[str]
    unconfirmed: bool
    warnings: list[str] = []


class Adjusted(msgspec.Struct):
    month: str
    customer: str
    cents: int


class PointRows(msgspec.Struct):
    """About `contracts`."""

    point: str
    rows: list[bytes]
    closed: list[str]
    adjusted: list[Adjusted] = []


class MonthCells(msgspec.Struct):
    """About `readings`."""

    point: str
    month: str
    billed_in: str  # the closed month whose bill has these days, if any
    dropped: bool
    cells: list[Cell | None]


class DayLoad(msgspec.Struct):
    first_quarter: int
    import_kw: list[float | None]
    export_kw: list[float | None]


class Standing(msgspec.Struct):
    """About `standing`: the penalties that one customer has been alerted to, as they are now."""

    point: str
    customer: str
    month: str
    findings: list[Finding]
    days: dict[str, DayLoad]  # those that its alerts name, by date

"""What a point's contracts mean for each slot of a month, worked out once and shared by points with equal terms."""

import hashlib
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from weakref import WeakValueDictionary

from gridbill.alerts.thresholds import Thresholds, thresholds_for
from gridbill.contracts.terms import Terms, terms_in
from gridbill.invoicing.plausibility import ceiling_micro
from gridbill.messages import Contract
from gridbill.messages.party import Party, Recipients
from gridbill.messages.policy import Policy
from gridbill.metering.calendar import DAY, Month
from gridbill.rating.charges.tg_gauge import TgGauge
from gridbill.rating.findings import Limits, limits_of
from gridbill.stored.state import ContractRow
from gridbill.tariffs.catalog import Catalog

UNCOVERED = 255
_IDENTITY = {
    "point",
    "customer",
    "first_day",
    "last_day",
    "invoice_emails",
    *Party.model_fields,
    *Recipients.model_fields,
}
RowSpans = tuple[tuple[ContractRow, str, str], ...]


def row_of(contract: Contract) -> ContractRow:
    shape = hashlib.blake2b(contract.model_dump_json(exclude=_IDENTITY, exclude_defaults=True).encode(), digest_size=12)
    return ContractRow(
        first_day=contract.first_day.isoformat(),
        last_day=(contract.last_day or date.max).isoformat(),
        customer=contract.customer,
        shape=shape.digest(),
        json=contract.model_dump_json(exclude_defaults=True).encode(),
    )


@lru_cache(maxsize=4096)
def contract_of(json: bytes) -> Contract:
    return Contract.model_validate_json(json)


def rows_in(rows: Sequence[ContractRow], month: Month) -> RowSpans:
    """The rows that hold in a month, each with its first and last day there."""
    return tuple(_rows_in(rows, f"{month.name}-01", f"{month.name}-{month.days}"))


def _rows_in(rows: Sequence[ContractRow], start: str, end: str) -> Iterator[tuple[ContractRow, str, str]]:
    for index, row in enumerate(rows, 1):
        first_day, last_day = max(row.first_day, start), min(row.last_day, end)
        if index < len(rows) and rows[index].first_day <= last_day:
            last_day = (date.fromisoformat(rows[index].first_day) - DAY).isoformat()
        if first_day <= last_day:
            yield row, first_day, last_day


@dataclass(frozen=True, slots=True)
class Account:
    """One customer's part of a coverage."""

    row: int  # its last row in the month's cover
    parts: tuple[int, ...]  # indexes into the coverage's terms
    limits: tuple[Limits, ...]
    gauge: TgGauge
    first_thresholds: Thresholds


@dataclass(frozen=True, slots=True, weakref_slot=True)
class Coverage:
    """The ids and names in `terms` may be another point's: use them for limits and prices only."""

    terms: tuple[Terms, ...]
    part_of_slot: bytes  # an index into `terms`, or UNCOVERED
    parts: tuple[tuple[bytes, float, int], ...]  # for each of `terms`: zones, plausible ceiling, account
    accounts: tuple[Account, ...]
    owed: int  # quarter-hours that must be metered
    mark: int
    covered: bool  # a contract holds, even if it cannot be rated
    last_slot: int  # one past the last that must be metered


class Coverages:
    def __init__(self) -> None:
        self._known: WeakValueDictionary[object, Coverage] = WeakValueDictionary()

    def get(self, rows: RowSpans, month: Month, catalog: Catalog, policy: Policy, rules: object) -> Coverage:
        """`rules` tells one catalog and policy from another."""
        customers = [row.customer for row, _, _ in rows]
        shapes = [(row.shape, first, last, customers.index(row.customer)) for row, first, last in rows]
        identity = (rules, month.name, *shapes)
        if (coverage := self._known.get(identity)) is None:
            contracts = [contract_of(row.json) for row, _, _ in rows]
            try:
                coverage = _coverage(terms_in(month, contracts, catalog), customers, month, policy)
            except Exception:
                # Its readings are kept. The attempt to close meets the same fault, and reports it.
                coverage = _coverage([], customers, month, policy)
            self._known[identity] = coverage
        return coverage


def _coverage(all_terms: Sequence[Terms], customers: list[str], month: Month, policy: Policy) -> Coverage:
    terms = tuple(each for each in all_terms if each.metered)
    names = list(dict.fromkeys(each.contract.customer for each in terms))
    accounts = []
    for name in names:
        indexes = tuple(index for index, each in enumerate(terms) if each.contract.customer == name)
        limits = tuple(limits_of(terms[index]) for index in indexes)
        last_row = max(index for index, customer in enumerate(customers) if customer == name)
        gauge = TgGauge([terms[index] for index in indexes])
        accounts.append(Account(last_row, indexes, limits, gauge, thresholds_for(limits, {}, policy)))
    parts = tuple((t.zones, ceiling_micro(t, policy), names.index(t.contract.customer)) for t in terms)
    part_of_slot = _part_of_slot(month.slots, tuple(each.slots for each in terms))
    mark = zlib.crc32(b"".join([part_of_slot, *(zones + repr(ceiling).encode() for zones, ceiling, _ in parts)]))
    owed, last_slot = sum(len(each.slots) for each in terms), terms[-1].slots.stop if terms else 0
    return Coverage(terms, part_of_slot, parts, tuple(accounts), owed, mark, bool(customers), last_slot)


@lru_cache(maxsize=1024)
def _part_of_slot(slots: int, spans: tuple[range, ...]) -> bytes:
    parts = bytearray([UNCOVERED]) * slots
    for index, span in enumerate(spans):
        parts[span.start : span.stop] = bytes([index]) * len(span)
    return bytes(parts)

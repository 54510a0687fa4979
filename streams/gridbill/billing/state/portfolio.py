"""One partition's points and active months in memory, and their way to and from the store.

A month is active while it is open, held or waiting for a correction. Otherwise it rests in the store alone.
"""

import heapq
from collections.abc import Iterator

from gridbill.billing.state.coverage import Coverages, contract_of, rows_in
from gridbill.billing.state.effects import Effects
from gridbill.billing.state.live_month import LiveMonth
from gridbill.invoicing.rulebook import Rulebook, unpack
from gridbill.messages import Contract, Notice
from gridbill.messages.base import stable_id
from gridbill.messages.notice import HoldReason, NoticeKind
from gridbill.messages.policy import Policy
from gridbill.metering.calendar import Month, local_time, month_named
from gridbill.stored import state
from gridbill.stored.state import Cause, Head, MonthState, Pins, PointState, decode_month, decode_point, encode, key
from gridbill.stored.store import Store
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.taxes import Taxes

NEVER_MS = 2**62


class Point:
    __slots__ = ("due_ms", "months", "state")

    def __init__(self, stored: PointState) -> None:
        self.state = stored
        self.months: dict[str, LiveMonth] = {}
        self.due_ms = NEVER_MS

    @property
    def id(self) -> str:
        return self.state.point

    @property
    def contracts(self) -> list[Contract]:
        return [contract_of(row.json) for row in self.state.rows]

    @property
    def heard_ms(self) -> int:
        return max([self.state.heard_ms, *(live.state.heard_ms for live in self.months.values())])


class Portfolio:
    def __init__(self, store: Store, partition: int, partitions: int, *, archives: bool = False) -> None:
        """With `archives`, a month that can no longer be corrected keeps its readings and documents."""
        self.archives = archives
        self.store = store
        self.partition = partition
        self.partitions = partitions
        self.effects = Effects()
        self.points: dict[str, Point] = {}
        self.active: dict[str, dict[str, LiveMonth]] = {}  # by month, then by point
        self.waiting: set[LiveMonth] = set()
        self.changed_points: set[Point] = set()
        self.changed_months: set[LiveMonth] = set()
        self._alarms: list[tuple[int, str]] = []
        self._coverages = Coverages()
        self._rulebooks = {"": Rulebook(Catalog({}), Taxes(), Policy())}
        self.head = self._read_head()
        self.rules = self.rulebook(self.head.rules)
        if self.head.restoring != "loading":
            self.load_points()

    def load_points(self) -> None:
        for value in self.store.scan(key(state.POINT)):
            point = Point(decode_point(value))
            self.points[point.id] = point
        for value in self.store.scan(key(state.ACTIVE_MONTH)):
            stored = decode_month(value)
            self._attach(self.points[stored.point], stored)

    def _read_head(self) -> Head:
        stored = self.store.get(state.HEAD_KEY)
        head = state.decode_head(stored) if stored else Head()
        head.format = state.FORMAT
        return head

    def checkpoint(self) -> dict[bytes, bytes | None]:
        """Everything that changed since the last checkpoint."""
        changes = self.store.changes
        for point in self.changed_points:
            changes[key(state.POINT, point.id)] = encode(point.state)
        for live in self.changed_months:
            stored = live.state
            changes[key(state.ACTIVE_MONTH, stored.point, stored.month)] = encode(stored)
        changes[state.HEAD_KEY] = encode(self.head)
        self.changed_points.clear()
        self.changed_months.clear()
        return changes

    def rulebook(self, digest: str) -> Rulebook:
        if digest not in self._rulebooks:
            self._rulebooks[digest] = unpack(self.store.get(key(state.RULES, digest)) or b"")
        return self._rulebooks[digest]

    def pins(self, stored: MonthState, customer: str | None = None) -> Pins:
        """Whoever has been billed keeps the rules of that invoice. With no `customer`: the first who was."""
        closure = stored.closure
        pinned = closure.pins_of(customer or next(iter(closure.billed), "")) if closure else None
        return pinned or (self.head.rules, self.head.rules)

    def catalog_for(self, stored: MonthState) -> Catalog:
        return self.rulebook(self.pins(stored)[0]).catalog

    def is_history(self, stored: MonthState) -> bool:
        """Before `first_month`, unless it was invoiced before that was set."""
        return stored.month < (self.rules.policy.first_month or "") and not (
            stored.closure and stored.closure.documents
        )

    def needs_approval(self, stored: MonthState) -> bool:
        return self.rules.policy.approval == "manual" or self.head.unconfirmed or stored.needs_approval

    def point(self, point_id: str) -> Point:
        if (point := self.points.get(point_id)) is None:
            point = self.points[point_id] = Point(PointState(point_id))
            self.changed_points.add(point)
        return point

    def stored_month(self, point: Point, month: Month) -> MonthState | None:
        """Active or at rest, for reading only."""
        if live := point.months.get(month.name):
            return live.state
        value = self.store.get(key(state.RESTING_MONTH, point.id, month.name))
        return decode_month(value) if value else None

    def is_dropped(self, point: Point, month: Month) -> bool:
        known = month.name in point.months or month.name in point.state.closed
        return not known and month.name <= point.state.dropped_through

    def activate(self, point: Point, month: Month) -> LiveMonth:
        if live := point.months.get(month.name):
            return live
        stored = self.stored_month(point, month) if month.name in point.state.closed else None
        if stored:
            del self.store[key(state.RESTING_MONTH, point.id, month.name)]
        live = self._attach(point, stored or MonthState(point.id, month.name))
        self.changed_months.add(live)
        return live

    def _attach(self, point: Point, stored: MonthState) -> LiveMonth:
        stored.point, month = point.id, month_named(stored.month)
        live = point.months[month.name] = LiveMonth(month, stored)
        self.active.setdefault(month.name, {})[point.id] = live
        self.update_coverage(point, live)
        return live

    def peek(self, point: Point, month: Month) -> LiveMonth:
        """For reading only. Unlike `activate`, it does not put a month on its way to being closed."""
        if (live := point.months.get(month.name)) is None:
            live = LiveMonth(month, self.stored_month(point, month) or MonthState(point.id, month.name))
            self._follow_contracts(point, live)
        return live

    def _follow_contracts(self, point: Point, live: LiveMonth) -> None:
        rows, policy = rows_in(point.state.rows, live.month), self.rules.policy
        rules = (self.head.rules, self.pins(live.state)[0])
        coverage = self._coverages.get(rows, live.month, self.catalog_for(live.state), policy, rules)
        live.follow(coverage, rows, self.store, policy)

    def update_coverage(self, point: Point, live: LiveMonth) -> None:
        mark = live.state.coverage_mark
        self._follow_contracts(point, live)
        if live.coverage.mark != mark:
            self.changed_months.add(live)
        (self.waiting.add if live.waiting else self.waiting.discard)(live)

    def retire(self, point: Point, live: LiveMonth, *, keep: bool) -> None:
        """Take a month out of memory; with `keep` it rests in the store, and without it its readings are gone."""
        name = live.month.name
        del point.months[name], self.active[name][point.id]
        del self.store[key(state.ACTIVE_MONTH, point.id, name)]
        self.changed_months.discard(live)
        self.waiting.discard(live)
        point.state.heard_ms = max(point.state.heard_ms, live.state.heard_ms)
        self.changed_points.add(point)
        if keep:
            self.store[key(state.RESTING_MONTH, point.id, name)] = encode(live.state)
        else:
            for block_key in live.state.block_keys():
                del self.store[block_key]

    def touch(self, live: LiveMonth, cause: Cause | None = None) -> None:
        """The month's bill may have changed."""
        if cause and live.state.closure and cause not in live.state.causes:
            live.state.causes.append(cause)
        live.state.pending, live.state.changed_ms = True, self.head.now_ms
        self.changed_months.add(live)

    def wake(self, point: Point, due_ms: int) -> None:
        if due_ms < point.due_ms:
            point.due_ms = due_ms
            heapq.heappush(self._alarms, (due_ms, point.id))

    @property
    def has_due_points(self) -> bool:
        return bool(self._alarms) and self._alarms[0][0] <= self.head.clock_ms

    def due_points(self) -> Iterator[Point]:
        while self.has_due_points:
            due_ms, point_id = heapq.heappop(self._alarms)
            point = self.points[point_id]
            if due_ms == point.due_ms:
                point.due_ms = NEVER_MS
                yield point

    def notify(
        self,
        kind: NoticeKind,
        point: Point,
        message: str,
        *,
        once_per: object,
        month: Month | None = None,
        reason: HoldReason | None = None,
    ) -> None:
        self.effects.notices.append(
            Notice(
                id=stable_id(kind, point.id, month, once_per),
                kind=kind,
                issued_at=local_time(self.head.now_ms),
                message=f"{point.id}{f' {month}' if month else ''}: {message}",
                point=point.id,
                month=month.name if month else None,
                reason=reason,
            )
        )

"""One journal partition as a state machine: records in; effects, checkpoints and documents out.

The shell round it must keep this order, and may die between any two steps:

1. `apply` records in journal order, and send their effects.
2. When all those effects are delivered, commit `checkpoint()` whole or not at all, and call `checkpoint_saved()`.
3. Only then send `outbox()`, and call `outbox_sent()`.

A replay repeats effects under the same ids. A document leaves only from committed state, so it cannot change.
"""

from bisect import bisect_left

from gridbill.billing.commands.queue import CommandQueue
from gridbill.billing.inputs.contracts import apply_contract
from gridbill.billing.inputs.dependents import add_follower, take_news
from gridbill.billing.inputs.readings import apply_readings
from gridbill.billing.inputs.restoring import apply_restore
from gridbill.billing.inputs.samples import apply_samples
from gridbill.billing.schedule import RATING_COST, attend, plan_wake
from gridbill.billing.state.effects import Effects
from gridbill.billing.state.lost_input import apply_taken
from gridbill.billing.state.portfolio import Portfolio
from gridbill.invoicing.rulebook import digest_of
from gridbill.metering.calendar import month_named
from gridbill.stored import journal, state
from gridbill.stored.state import Source, key
from gridbill.stored.store import Snapshot, Store, StoreError

# An alert may queue behind a portion of work on every partition, so the more of those, the smaller each portion.
_RATINGS_IN_ALL, _LEAST_RATINGS, _MOST_RATINGS = 16, 2, 8
_MAX_UNSAVED_KEYS = 50_000


class Partition:
    def __init__(self, snapshot: Snapshot, number: int, count: int, *, archives: bool = False) -> None:
        self.portfolio = Portfolio(Store(snapshot), number, count, archives=archives)
        self._commands = CommandQueue(self.portfolio)
        self._portion = RATING_COST * min(max(_RATINGS_IN_ALL // count, _LEAST_RATINGS), _MOST_RATINGS)
        for point in self.portfolio.points.values():
            plan_wake(self.portfolio, point)

    @property
    def next_offset(self) -> int:
        return self.portfolio.head.next_offset

    @property
    def has_due_work(self) -> bool:
        """A `Nudge` would get on with it sooner than the next `Mark`."""
        return self._commands.has_due or self.portfolio.has_due_points

    @property
    def has_changes(self) -> bool:
        """More than the passing of time."""
        portfolio = self.portfolio
        return bool(portfolio.store.changes or portfolio.changed_months or portfolio.changed_points)

    @property
    def needs_checkpoint(self) -> bool:
        head = self.portfolio.head
        return bool(head.outbox or head.answers) or len(self.portfolio.store.changes) > _MAX_UNSAVED_KEYS

    def apply(self, offset: int, record: journal.Record) -> Effects:
        portfolio = self.portfolio
        portfolio.head.next_offset = offset + 1
        match record:
            case journal.Readings():
                apply_readings(portfolio, record, self._first_new(record))
            case journal.Samples():
                apply_samples(portfolio, record, self._first_new(record))
            case journal.Contracts():
                for position, json in record.rows[self._first_new(record) :]:
                    apply_contract(portfolio, record.origin, position, json)
            case journal.Commands():
                for position, json in record.rows[self._first_new(record) :]:
                    self._commands.accept(record.origin, position, json)
            case journal.Taken():
                if apply_taken(portfolio, record):
                    self._redraft()
            case journal.Rules():
                self._adopt(record)
            case journal.Restore():
                apply_restore(portfolio, record)
            case journal.Follow() | journal.PeerNews() if portfolio.head.restoring == "loading":
                pass  # They are sent again when every partition is open.
            case journal.Follow():
                add_follower(portfolio, record)
            case journal.PeerNews():
                take_news(portfolio, record)
            case journal.Mark():
                self._advance_clock(record)
                self._work(RATING_COST)  # Little, since a mark reaches every partition at once.
            case journal.Nudge():
                self._work(self._portion)
        return self._take_effects()

    def carry_out_command(self) -> Effects:
        """A portion of the first queued one, for a shell that has applied all input and so need not wait for time."""
        self._commands.work(self._portion)
        return self._take_effects()

    def _take_effects(self) -> Effects:
        effects, self.portfolio.effects = self.portfolio.effects, Effects()
        return effects

    def checkpoint(self) -> dict[bytes, bytes | None]:
        return self.portfolio.checkpoint()

    def checkpoint_saved(self) -> None:
        """The snapshot now holds it."""
        self.portfolio.store.changes = {}

    def outbox(self) -> tuple[list[tuple[str, bytes]], list[bytes]]:
        """Documents, each with its point; then the notices that may be sent once those are delivered."""
        documents = []
        for document_key in self.portfolio.head.outbox:
            if (document := self.portfolio.store.get(document_key)) is None:
                raise StoreError(f"the document under {document_key!r} is missing")
            documents.append((document_key[1:].split(b"\0")[0].decode(), document))
        return documents, list(self.portfolio.head.answers)

    def outbox_sent(self) -> None:
        head = self.portfolio.head
        if head.outbox or head.answers:
            head.outbox, head.answers = [], []
            self.portfolio.store[state.HEAD_KEY] = state.encode(head)

    def _first_new(self, pack: journal.Pack) -> int:
        """Intake repeats itself after a crash or rebalance. A repeat must not undo a later revision."""
        head, origin = self.portfolio.head, pack.origin
        head.now_ms = max(head.now_ms, origin.taken_ms)
        source = head.sources.setdefault(f"{origin.topic}/{origin.partition}", Source())
        # A record newer than all that was seen is no repeat, wherever it stands; nor is any after it.
        stamps = ((0, origin.first_stamp_ms), *origin.leaps)
        newer = [index for index, stamp_ms in stamps if stamp_ms > source.latest_stamp_ms]
        first_new = min([bisect_left(pack.rows, source.next_position, key=lambda row: row[0]), *newer])
        if first_new < len(pack.rows):
            source.next_position = pack.rows[-1][0] + 1
            source.latest_stamp_ms = max(source.latest_stamp_ms, origin.latest_stamp_ms)
        return first_new

    def _advance_clock(self, mark: journal.Mark) -> None:
        head = self.portfolio.head
        head.now_ms = max(head.now_ms, mark.at_ms)
        clock_ms = _oldest_mark(head.marks, mark.sources, mark.source_count, mark.at_ms)
        if mark.sample_source_count:
            sampled_ms = _oldest_mark(head.sample_marks, mark.sample_sources, mark.sample_source_count, mark.at_ms)
            clock_ms = min(clock_ms, sampled_ms)
        if head.clock_ms and clock_ms - head.clock_ms > max(self.portfolio.rules.policy.backfill_wait_s, 60) * 1000:
            head.resumed_ms = clock_ms
        head.clock_ms = max(head.clock_ms, clock_ms)

    def _redraft(self) -> None:
        for point in self.portfolio.points.values():
            for live in point.months.values():
                if live.state.drafted:
                    self.portfolio.touch(live)
                    plan_wake(self.portfolio, point)

    def _work(self, budget: int) -> None:
        if self._commands.has_due:
            self._commands.work(budget)
            return
        for point in self.portfolio.due_points():
            budget -= attend(self.portfolio, point)
            if budget <= 0:
                return

    def _adopt(self, rules: journal.Rules) -> None:
        """New rules reach open, drafted and held months. Closed ones keep theirs until a re-bill."""
        portfolio, digest = self.portfolio, digest_of(rules.packed)
        portfolio.head.now_ms = max(portfolio.head.now_ms, rules.at_ms)
        is_new, was_first = digest != portfolio.head.rules, portfolio.rules.policy.first_month or ""
        if is_new:
            portfolio.store[key(state.RULES, digest)] = rules.packed
            portfolio.head.rules, portfolio.rules = digest, portfolio.rulebook(digest)
        first_month = portfolio.rules.policy.first_month or ""
        for point in portfolio.points.values():
            # Unchanged rules still mean that a worker has started, perhaps with a mended program.
            unsettled = [live for live in point.months.values() if live.state.held or (is_new and live.state.drafted)]
            no_more_history = [name for name in point.state.closed if first_month <= name < was_first]
            unsettled += [portfolio.activate(point, month_named(name)) for name in no_more_history]
            for live in unsettled:
                portfolio.touch(live)
            if is_new or unsettled:
                for live in point.months.values():
                    portfolio.update_coverage(point, live)
                plan_wake(portfolio, point)


def _oldest_mark(marks: dict[str, int], sources: list[str], count: int, at_ms: int) -> int:
    """With these sources marked. 0 until all `count` have been; any beyond it are partitions that no longer exist."""
    for source in sources:
        marks[source] = max(marks.get(source, 0), at_ms)
    # A late mark may have a count from before partitions were added, which is good only for its own moment.
    return min(sorted(marks.values())[-count], at_ms) if len(marks) >= count else 0

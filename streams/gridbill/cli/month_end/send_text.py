"""What `send` says that it did."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from gridbill.home.preview import MonthChange
from gridbill.home.sending import Sending
from gridbill.messages import Reject
from gridbill.metering.cells import from_micro
from gridbill.wording.english import counted

_NAMED = 10


def remarks(sending: Sending, rejects: Sequence[Reject] | None) -> Iterator[str]:
    rows = sending.row_changes
    if rejects is None:  # The workers decide: they know the earlier rows, and may have other decision files.
        yield from (f"warning: {error}. Expect it in `gridbill tail rejects --to-end`." for error in rows.errors)
    yield from (f"warning: {warning}" for warning in rows.warnings)
    amounts = f"{counted(len(sending.rows), 'contract row')}, {counted(sending.readings.count, 'quarter-hour')}"
    later = " `gridbill tail rejects --to-end` shows any refusals." if rejects is None else ""
    yield f"Sent to {sending.home.place}: {amounts}.{later}"
    if sending.months is None:
        yield "What they change is not known yet, as no worker was heard from."
    yield from _refusals(rejects or ())


def sample_remarks(place: str, count: int, rejects: Sequence[Reject] | None) -> Iterator[str]:
    yield f"Sent to {place}: {counted(count, 'sample')}."
    if rejects is None:
        yield "No worker has said that it took them. `gridbill tail rejects --to-end` shows any refusals."
    yield from _refusals(rejects or ())


def _refusals(rejects: Sequence[Reject]) -> Iterator[str]:
    causes = Counter((each.point, each.message) for each in rejects)
    for (point, message), count in causes.most_common(_NAMED):
        yield f"REJECTED{f' {count:,} times' if count > 1 else ''}: {f'{point}: ' if point else ''}{message}"
    if len(causes) > _NAMED:
        yield f"{len(rejects):,} were rejected in all: `gridbill tail rejects --to-end` shows them."


def changes(sending: Sending) -> Iterator[str]:
    rows, taken = sending.row_changes, [each for each in sending.months or () if not each.dropped]
    if sending.rows and sending.months is not None:
        yield f"Contract rows: {rows.new:,} new, {rows.unchanged:,} unchanged, {rows.changed:,} changed."
    if taken:
        new, unchanged, changed = (sum(getattr(m, name) for m in taken) for name in ("new", "unchanged", "changed"))
        yield f"Readings: {new:,} new, {unchanged:,} unchanged, {changed:,} changed."
    yield from _closed_months(taken, rows.closed_months)
    if waiting := [f"{each.point} {each.month} ({each.waiting:,})" for each in taken if each.waiting]:
        yield f"Waiting, on days with no contract: {_some(waiting)}."


def _closed_months(months: Sequence[MonthChange], by_rows: Sequence[tuple[str, str]]) -> Iterator[str]:
    touched: defaultdict[str, list[str]] = defaultdict(list)
    for each in months:
        if each.closed and each.new + each.changed:
            change = f"{counted(each.new + each.changed, 'reading')}, {from_micro(each.import_change_micro):+,f} kWh"
            touched[each.billed_in].append(f"{each.point} ({change})")
    for point, month in by_rows:
        touched[month].append(f"{point} (its contract)")
    for month, points in sorted(touched.items()):
        yield f"This changes the closed month {month}: {_some(points)}. `gridbill close {month}` corrects it."


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else "")

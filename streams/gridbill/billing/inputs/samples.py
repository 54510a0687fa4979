"""Applies a pack of samples."""

from gridbill.billing.inputs.sampled_readings import NewReadings
from gridbill.billing.samples.forecasts import clear_ended, judge
from gridbill.billing.samples.rejects import refuse
from gridbill.billing.samples.sampled_point import SampledPoint
from gridbill.billing.state.effects import SampleOutcome
from gridbill.billing.state.portfolio import Portfolio
from gridbill.intake.rejects import RESTORING
from gridbill.messages.reject import RejectReason
from gridbill.messages.sample import QUANTITIES
from gridbill.metering.calendar import QUARTER_MS
from gridbill.metering.cells import MICRO
from gridbill.metering.samples import EXPORT, IMPORT, POWER, Dials, message_of
from gridbill.sampling.outlook import outlook_of
from gridbill.sampling.power import take_power
from gridbill.sampling.registers import BRIEF_MS, take_state
from gridbill.sampling.runs import Taken
from gridbill.stored.feed import Direction, Feed, SampledPeak, State
from gridbill.stored.journal import BadSample, Origin, Samples
from gridbill.stored.store import StoreError

_DIRECTIONS: dict[int, Direction] = {IMPORT: "import", POWER: "import", EXPORT: "export"}
_TENTH_KW = MICRO // 40  # of a quarter-hour. Interpolation gives no more.


class _Refused(Exception):
    def __init__(self, reason: RejectReason, message: str) -> None:
        super().__init__(message)
        self.reason = reason


def apply_samples(portfolio: Portfolio, pack: Samples, first_new: int) -> None:
    points: dict[str, SampledPoint] = {}
    for position, point_id, sample in pack.rows[first_new:]:
        outcome: SampleOutcome = "rejected"
        if isinstance(sample, BadSample):
            refuse(portfolio, pack.origin, position, point_id, sample)
        else:
            try:
                sampled = points[point_id] = points.get(point_id) or _admit(portfolio, point_id)
                outcome = _contained(sampled, pack.origin, position, sample)
            except _Refused as refusal:
                bad = BadSample(refusal.reason, str(refusal), message_of(point_id, sample).decode())
                refuse(portfolio, pack.origin, position, point_id, bad)
        portfolio.effects.samples[outcome] += 1
    for sampled in points.values():
        sampled.save()


def _admit(portfolio: Portfolio, point_id: str) -> SampledPoint:
    if portfolio.head.restoring == "loading":
        raise _Refused("restoring", RESTORING)
    if (point := portfolio.points.get(point_id)) is None or not point.state.rows:
        raise _Refused("no_contract", "point: has no contract, and samples do not wait for one")
    return SampledPoint(portfolio, point)


def _contained(sampled: SampledPoint, origin: Origin, position: int, dials: Dials) -> SampleOutcome:
    """A fault in one point's forecast stops no other point, and holds no month."""
    try:
        return _apply(sampled, origin, position, dials)
    except (_Refused, StoreError, MemoryError):
        raise
    except Exception as error:
        if f"internal_error {sampled.point.id}" not in sampled.portfolio.head.bad_samples:
            sampled.portfolio.effects.faults.append((sampled.point.id, error))
        raise _Refused("internal_error", f"the forecast failed with {type(error).__name__}: {error}") from None


def _apply(sampled: SampledPoint, origin: Origin, position: int, dials: Dials) -> SampleOutcome:
    feed, connection = sampled.feed, sampled.connection(dials.at_ms // QUARTER_MS)
    readings, results = NewReadings(sampled), dict[int, Taken]()
    for quantity, micro in enumerate(dials.micro):
        if micro is None or not _is_wanted(sampled, quantity, dials):
            continue
        runs, state = feed.runs.setdefault(quantity, []), State(dials.at_ms, micro)
        taken = results[quantity] = (
            take_power(runs, state, connection)
            if quantity == POWER
            else take_state(runs, state, dials.meter, connection)
        )
        for ended in taken.ended:
            readings.add(quantity, ended, is_live=taken.run is runs[-1])
    readings.apply(origin, position)
    for quantity, taken in results.items():
        if direction := _DIRECTIONS.get(quantity):
            _look_ahead(sampled, taken, direction, dials.at_ms)
    if faults := [f"{QUANTITIES[quantity]}: {taken.fault}" for quantity, taken in results.items() if taken.fault]:
        raise _Refused("implausible", "; ".join(faults))
    return "applied" if any(taken.run for taken in results.values()) else "stale"


def _is_wanted(sampled: SampledPoint, quantity: int, dials: Dials) -> bool:
    if quantity == POWER:
        return dials.micro[IMPORT] is None and not _has_register(sampled.feed, dials.at_ms)
    return quantity in _DIRECTIONS or any(row.bill_from_samples for row in sampled.point.contracts)


def _has_register(feed: Feed, at_ms: int) -> bool:
    """Some devices send the register and the power in messages of their own."""
    return any(run.first_ms <= at_ms <= run.at_ms + QUARTER_MS for run in feed.runs.get(IMPORT, ()))


def _look_ahead(sampled: SampledPoint, taken: Taken, direction: Direction, at_ms: int) -> None:
    if (run := taken.run) is None:
        return
    for ended in taken.ended:
        if ended.is_fair:
            sampled.note_peak(SampledPeak(ended.quarter, direction, round(ended.micro / _TENTH_KW) * _TENTH_KW))
    clear_ended(sampled, direction, at_ms, {ended.quarter: 4 * ended.micro / MICRO for ended in taken.ended})
    awaits_update = 0 < run.at_ms - run.rose_ms <= BRIEF_MS
    if run.at_ms == at_ms and not awaits_update and (outlook := outlook_of(run)):
        judge(sampled, outlook, direction)

"""Rations the rejects of samples, since a faulty device repeats its fault every few seconds."""

from gridbill.billing.state.portfolio import Portfolio
from gridbill.intake.rejects import reject_for
from gridbill.metering.calendar import DAY_MS
from gridbill.stored.journal import POSITION_BITS, BadSample, Origin

EACH_REPORTED = 20  # for one point and reason in a day; then the 100th, the 1,000th and so on
_MAX_COUNTED_APART = 1000


def refuse(portfolio: Portfolio, origin: Origin, position: int, point: str, bad: BadSample) -> None:
    head, day = portfolio.head, origin.taken_ms // DAY_MS
    if day > head.bad_samples_day:
        head.bad_samples, head.bad_samples_day = {}, day
    name = f"{bad.reason} {point}"
    if name not in head.bad_samples and len(head.bad_samples) >= _MAX_COUNTED_APART:
        name = bad.reason
    count = head.bad_samples[name] = head.bad_samples.get(name, 0) + 1
    if count > EACH_REPORTED and str(count).rstrip("0") != "1":
        return
    message = bad.message
    if count >= EACH_REPORTED:
        message = f"{message[:900]} ({count:,} like it today; from now on only a few are reported)"
    place = origin.topic, origin.partition, position >> POSITION_BITS
    item = f"sample {position} {count}"
    portfolio.effects.rejects.append(reject_for(place, item, bad.reason, message, bad.payload.encode(), point or None))

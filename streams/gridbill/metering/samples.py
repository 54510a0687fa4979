"""One sample of one point, in integers."""

from datetime import UTC, datetime, timedelta

import msgspec

from gridbill.messages import Sample
from gridbill.messages.sample import QUANTITIES
from gridbill.metering.calendar import local_time
from gridbill.metering.cells import from_micro, to_micro

IMPORT, EXPORT, INDUCTIVE, CAPACITIVE, POWER = range(5)
_EPOCH, _MILLISECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(milliseconds=1)


class Dials(msgspec.Struct, array_like=True, tag=1, gc=False):
    """Part of the stored format."""

    at_ms: int
    micro: list[int | None]  # millionths of each of QUANTITIES
    meter: str | None = None


def dials_of(sample: Sample) -> Dials:
    micro = [None if (value := getattr(sample, name)) is None else to_micro(value) for name in QUANTITIES]
    return Dials((sample.at - _EPOCH) // _MILLISECOND, micro, sample.meter)


def message_of(point: str, dials: Dials) -> bytes:
    """The sample as JSON."""
    known = {name: from_micro(micro) for name, micro in zip(QUANTITIES, dials.micro, strict=True) if micro is not None}
    meter = {"meter": dials.meter} if dials.meter else {}
    return msgspec.json.encode({"point": point, "at": local_time(dials.at_ms).isoformat(), **known, **meter})

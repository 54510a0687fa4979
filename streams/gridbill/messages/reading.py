"""What a meter measured in one quarter-hour."""

from datetime import UTC, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator
from pydantic_core import PydanticCustomError

from gridbill.messages.base import Exact, Id, Input

CHANNELS = ("import_kwh", "export_kwh", "inductive_kvarh", "capacitive_kvarh")
MAX_ENERGY = 10**9
MAX_VERSION = 2**53
MAX_SPAN = timedelta(days=400)
_EARLIEST, _LATEST = datetime(2000, 1, 1, tzinfo=UTC), datetime(2099, 1, 1, tzinfo=UTC)
_MILLIONTH = Decimal("0.000001")


def _parse_instant(value: object) -> datetime:
    # Left to itself pydantic would take a bare number for Unix time.
    if isinstance(value, datetime):
        return value
    try:
        return datetime.fromisoformat(value if isinstance(value, str) else "")
    except ValueError:
        raise ValueError("must be a time such as 2026-05-04T10:15:00+02:00") from None


def _in_range(moment: datetime) -> datetime:
    if moment.utcoffset() is None:
        raise PydanticCustomError("no_offset", "has no UTC offset, such as +02:00 or Z")
    if moment >= _LATEST:
        raise PydanticCustomError("future", "is in the future")
    if moment < _EARLIEST:
        raise ValueError("is before the year 2000")
    return moment


def _on_the_quarter_hour(moment: datetime) -> datetime:
    if (moment - _EARLIEST) % timedelta(minutes=15):
        raise PydanticCustomError("off_quarter_hour", "is not on a 15-minute boundary")
    return moment


def _six_decimals(energy: Decimal) -> Decimal:
    rounded = energy.quantize(_MILLIONTH, ROUND_HALF_UP)
    return energy if -6 <= int(energy.as_tuple().exponent) <= 0 else rounded


Moment = Annotated[datetime, BeforeValidator(_parse_instant), AfterValidator(_in_range)]
Instant = Annotated[Moment, AfterValidator(_on_the_quarter_hour)]
Energy = Annotated[Exact, Field(ge=0, lt=MAX_ENERGY), AfterValidator(_six_decimals)]
State = Annotated[Exact, Field(ge=0, lt=10**12), AfterValidator(_six_decimals)]


class SpreadBetween(Input):
    """The two readings of the import register, from `start` to `end`, whose difference was spread."""

    end: Instant
    start_kwh: State | None = None
    end_kwh: State | None = None


class Reading(Input):
    """Energy in one quarter-hour. An absent channel is left as it was; decimals past the sixth are rounded."""

    point: Id = Field(description="The operator's own number, or an EIC")
    start: Instant = Field(description="Start of the quarter-hour, with a UTC offset")
    import_kwh: Energy | None = None
    export_kwh: Energy | None = None
    inductive_kvarh: Energy | None = None
    capacitive_kvarh: Energy | None = None
    band: Literal["VT", "NT"] | None = Field(None, description="The tariff band, if the meter says which")
    quality: Literal["measured", "estimated"] = "measured"
    version: int = Field(
        0, ge=0, le=MAX_VERSION, description="The highest wins; then measured over estimated; then the last to arrive"
    )
    end: Instant | None = Field(
        None, description="For the step between two register readings: the energy is spread up to this time"
    )
    import_nt_kwh: Energy | None = Field(None, description="With `end`: the part of import_kwh drawn in the NT band")
    spread: bool = Field(False, description="An even share of a longer span's energy: estimated, and never a peak")
    spread_between: SpreadBetween | None = Field(None, description="For a type C invoice to print; it bills nothing")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if all(getattr(self, channel) is None for channel in CHANNELS):
            raise ValueError(f"no energy is reported: give at least one of {', '.join(CHANNELS)}")
        if self.end is not None and not timedelta(0) < self.end - self.start <= MAX_SPAN:
            raise ValueError(f"end: must be after start, by at most {MAX_SPAN.days} days")
        if self.spread_between and self.spread_between.end <= self.start:
            raise ValueError("spread_between.end: must be after start")
        if self.import_nt_kwh is not None:
            if self.end is None or self.end - self.start < timedelta(minutes=30):
                raise ValueError("import_nt_kwh: needs an end at least two quarter-hours on; otherwise give band")
            if self.import_kwh is None or self.import_nt_kwh > self.import_kwh:
                raise ValueError("import_nt_kwh: is a part of import_kwh and cannot exceed it")
        return self

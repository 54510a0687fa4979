"""What is kept of a point's samples. It is part of the stored format, and every list in it has a fixed bound."""

from typing import Literal, NamedTuple

import msgspec

Direction = Literal["import", "export"]


class State(NamedTuple):
    at_ms: int
    micro: int


class Tally(msgspec.Struct, array_like=True, gc=False):
    """One register's running quarter-hour."""

    micro: int = 0
    unseen_ms: int = 0  # before the first sample, or between two meters
    # Its start fell in a silence, of which this is its share.
    shared_ms: int = 0
    shared_micro: int = 0
    estimated: bool = False
    mistimed: bool = False  # it holds energy of other quarter-hours
    vague: bool = False  # estimated for more than a slow meter's step


class Run(msgspec.Struct, array_like=True, gc=False):
    """One register, followed from `first_ms` to `at_ms` with no silence."""

    first_ms: int
    at_ms: int
    dial: int  # in millionths; for a power, that power
    meter: str | None
    tally: Tally
    trail: list[State]  # the energy counted so far, at some moments of the last minutes
    rose_ms: int
    tally_at_rise: Tally | None = None  # while the register stands still
    kw: float = 0  # about its last rise
    step_ms: int = 0
    held: State | None = None  # a surprising state, which the next one confirms or refutes
    held_since_ms: int = 0
    untimed_dial: int | None = None  # the latest state, while the device's clock is behind `at_ms`
    revises_until_ms: int = 0  # readings up to here were made by a clock that ran ahead
    turn: int = 0  # the higher, the more recently it was given a sample


class Warned(msgspec.Struct, array_like=True, gc=False):
    quarter: int
    direction: Direction
    warnings: int = 0
    active: bool = False
    # As of the last warning.
    at_ms: int = 0
    value_kw: float = 0
    power_kw: float = 0
    limit_kw: str = "0"
    cost_eur: str = "0.00"


class SampledPeak(NamedTuple):
    quarter: int
    direction: Direction
    micro: int


class Feed(msgspec.Struct, array_like=True):
    runs: dict[int, list[Run]] = {}  # by quantity, in order of time
    warned: list[Warned] = []
    peak_months: list[str] = []  # each has a list of SampledPeak under a key of its own


decode_feed = msgspec.msgpack.Decoder(Feed).decode
decode_peaks = msgspec.msgpack.Decoder(list[SampledPeak]).decode

"""The rules on registers, with rises in kWh a quarter-hour."""

import pytest

from gridbill.metering.register_rules import is_catch_up, is_new_meter, only_rises, wrapped_at, zero_before

QUARTER_S = 900


@pytest.mark.parametrize(
    ("dial", "last_dial", "peak", "verdict"),
    [
        (412.5, 0, 3, "placeholder"),
        (2, 0, 3, "start"),
        (2, 48_000, 3, "start"),
        (4, 3, 3, "placeholder"),
        (30, 0, 3, "doubtful"),
        (2, 0, 0, "doubtful"),
    ],
)
def test_a_zero(dial, last_dial, peak, verdict):
    assert zero_before(dial, QUARTER_S, last_dial=last_dial, peak_rate=peak / QUARTER_S) == verdict


@pytest.mark.parametrize(("old", "new", "top"), [(99_998.5, 2, 100_000), (95_000, 1, None), (98, 1, None)])
def test_a_wrap(old, new, top):
    assert wrapped_at(old, new, QUARTER_S, peak_rate=3 / QUARTER_S) == top


@pytest.mark.parametrize(
    ("dials", "is_new"),
    [((4998, 5000, 1, 4), True), ((4998, 5000, 1, 5003), False), ((50, 9000, 52, 53), False), ((0, 50, 49, 49), False)],
)
def test_a_new_meter(dials, is_new):
    before, old, new, after = dials
    assert is_new_meter(old, new, before_old=before, after_new=after) == is_new


@pytest.mark.parametrize(
    ("zeros", "rise", "neighbour", "caught_up"),
    [
        (3, 201, 50, True),
        (1, 99, 50, True),
        (40, 400, 50, True),
        (40, 90, 50, False),
        (3, 55, 50, False),
        (0, 500, 5, False),
    ],
)
def test_a_catch_up(zeros, rise, neighbour, caught_up):
    assert is_catch_up(rise, QUARTER_S, frozen_s=zeros * QUARTER_S, neighbour_rate=neighbour / QUARTER_S) == caught_up


def test_values_that_only_rise():
    assert only_rises([7310, 7332, 7345])
    assert only_rises([step * step for step in range(20)])
    assert not only_rises([980, 1020, 1140])
    assert not only_rises([7310, 7332, 7331, 7345])
    assert not only_rises([500] * 40 + [501] * 40 + [502])

import random
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridbill.messages import Reading
from gridbill.metering.calendar import month_named, month_of, quarter_of
from gridbill.metering.cells import NT, fields_of, marks_for, merge, rows_of
from gridbill.metering.gaps import estimate
from gridbill.metering.month import MonthReadings
from gridbill.metering.totals import Totals, totals_by_zone, zone_of

JUNE = month_named("2026-06")


@pytest.mark.parametrize(("day", "slots"), [(date(2026, 3, 29), 92), (date(2026, 6, 1), 96), (date(2026, 10, 25), 100)])
def test_a_day_s_length(day, slots):
    assert len(month_named(f"{day:%Y-%m}").slots_of(day, day)) == slots


def test_months_turn_at_local_midnight():
    quarter = quarter_of(datetime.fromisoformat("2026-12-31T23:00:00Z"))
    assert (month_of(quarter - 1).name, month_of(quarter).name) == ("2026-12", "2027-01")
    assert (month_named("2028-02").slots, month_named("2026-10").slots) == (29 * 96, 31 * 96 + 4)


def drawn(micro, **marks):
    return micro, None, None, None, marks_for(**marks)


@pytest.mark.parametrize(
    ("first", "second", "winner"),
    [
        (drawn(1), drawn(2), 2),
        (drawn(1, version=1), drawn(2), 1),
        (drawn(1), drawn(2, estimated=True), 1),
        (drawn(1), drawn(2, version=1, estimated=True), 2),
        (drawn(1), (None, None, 5, None, marks_for(version=3)), 1),
    ],
)
def test_version_then_quality_then_arrival_decide(first, second, winner):
    assert merge(first, second)[0] == winner


def test_the_band_is_the_winner_s_in_either_order():
    first, revised = drawn(5, band=2), drawn(6, version=1)
    assert merge(first, revised)[4][0] == merge(revised, first)[4][0] == 0


def test_each_channel_has_its_own_version():
    cell = merge((1, None, 1, None, None), (None, None, 5, None, marks_for(version=3)))
    assert merge(cell, (2, None, 2, None, marks_for(version=1)))[:4] == (2, None, 5, None)


def test_a_merged_cell_survives_being_sent_again():
    cell = merge(drawn(7, band=2, estimated=True), (None, None, 5, None, marks_for(version=3)))
    first, second = (next(rows_of(Reading(**fields)))[2] for fields in fields_of(("P1", JUNE.first_quarter, cell)))
    again = merge(first, second)
    assert fields_of(("P1", 0, again)) == fields_of(("P1", 0, cell))


@given(st.lists(st.tuples(st.integers(0, 70) | st.integers(0, 2979), st.integers(0, 10**15)), max_size=60))
def test_packed_blocks_hold_what_a_plain_list_would(reports):
    readings, shelf, expected = MonthReadings("P1", "2026-10"), {}, [None] * 2980
    for slot, micro in reports:
        assert readings.put(shelf, slot, drawn(micro)) == (expected[slot], drawn(micro))
        expected[slot] = drawn(micro)
    assert readings.series(shelf) == expected
    assert shelf.keys() <= set(readings.block_keys())


def test_a_short_gap_is_interpolated():
    series = [drawn(100)] * 10 + [None] * 3 + [drawn(500)] * (JUNE.slots - 13)
    assert [cell[0] for cell in estimate(series, JUNE, range(JUNE.slots)) if cell] == [200, 300, 400]


def test_a_long_gap_is_the_mean_of_the_same_weekday():
    series = [drawn(1000 * (slot // 96 + 1) + slot % 96) for slot in range(JUNE.slots)]
    series[9 * 96 : 10 * 96] = [None] * 96
    # The other Wednesdays are the 3rd, 17th and 24th.
    expected = [(3000 + 17000 + 24000 + 3 * step) // 3 for step in range(96)]
    assert [cell[0] for cell in estimate(series, JUNE, range(JUNE.slots)) if cell] == expected


def test_another_customer_s_days_are_no_model():
    series = [drawn(900)] * 960 + [None] * 20 + [drawn(100)] * (JUNE.slots - 980)
    assert {cell[0] for cell in estimate(series, JUNE, range(960, JUNE.slots)) if cell} == {100}


energy = st.none() | st.integers(0, 3)


@given(st.lists(st.tuples(st.integers(0, 3), energy, energy, energy, st.none()), min_size=1, max_size=12), st.randoms())
def test_a_month_s_totals_are_the_running_ones_in_any_order(series, chance):
    running = Totals()
    for slot in chance.sample(range(len(series)), len(series)):
        running.add(1000 + slot, series[slot])
    assert totals_by_zone(series, 1000, range(len(series)), bytes(len(series))) == {0: running}


@pytest.mark.parametrize("seed", range(40))
def test_totals_by_columns_are_those_of_one_cell_after_another(seed):
    chance, slots, expected = random.Random(seed), range(7, 190), {}
    kinds = [None, marks_for(band=NT), marks_for(version=2), marks_for(estimated=True), marks_for(spread=True)]
    usual, oddness, zones = chance.choice(kinds), chance.choice([0, 0.02, 0.5]), chance.choice([[0], [0, 1, 2]])
    zones = bytes(chance.choice(zones) for _ in range(200))
    series = [(chance.randrange(9), chance.choice([None, 0, 4, 5]), chance.randrange(9), 0, usual) for _ in zones]
    for slot in range(200):
        if chance.random() < oddness:
            series[slot] = chance.choice([None, (None, None, 3, 1, usual), (9, 5, 1, None, chance.choice(kinds))])
        if slot in slots and (cell := series[slot]):
            expected.setdefault(zone_of(cell, zones[slot]), Totals()).add(1000 + slot, cell)
    assert totals_by_zone(series, 1000, slots, zones) == expected

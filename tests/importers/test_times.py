"""Start and end stamps, the two nights on which clocks change, and how dates are written."""

from datetime import datetime, time, timedelta

import pytest

from tests.importers.desk import starts, table


def stamped(header, day, clocks, values=None):
    values = values or range(1, len(clocks) + 1)
    return table(
        f"{header};Odber kWh", *(f"{day} {clock};{value}" for clock, value in zip(clocks, values, strict=True))
    )


@pytest.mark.parametrize("last", ["31.01.2026 24:00", "01.02.2026 00:00", "31.01.2026 00:00", "1.2.2026"])
def test_midnight_ends_the_day_before(desk, last):
    drawn = desk.read(table("Koniec;Odber kWh", "31.01.2026 23:45;1", f"{last};2"), point="P").by_start()
    assert drawn == {"2026-01-31T23:30:00+01:00": 1, "2026-01-31T23:45:00+01:00": 2}


def test_start_or_end_is_never_guessed(desk):
    content = stamped("Čas", "1.6.2026", ["10:00", "10:15"])
    assert "--stamp start or --stamp end" in desk.refusal(content, point="P")
    assert list(desk.read(content, point="P", stamp="start").by_clock()) == ["10:00+02", "10:15+02"]
    assert list(desk.read(content, point="P", stamp="end").by_clock()) == ["09:45+02", "10:00+02"]


HOUR = ["02:00", "02:15", "02:30", "02:45"]
AUTUMN = ["01:45+02", *(f"{clock}+02" for clock in HOUR), *(f"{clock}+01" for clock in HOUR), "03:00+01"]


@pytest.mark.parametrize(
    ("header", "clocks", "values"),
    [
        ("Od", ["01:45", *HOUR, *HOUR, "03:00"], range(1, 11)),
        ("Od", ["03:00", *HOUR[::-1], *HOUR[::-1], "01:45"], range(10, 0, -1)),
        ("Od", ["01:45", *sorted(HOUR * 2), "03:00"], [1, 2, 6, 3, 7, 4, 8, 5, 9, 10]),
        ("Do", [*HOUR, *HOUR, "03:00", "03:15"], range(1, 11)),
        ("Do", [*HOUR, "03:00", *HOUR[1:], "03:00", "03:15"], range(1, 11)),
    ],
    ids=["starts", "newest first", "sorted", "ends by the new clock", "ends by the old clock"],
)
def test_autumns_hour_comes_twice(desk, header, clocks, values):
    drawn = desk.read(stamped(header, "25.10.2026", clocks, values), point="P").by_clock()
    assert drawn == dict(zip(AUTUMN, range(1, 11), strict=True))


def test_a_gap_in_the_first_pass_does_not_pull_the_second_into_it(desk):
    drawn = desk.read(stamped("Od", "25.10.2026", ["02:00", "02:45", "02:15", "02:30"]), point="P").by_clock()
    assert drawn == {"02:00+02": 1, "02:45+02": 2, "02:15+01": 3, "02:30+01": 4}


def test_each_point_has_its_own_autumn(desk):
    rows = [f"{point},2026-10-25 02:15,{kwh}" for kwh in (1, 2) for point in "AB"]
    found = desk.read(table("point,start,import_kwh", *rows))
    assert (len(found), found.total(point="A"), found.total(point="B")) == (4, 3, 3)


@pytest.mark.parametrize("padding", ["", "0"])
@pytest.mark.parametrize(("header", "shift", "padded"), [("Od", 0, 8), ("Do", 1, 8), ("Do", 1, 7)])
def test_springs_hour_may_be_padded(desk, padding, header, shift, padded):
    values = list(range(1, 93))
    values[padded:padded] = [padding] * 4
    clocks = [f"{step // 4:02}:{step % 4 * 15:02}" for step in range(shift, 96 + shift)]
    drawn = desk.read(stamped(header, "29.03.2026", clocks, values), point="P").by_start()
    assert drawn == {start.isoformat(): value for value, start in enumerate(starts("2026-03-29", 92), 1)}


@pytest.mark.parametrize(("header", "clocks"), [("Od", ["01:45", "02:15"]), ("Do", ["02:00", "03:00"])])
def test_a_value_in_springs_hour_is_an_error(desk, header, clocks):
    refusal = desk.refusal(stamped(header, "29.03.2026", clocks), point="P")
    assert "row 3" in refusal
    assert "skipped" in refusal


def test_a_meter_on_winter_time_all_year(desk):
    content = stamped("Od", "29.03.2026", ["02:15"])
    assert desk.read(content, point="P", time_zone="+01:00").by_clock() == {"03:15+02": 1}
    assert desk.read(content.replace("Od;", "Od (UTC);"), point="P").by_clock() == {"04:15+02": 1}


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Dátum;Od;Do", "{0:%d.%m.%Y};{0:%H:%M};{1:%H:%M}"),
        ("start;end", "{0:%Y-%m-%d %H:%M};{1:%Y-%m-%d %H:%M}"),
        ("Dátum;Interval", "{0:%d.%m.%Y};{0:%H:%M}-{1:%H:%M}"),
        ("Obdobie", "{0:%d.%m.%Y %H:%M} - {1:%d.%m.%Y %H:%M}"),
        ("Dátum od;Čas od;Dátum do;Čas do", "{0:%d.%m.%Y;%H:%M};{1:%d.%m.%Y;%H:%M}"),
    ],
)
@pytest.mark.parametrize("day", ["2026-03-29", "2026-10-25"])
def test_start_and_end_side_by_side(desk, header, form, day):
    edges = starts(day, 103)
    rows = [f"{form.format(edges[step], edges[step + 1])};{step}" for step in range(102)]
    drawn = desk.read(table(f"{header};kWh", *rows), point="P").by_start()
    assert drawn == {edges[step].isoformat(): step for step in range(102)}


@pytest.mark.parametrize(
    "stamp",
    [
        *("14.5.2026 13:15", "14. 05. 2026 13:15:00", "14.05.26 13.15", "2026-05-14 13:15", "2026/05/14 13:15"),
        *("14/05/2026 13:15", "5/14/2026 1:15 PM", "14 May 2026 13:15", "14. mája 2026 13:15", "46156.552083333"),
        *("2026-05-14T11:15:00Z", "2026-05-14T16:45:00.000+0530", "202605141315CEST"),
    ],
)
def test_ways_to_write_a_time(desk, stamp):
    assert list(desk.read(table("od;kWh", f"{stamp};1"), point="P").by_start()) == ["2026-05-14T13:15:00+02:00"]


def test_excels_dates_and_times(desk):
    day, almost = datetime.fromisoformat("2026-05-14"), datetime.fromisoformat("2026-05-14 00:29:59.9")
    apart = desk.workbook(A=[["Dátum", "Čas do", "kWh"], [day, 23.75 / 24, 1], [day, timedelta(days=1), 2]])
    assert desk.read(apart, point="P").by_clock() == {"23:30+02": 1, "23:45+02": 2}
    joined = desk.workbook(A=[["Od", "kWh"], [day, 1], [almost, 2], [time(0, 45), 3]])
    assert desk.read(joined, point="P").by_clock() == {"00:00+02": 1, "00:30+02": 2, "00:45+02": 3}


def test_day_or_month_is_shown_by_any_row_or_told(desk):
    content = table("od;kWh", "01/02/2026 10:15;1")
    assert "--date-order" in desk.refusal(content, point="P")
    assert desk.read(content, point="P", date_order="mdy")[0]["start"].startswith("2026-01-02")
    assert desk.read(content + "13/02/2026 10:15;1", point="P")[0]["start"].startswith("2026-02-01")
    assert "row 4" in desk.refusal(content + "13/02/2026 10:15;1\n02/14/2026 10:15;1", point="P")


@pytest.mark.parametrize(
    ("stamp", "cause"),
    [
        ("14.5.2026 13:05", "15-minute boundary"),
        ("31.6.2026 13:00", "is not a date"),
        ("14.5.1998 13:00", "year"),
        ("14.5.2099 13:00", "2098"),
        ("#REF!", "is not a date"),
    ],
)
def test_bad_times(desk, stamp, cause):
    refusal = desk.refusal(table("od;kWh", "1.5.2026 0:00;1", f"{stamp};1"), point="P")
    assert "row 3" in refusal
    assert cause in refusal

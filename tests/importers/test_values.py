"""Units, decimal marks, gaps and statuses."""

from decimal import Decimal

import pytest

from tests.importers.desk import starts, table


def column(header, *cells, separator=";"):
    rows = [
        f"{start:%d.%m.%Y %H:%M}{separator}{cell}" for start, cell in zip(starts("2026-06-01", 99), cells, strict=False)
    ]
    return table(f"Od{separator}{header}", *rows)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Odber (kW)", "100"), ("odber [MW]", "0,1"), ("ODBER Wh", "25000"), ("Spotreba", "25 kWh"), ("+A kWh", "25")],
)
def test_an_hour_at_100_kw_is_100_kwh(desk, header, cell):
    assert desk.read(column(header, *[cell] * 4), point="P").values() == [25] * 4


def test_a_unit_is_never_guessed(desk):
    assert "--unit" in desk.refusal(column("Odber", "100"), point="P")
    assert desk.read(column("Odber", "100"), point="P", unit="kw").values() == [25]
    assert "not a number of kWh" in desk.refusal(column("Odber kWh", "1", "2 MWh"), point="P")
    assert "changes from 'kWh' to 'kW'" in desk.refusal(column("Odber;Jednotka", "1;kWh", "1;kW"), point="P")


@pytest.mark.parametrize(
    ("separator", "cells", "values"),
    [
        (";", ["1,234", "1 234,5", "1\xa0234"], ["1.234", "1234.5", "1234"]),
        (";", ["1,234"], ["1.234"]),
        (";", ["1.234", "1.234,5"], ["1234", "1234.5"]),
        (",", ['"1,234"', '"1,234.5"', "1.234"], ["1234", "1234.5", "1.234"]),
        ("\t", ["1,234", "0,5", "1,5E+2"], ["1.234", "0.5", "150"]),
    ],
)
def test_decimal_marks(desk, separator, cells, values):
    assert desk.read(column("kWh", *cells, separator=separator), point="P").values() == list(map(Decimal, values))


@pytest.mark.parametrize(
    ("content", "as_comma"),
    [(column("kWh", "1,234", separator="\t"), "1.234"), (column("kWh", "1.234", "0,5"), "1234")],
)
def test_a_mark_that_cannot_be_told_stops_the_load(desk, content, as_comma):
    assert "--decimal-mark" in desk.refusal(content, point="P")
    assert desk.read(content, point="P", decimal_mark="comma").values()[0] == Decimal(as_comma)


def test_an_unquoted_decimal_comma_is_not_cut_off(desk):
    assert "row 2: has more cells" in desk.refusal(column("kWh", "1,5", separator=","), point="P")


def test_empty_and_missing_are_gaps_and_a_substitute_is_estimated(desk):
    cells = ["0;OK", ";OK", "0;chýbajúca", "7;Náhradná hodnota", "n/a;", "8;"]
    found = desk.read(column("kWh;Stav", *cells), point="P")
    assert found.by_clock() == {"00:00+02": 0, "00:45+02": 7, "01:15+02": 8}
    assert found.qualities == ["measured", "estimated", "measured"]
    assert "3 missing in gaps (first 2026-06-01 00:15 of P), 1 estimated" in desk.said


def test_each_channel_has_its_own_status(desk):
    found = desk.read(column("+A kWh;Status;-A kWh;Status", "1;OK;2;substitute", "3;missing;4;OK"), point="P")
    assert (found.total(), found.total("export_kwh", quality="estimated"), found.total("export_kwh")) == (1, 2, 6)
    assert "import_kwh has no value in 1 of 2" in desk.said


def test_an_unknown_status_needs_its_meaning(desk):
    content = column("kWh;Status", "1;W", "2;W")
    assert "the status 'W' is not known" in desk.refusal(content, point="P")
    assert desk.read(content, point="P", statuses=["w=estimated"]).qualities == ["estimated"] * 2


def test_multipliers(desk):
    assert desk.read(column("kWh", "0,5"), point="P", multiplier="22000/100 x 50/5").values() == [1100]
    assert desk.read(column("kWh;Násobiteľ", "0,5;40", "1;100/5"), point="P").values() == [20, 20]
    assert "--multiplier" in desk.refusal("Násobiteľ:;40\n" + column("kWh", "1"), point="P")


def test_columns_that_only_sound_like_energy_are_not_read(desk):
    found = desk.read(column("Max. odber kW;Cena za odber;Odber kW;Odber kWh", "9;9;9;2"), point="P")
    assert found.values() == [2]
    assert "column 'Max. odber kW': is not read" in desk.said


@pytest.mark.parametrize(
    "states", [range(50_000, 50_090, 3), [7310, 7332, 7345], [step * step for step in range(1, 20)]]
)
def test_values_that_only_rise_are_a_register(desk, states):
    content = column("Odber kWh", *states)
    assert desk.problem(content, point="P", columns=["import_kwh=2"]).choices == ("intervals", "registers")
    assert desk.read(content, point="P", values="registers").total() == states[-1] - states[0]
    assert desk.read(content, point="P", values="intervals").total() == sum(states)


def test_a_register_is_seen_through_a_placeholder_and_an_exchange(desk):
    states = [9000 + step * step for step in range(40)] + [0] + [step * step for step in range(1, 9)]
    assert "only ever rises" in desk.refusal(column("Odber kWh", *states), point="P")


def test_a_load_that_grows_for_a_while_is_no_register(desk):
    assert desk.read(column("Odber kWh", 100, 101, 103), point="P").total() == 304
    assert "only ever rises" in desk.said


def test_an_interval_that_makes_up_for_zeros_is_warned_of(desk):
    assert desk.read(column("Odber kWh", 50, 0, 0, 0, 201, 49), point="P").total() == 300
    assert "P at 2026-06-01 01:00 seems to hold" in desk.said


DAY = starts("2026-06-19", 97)
TOTALS = {
    "Od;Do;kWh": ("{0:%d.%m.%Y %H:%M};{1:%d.%m.%Y %H:%M}", "19.06.2026 00:00;20.06.2026 00:00|19.6.2026;19.6.2026"),
    "Dátum;Od;Do;kWh": ("{0:%d.%m.%Y;%H:%M};{1:%H:%M}", "19.06.2026;00:00;24:00|19.06.2026;;|19.06.2026;Tagessumme;"),
    "Od;kWh": ("{0:%d.%m.%Y %H:%M}", "19.06.2026|19.06.2026 24:00|Súčet za deň"),
    "Do;kWh": ("{1:%d.%m.%Y %H:%M}", "19.06.2026|Daily total"),
}


@pytest.mark.parametrize("place", [0, 96])
@pytest.mark.parametrize("header", TOTALS)
def test_a_days_total_is_checked_and_passed_over(desk, header, place):
    form, labels = TOTALS[header]
    values = [1 + step % 3 for step in range(96)]
    rows = [f"{form.format(*DAY[step : step + 2])};{value}" for step, value in enumerate(values)]
    for label in labels.split("|"):
        assert desk.read(table(header, *rows[:place], f"{label};192", *rows[place:]), point="P").values() == values
    if "Od" in header:
        assert "total" in desk.refusal(table(header, f"{labels.split('|')[0]};250", *rows), point="P")


@pytest.mark.parametrize("total", [8, 8 * 96, 8 * 24])
def test_a_workbooks_total_looks_like_midnight(desk, total):
    rows = [[start.replace(tzinfo=None), 8] for start in DAY[:96]]
    book = desk.workbook(A=[["Od", "kW"], [DAY[0].date(), total], *rows])
    assert desk.read(book, point="P").values() == [2] * 96


def test_all_errors_come_at_once_with_their_places(desk):
    refusal = desk.refusal(column("Odber kWh;Dodávka kWh", "x;-1", "1;1", "1e9;1"), column("kWh", "1,2,3"), point="P")
    assert [line.split("/")[-1].split(":")[0] for line in refusal.splitlines()] == [
        "4 errors",
        "file1.csv, row 2, column 'Odber kWh'",
        "file1.csv, row 2, column 'Dodávka kWh'",
        "file1.csv, row 4",
        "file2.csv, row 2, column 'kWh'",
    ]


def test_errors_have_a_limit(desk):
    refusal = desk.refusal(column("kWh", *(f"x{number}" for number in range(90))), point="P")
    assert refusal.startswith("30 errors, and reading stopped")
    assert len(refusal.splitlines()) == 31


def test_one_time_with_two_values_is_an_error(desk):
    content = table("Hala;Od;kWh", "A;1.6.2026 10:15;1", "A;1.6.2026 10:15;1", "B;1.6.2026 10:15;2")
    assert "row 4: gives another import value" in desk.refusal(content, point="P")
    assert desk.read(content, columns=["point=Hala"]).values() == [1, 2]


@pytest.mark.parametrize(("eic", "warned"), [("24ZZS0000000042H", False), ("24ZZS0000000042J", True)])
def test_a_wrong_check_character_is_a_warning(desk, eic, warned):
    assert desk.read(column("EIC;kWh", f"{eic};1"))[0]["point"] == eic
    assert ("check character" in desk.said) == warned


def test_a_workbooks_midnight_that_equals_the_days_mean_is_a_reading(desk):
    rows = [[start.replace(tzinfo=None), 96 if step else 95] for step, start in enumerate(DAY[:96])]
    assert len(desk.read(desk.workbook(A=[["Od", "kW"], *rows]), point="P")) == 96


def test_a_total_that_lacks_rows_does_not_become_the_day_befores_last_reading(desk):
    rows = [f"{end:%d.%m.%Y %H:%M};1" for end in DAY[1:80]]
    assert "is not their total" in desk.refusal(table("Do;kWh", "19.06.2026;96", *rows), point="P")


def test_monthly_values_that_only_rise(desk):
    rows = [f"1.{month}.2026;{50_000 + 300 * month + month**2}" for month in range(1, 10)]
    assert desk.problem(table("Dátum;Odber kWh", *rows), point="P", type_c=True).option == "values"

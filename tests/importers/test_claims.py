"""Text around the figures is understood or stops the run, naming the option that settles it. Harmless text passes."""

import csv
import io
from decimal import Decimal

import pytest

from tests.importers.desk import table

HEADER, UNNAMED = "Od;Odber (kWh)", "Od;Hodnota (kWh)"
EARLY, LATE = ["10.06.2026 12:00;6", "10.06.2026 12:15;9"], ["10.06.2026 12:30;7", "10.06.2026 12:45;8"]
VALUES = [6, 9, 7, 8]


def placed(desk, line, place, header=HEADER):
    """The table with the line somewhere around it."""
    lines = {
        "title": [line, header, *EARLY, *LATE],
        "workbook": [line, "", header, *EARLY, *LATE],
        "between": [header, *EARLY, line, *LATE],
        "comment": [header, *EARLY, f"# {line}", *LATE],
        "footer": [header, *EARLY, *LATE, "", line],
        "cell": [f"{header};Poznámka", *EARLY, f"{LATE[0]};{line.replace(';', ' ')}", LATE[1]],
        "margin": [header, *EARLY, f"{LATE[0]};;{line.replace(';', ' ')}", LATE[1]],
        "other sheet": [header, *EARLY, *LATE],
    }[place]
    if place not in ("workbook", "other sheet"):
        return table(*lines)
    info = {"Info": [line.split(";")]} if place == "other sheet" else {}
    return desk.workbook(Data=list(csv.reader(io.StringIO(table(*lines)), delimiter=";")), **info)


PLACES = ["title", "workbook", "between", "comment", "footer", "cell", "margin"]
RATIOS = [
    *("Koeficient U=220;Koeficient I=6", "Prevod MTP: 300/5", "Převod MTP:;300/5", "Násobiteľ:;40", "Násobitel 40"),
    *("Hodnoty treba vynásobiť 40", "Konštanta merania 60", "Wandlerfaktor: 60", "Zählerkonstante: 40", "CT 300/5"),
    *("Übersetzungsverhältnis 400/5", "CT ratio: 60", "Scaling factor 0.1", "Multiply by 40", "Meranie cez 300/5 A"),
    *("Hodnoty x40", "Hodnoty × 1000", "k = 40", "Sekundárne hodnoty", "Údaje v tis. kWh", "Hodnoty v 0,1 kWh"),
    *(
        "Values on the secondary side",
        "Napätie 22000/100",
        "Koeficient: 1,1",
        "Impulse pro kWh: 1000",
        "Transformátor prúdu: 60",
        "Konst. 40",
        "N = 40",
        "MF: 64",
        "Trafo 150 A / 2,5 A",
        "Xyz: 120",
    ),
]
DOUBTFUL_ZONES = [
    *("Časové pásmo: SEČ", "Časy sú v zimnom čase", "Bez letného času", "Zeitzone: MEZ", "Alle Zeiten in Winterzeit"),
    *("Time zone: CET", "No daylight saving", "Time zone: (UTC+01:00) Bratislava", "Časy nie sú v UTC"),
    *("Časové pásmo: Londýn", "Středoevropský čas", "Prevedené z UTC", "Obdobie od 1.6.2026 00:00 UTC"),
    *("Times in BST", "Čas: zimný počas celého roka", "Ohne Zeitumstellung"),
]
UNITS = ["Hodnoty v MWh", "Jednotka:;kW", "Einheit: Wh", "All values in MW", "Údaje jsou v megawatthodinách"]
EXPORTS = [
    *("Dodávka do siete", "Dodávka do sítě", "Einspeisung", "Netzeinspeisung PV", "Energy to grid", "Feed-in profile"),
    *("Profil: A-", "Činná energia P-", "OBIS 1-1:2.8.0", "Smer: dodávka", "Exported energy", "Kanál:;-A"),
]
HINTS = ["Výroba FVE", "Přetoky", "Prebytky", "Erzeugung", "Lieferung", "Solar generation", "Jalová energia", "Export"]
NAMES = ["Sadzba: X2", "Istič: 3x25 A", "Ulica: Hlavná 12/5", "Počet záznamov: 2880", "Interval: 15", "Rok: 2025"]
NAMES += ["Linzer Straße 10/5", "Objednávka: 4500", "EnergyPro v2.8.0", "Unit 5, Riverside", "Bankový prevod na účet"]
HARMLESS = [
    *("Meranie haly", "Vytvorené 1.7.2026 08:00 UTC", "Rezervovaná kapacita: 500 kW", "RK (kW):;500", "Strana 1/5"),
    *(
        "Odstávka do 13:00",
        "Export dát z portálu",
        "Exported on 2026-07-01",
        "Dodávateľ: ZSE Energia",
        "Lastgang KW 23",
    ),
    *(
        "Obdobie: 1.6.2026 00:00 - 30.6.2026 24:00",
        "Výpadok dodávky 10 minút",
        "Prechod na letný čas",
        "Porucha komunikácie",
    ),
    *("Hodnoty v kWh", "Násobiteľ: 1", "Koeficient U=1 Koeficient I=1", "Cena: 0,12 EUR/kWh"),
    *("Celkový odber: 30 kWh", "Miestny čas", "Časové pásmo: Europe/Bratislava", "Zeitzone: MEZ/MESZ", "Účinník 0,95"),
    *("Maximálny výkon: 36 kW", "Technológia bola celý čas v chode", "Odber zo siete"),
]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("lines", "flag", "header"),
    [
        (RATIOS, "--multiplier", HEADER),
        (DOUBTFUL_ZONES, "--time-zone", HEADER),
        (UNITS, "--unit", HEADER),
        (EXPORTS, "--channel", HEADER),
        (HINTS, "--channel", UNNAMED),
    ],
    ids=["ratio", "zone", "unit", "export", "hint"],
)
def test_what_could_change_the_figures_stops_the_run(desk, lines, flag, header, place):
    passed = [line for line in lines if flag not in desk.outcome(placed(desk, line, place, header), point="P")]
    assert passed == []


@pytest.mark.parametrize("place", [*PLACES, "other sheet"])
def test_harmless_text_passes(desk, place):
    lines = [line for line in HARMLESS if ";" not in line or place != "comment"] + NAMES * (place != "between")
    assert {line: said for line in lines if (said := desk.outcome(placed(desk, line, place), point="P"))} == {}
    assert desk.read(placed(desk, lines[0], place), point="P").values() == VALUES


@pytest.mark.parametrize("place", ["title", "footer", "other sheet"])
def test_the_option_that_is_named_settles_it(desk, place):
    ratio, zone = placed(desk, RATIOS[1], place), placed(desk, DOUBTFUL_ZONES[0], place)
    assert (desk.problem(ratio, point="P").option, desk.problem(zone, point="P").option) == ("multiplier", "time_zone")
    assert desk.read(ratio, point="P", multiplier="300/5").total() == 1800
    assert next(iter(desk.read(zone, point="P", time_zone="+01:00").by_clock())) == "13:00+02"


def test_no_option_settles_a_change_in_mid_table_but_it_may_be_ignored(desk):
    content = placed(desk, "Odtiaľto prevod 600/5", "between")
    problem = desk.problem(content, point="P", multiplier="60")
    assert (problem.place[-5:], problem.option) == ("row 4", "ignore")
    assert desk.read(content, point="P", ignore=list(problem.choices)).values() == VALUES


@pytest.mark.parametrize("place", ["title", "workbook"])
@pytest.mark.parametrize(
    ("line", "first"),
    [
        *((line, "14:00") for line in ("Časové pásmo:;UTC", "Časy sú v UTC", "Časy jsou uvedeny v UTC", "UTC")),
        *((line, "14:00") for line in ("Zeitzone;GMT", "All times are in UTC", "Profil haly (časy v UTC)")),
        *((line, "13:00") for line in ("Timezone: UTC+1", "Časová zóna:;+01:00", "Time zone: Europe/London")),
    ],
)
def test_a_zone_in_the_title_is_understood(desk, line, first, place):
    content = placed(desk, line, place)
    assert next(iter(desk.read(content, point="P").by_clock())) == f"{first}+02"
    assert "--time-zone" in desk.refusal(content, point="P", time_zone="Europe/Bratislava")


def test_a_title_leaves_the_direction_of_unnamed_values_in_doubt_or_gives_it(desk):
    for line in [*EXPORTS, *HINTS, "Profil -A", "Profil - A", "Odber a dodávka", "Typ profilu: 7"]:
        content = placed(desk, line, "title", UNNAMED)
        assert "--channel" in desk.outcome(content, point="P") or not desk.read(content, point="P").total(), line
        assert line == "Jalová energia" or desk.read(content, point="P", channel="export").total("export_kwh") == 30
    book = desk.workbook(Dodávka=[line.split(";") for line in (UNNAMED, *EARLY)])
    assert desk.problem(book, point="P").choices == ("import", "export", "inductive", "capacitive")


@pytest.mark.parametrize(
    ("channel", "names"),
    [
        ("export_kwh", "Energia do siete|Energie do sítě|Einspeisung|Energy to grid|Feed-in|P-|A-|1-1:2.9|2.29.0"),
        ("import_kwh", "Energia zo siete|Odběr ze sítě|Netzbezug|Energy from the grid|P+|1-1:1.9|1-0:1.29.0|Spotřeba"),
        (None, "Odber do siete|Dodávka zo siete|Energia siete|Výroba|Lieferung|Delivered|Energia (-)|Energia 2,8|16.7"),
        (None, "Odber x40|2.5.0 Odber|Hodnota 2|Saldo|1.8.1|Odber (0,1 kWh)"),
    ],
)
def test_directions_in_a_columns_name(desk, channel, names):
    for name in names.split("|"):
        content = table(f"Od;{name} (kWh)", *EARLY)
        if channel:
            assert [set(each) - {"point", "start"} for each in desk.read(content, point="P")] == [{channel}] * 2, name
        else:
            assert desk.problem(content, point="P").option in ("columns", "multiplier"), name


def test_short_obis_codes(desk):
    header = "Od;1-1:1.5 kW;1-1:2.5 kW;1-1:3.5 kvar;1-1:1.8 kWh;1-1:2.8 kWh"
    found = desk.read(table(header, "8.6.2026 6:00;40;4;8;7310;55", "8.6.2026 6:15;88;0;8;7332;55"), point="P")
    assert [found.total(name) for name in ("import_kwh", "export_kwh", "inductive_kvarh")] == [32, 1, 4]
    states = table("Čas;1.8 kWh;2.8 kWh", "8.6.2026 6:00;7310;55", "8.6.2026 6:15;7332;56")
    assert [desk.read(states, point="P").total(name) for name in ("import_kwh", "export_kwh")] == [22, 1]
    assert "register among" in desk.refusal(table("Od;2.5 kW;1.8 kWh", "8.6.2026 6:00;4;7310"), point="P")


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        *((name, "1|2") for name in ("Výroba (kWh)", "Hala 2 (kW)", "Rückspeisung", "Jalovina L1", "Kanál 2 kVA")),
        *((name, "40|40") for name in ("Koeficient", "Wandlerfaktor", "Prevod MTP")),
        *(("Časové pásmo", "UTC|UTC"), ("Typ", "A+|A-"), ("Tok", "odber|dodávka"), ("UoM", "kWh|MWh")),
        *(
            ("Objekt", "Sever|Juh"),
            ("Nájomca", "Novák|Kováč"),
            ("Zählpunkt", "AT1|AT2"),
            ("Kód", "24ZZS0000000042H|24ZZS0000000043F"),
        ),
    ],
)
def test_an_unused_column_that_speaks_of_the_values(desk, name, cells):
    content = table(f"{HEADER};{name};Extra kW", *map("{};{};1".format, EARLY, cells.split("|")))
    assert desk.problem(content, point="P", columns=["ignore=Extra kW"]).option
    assert desk.read(content, point="P", columns=[f"ignore={name}", "ignore=Extra kW"]).values() == [6, 9]


@pytest.mark.parametrize("again", [[HEADER], []])
@pytest.mark.parametrize("label", ["EIC: ", "EIC:;", "Odberné miesto;", "Odběrné místo: ", "Zählpunkt: ", "OM "])
@pytest.mark.parametrize("later", [LATE, EARLY])
def test_a_second_block_goes_to_its_own_point(desk, label, again, later):
    content = table(f"{label}H-1", HEADER, *EARLY, "", f"{label}H-2", *again, *later)
    found = desk.read(content)
    assert (found.total(point="H-1"), found.total(point="H-2"), len(found)) == (15, 15, 4)


@pytest.mark.parametrize(
    ("title", "between"),
    [
        *(
            ([], ["EIC: H-2"]),
            ([], ["Hala 2"]),
            ([], ["Sklad B"]),
            (["Pekáreň Novák"], ["Autoservis Kováč"]),
            ([], ["Kováč s.r.o."]),
            (["Lis 1"], ["Lis 2"]),
            (["Kotolňa sever"], ["Lakovňa juh", HEADER]),
        ),
        *((["Zählpunkt: A1"], ["Zählpunkt: A2"]), ([], ["Customer: Beta"]), ([], ["Profil 24ZZS0000000042H"])),
    ],
)
def test_a_second_block_whose_point_is_not_understood(desk, title, between):
    problem = desk.problem(table(*title, HEADER, *EARLY, *between, *LATE), point="P")
    assert problem.place.endswith(f"row {len(title) + 4}")


def test_pages_of_one_point_are_one_table(desk):
    def page(number, rows):
        return [f"Strana {number}", "EIC:;H-1", f"Deň: {number}.6.2026", "Prevod:;300/5", HEADER, *rows]

    assert desk.read(table(*page(1, EARLY), *page(2, LATE)), multiplier="1").values() == VALUES


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table("Od;P+ (kW)", *EARLY), {"columns": ["import_kwh=P+ (kW)"]}),
        (table("Od;Leistung [MW]", *EARLY), {"columns": ["import_kw=2"]}),
        (table("Od;Výkon", *EARLY), {"columns": ["import_kwh=Výkon"]}),
        (table("Od;Príkon", *EARLY), {"columns": ["import_kwh=Príkon"]}),
        (table("Od;X", ";kW", *EARLY), {"columns": ["import_kwh=X"]}),
        (table("Jednotka: kW", "Od;X", *EARLY), {"columns": ["import_kwh=X"]}),
        (table("Od;X;Jednotka", f"{EARLY[0]};kW"), {"columns": ["import_kwh=X"]}),
        (table(HEADER, *EARLY), {"columns": ["import_kwh=Odbr"]}),
        (table(HEADER, *EARLY), {"unit": "kW"}),
        (table(HEADER, *EARLY), {"channel": "export"}),
        (table(HEADER, *EARLY), {"stamp": "end"}),
        (table("EIC: H-1", HEADER, *EARLY), {}),
        (table("Od (UTC);kWh", *EARLY), {"time_zone": "+01:00"}),
        (table(f"{HEADER};Násobiteľ", f"{EARLY[0]};40"), {"multiplier": "60"}),
        (table("Od;Do;kWh", "1.6.2026 10:00;1.6.2026 10:15;1"), {"interval_minutes": 60}),
        (table(HEADER, "1.6.2026 10:00;1,5"), {"decimal_mark": "point"}),
        (table("point,start,import_kwh", "P,2026-06-01T10:00Z,1.234"), {"decimal_mark": "comma"}),
        (table(HEADER, "13/06/2026 10:00;1"), {"date_order": "mdy"}),
        (table("Čas;Stav kWh", *EARLY), {"values": "intervals"}),
    ],
)
def test_an_option_that_the_file_contradicts_is_an_error(desk, content, options):
    assert desk.problem(content, point="P", **options).option


def test_an_option_wins_over_a_guess(desk):
    marked = table(HEADER, "1.6.2026 10:00;980", "1.6.2026 10:15;1.020")
    assert desk.problem(marked, point="P").choices == ("comma", "point")
    assert desk.problem(marked.replace(".020", ",020"), point="P").choices == ("comma", "point")
    assert desk.read(marked, point="P", decimal_mark="comma").values() == [980, 1020]
    assert desk.read(marked.replace(".020", ",020"), point="P", decimal_mark="point").values() == [980, 1020]
    assert desk.read(marked, point="P", decimal_mark="point").values() == [980, Decimal("1.02")]
    assert desk.read(table("Od;Foo [kW]", *EARLY), point="P", columns=["import=Foo [kW]"]).total() == Decimal("3.75")
    assert desk.read(table("Zählpunkt: AT001", HEADER, *EARLY), point="P").total(point="P") == 15


def test_the_point_may_be_meant_for_another_file_of_the_run(desk):
    found = desk.read(table("EIC: H-1", HEADER, *EARLY), table(HEADER, *LATE), point="P")
    assert (found.total(point="H-1"), found.total(point="P")) == (15, 15)


def test_negative_numbers(desk):
    def signed(header, *cells):
        return table(f"Od;{header}", *(f"{row[:16]};{cell}" for row, cell in zip(EARLY + LATE, cells, strict=False)))

    def both(content, **options):
        found = desk.read(content, point="P", **options)
        return found.total(), found.total("export_kwh")

    drawn = signed("Odber kWh", -1, -2, 0, -4)
    assert desk.problem(drawn, point="P").option == "negative"
    assert both(drawn, negative="import") == both(drawn, multiplier="-1") == (7, 0)
    assert both(signed("kWh", -1, 2, -4, 8), negative="import") == (5, 10)
    assert both(signed("Odber kWh", -1, 2, -4, 8), negative="export") == (10, 5)
    assert both(signed("Odber kWh;Dodávka kWh", "1;-2", "4;0"), negative="export") == (5, 2)
    assert "not negative" in desk.refusal(signed("Odber kWh", -1, 2, -3, -4), point="P", negative="import")


@pytest.mark.parametrize("place", ["between", "footer"])
def test_totals_and_signatures_of_several_cells_are_no_data(desk, place):
    totals = ["Tagessumme;15", "Σ;15", "Medzisúčet;15", "10.06.2026 spolu;15", "Odber spolu;15", "Počet riadkov;2"]
    footers = ["Vypracoval: Ing. Malý;Schválil: Ing. Veľký", "© 2026 Elektro, a.s.", "Vytlačené;11.6.2026 7:12"]
    for line in totals + footers * (place == "footer"):
        assert desk.read(placed(desk, line, place), point="P").values() == VALUES, line
    assert "not a date" in desk.refusal(placed(desk, "okolo obeda;12", place), point="P")
    assert "okolo obeda" in desk.refusal(placed(desk, "okolo obeda;15", place), point="P")  # It may be a ratio.


def test_notes_that_mention_a_meter_name_no_point(desk):
    content = table(f"{HEADER};Poznámka", f"{EARLY[0]};Elektromer bol vypnutý", f"{EARLY[1]};ok")
    assert desk.read(content, point="P").values() == [6, 9]


def test_a_chosen_column_that_is_named_as_a_register(desk):
    content, told = table("Time;Meter reading (kWh)", *EARLY), {"point": "P", "columns": ["import=2"]}
    assert desk.problem(content, stamp="start", **told).option == "values"
    assert desk.read(content, values="registers", **told).values() == [3]
    assert desk.read(table("Čas;Stav elektroměru [kWh]", *EARLY), point="P").values() == [3]


def test_a_header_too_far_down(desk):
    assert "within the first 100 rows" in desk.refusal(table(*["Text"] * 100, HEADER, *EARLY), point="P")


@pytest.mark.parametrize("header", [[], ["a;b"], ["Čas;Hodnota"]])
@pytest.mark.parametrize("title", [["1.6.2026;30.6.2026"], ["Dátum;1.7.2026", "EIC:;P"], ["2026;6", "", "Výpis"]])
def test_numbered_columns_pass_over_a_title_block(desk, title, header):
    content = table(*title, *header, *EARLY, *LATE)
    assert desk.read(content, point="P", columns=["start=1", "import_kwh=2"]).values() == VALUES

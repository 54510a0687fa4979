"""Distributors' layouts. The samples' values are invented; their totals were computed apart from the reader."""

import gzip
import zipfile
from decimal import Decimal

import pytest

from tests.importers.desk import SAMPLES, SHARED, contract, table


@pytest.mark.parametrize(
    ("name", "count", "first", "largest_at", "import_kwh", "layout"),
    [
        ("zsd-autumn.xls", 292, "2026-10-24T00:00:00+02:00", "2026-10-25T20:00:00+01:00", "3143.03875", "ZSD"),
        ("ssd-spring.csv", 284, "2026-03-28T00:00:00+01:00", "2026-03-28T17:30:00+01:00", "3352.47125", "SSD"),
        ("ssd-month-end.xlsx", 192, "2026-06-30T00:00:00+02:00", "2026-07-01T03:30:00+02:00", "2071.2085", "SSD"),
        ("cez-autumn.csv", 196, "2026-10-25T00:00:00+02:00", "2026-10-25T11:30:00+01:00", "2075.6825", "ČEZ"),
        ("registers-meter-swap.csv", 96, "2026-06-01T00:00:00+02:00", "2026-06-01T14:45:00+02:00", "1143.36925", "reg"),
    ],
)
def test_samples(desk, name, count, first, largest_at, import_kwh, layout):
    drawn = desk.read(SAMPLES / name, point=None if layout == "ZSD" else "P1").by_start()
    assert (len(drawn), next(iter(drawn)), max(drawn, key=drawn.get)) == (count, first, largest_at)
    assert sum(drawn.values()) == Decimal(import_kwh)
    said = desk.said
    assert layout in said
    assert f"{count} quarter-hours" in said
    assert "no gaps" in said


def test_ssd_gives_four_channels(desk):
    found = desk.read(SAMPLES / "ssd-spring.csv", point="P1")
    totals = [found.total(channel) for channel in ("export_kwh", "inductive_kvarh", "capacitive_kvarh")]
    assert totals == [Decimal("69.0445"), Decimal("1412.96375"), Decimal("33.58725")]


def test_zsd_marks_the_second_pass_with_a_second(desk):
    drawn = desk.read(SAMPLES / "zsd-autumn.xls").by_start()
    assert drawn["2026-10-25T02:15:00+02:00"] == Decimal("78.193") / 4
    assert drawn["2026-10-25T02:15:00+01:00"] == Decimal("80.977") / 4


@pytest.mark.parametrize(("loss_percent", "warned"), [(4, True), (None, False)])
def test_losses_counted_twice_are_warned_of(desk, loss_percent, warned):
    terms = contract("24ZZS0000000042H", transformer_loss_percent=loss_percent)
    desk.read(SAMPLES / "zsd-autumn.xls", contracts=[terms])
    assert ("adds them again" in desk.said) == warned


def zsd(profile, unit):
    titles = ["EIC:;24ZZS0000000042H", f"Typ profilu:;{profile}", f"Jednotka:;{unit}"]
    return table(*titles, "Dátum;Čas od;Hodnota profilu;Status", "01.06.2026;00:00:00;8;Nameraná")


def test_zsd_profiles_merge_into_channels(desk):
    found = desk.read(zsd("Činný výkon", "kW"), zsd("Jalový výkon - odber", "kVAr"), zsd("Činná dodávka", "kWh"))
    assert [found.total(name) for name in ("import_kwh", "inductive_kvarh", "export_kwh")] == [2, 2, 8]


@pytest.mark.parametrize(("profile", "unit"), [("Jalový výkon", "kVAr"), ("Prebytok", "kW")])
def test_a_profile_that_names_no_channel_is_not_taken_for_import(desk, profile, unit):
    assert "--channel" in desk.refusal(zsd(profile, unit))
    assert desk.read(zsd(profile, unit), channel="capacitive").total("capacitive_kvarh") == 2


def test_options_that_agree_with_a_file_change_nothing(desk):
    told = desk.read(SAMPLES / "ssd-spring.csv", point="P1", stamp="end", unit="kW", decimal_mark="comma")
    assert told == desk.read(SAMPLES / "ssd-spring.csv", point="P1")


def mscons(kw, qualifier="136", prologue=""):
    def series(name, value):
        times = "".join(
            f"<DTM><DATUMQUALIFIER>{code}</DATUMQUALIFIER><DATUM>{stamp}</DATUM></DTM>"
            for code, stamp in (("158", "202610250245CEST"), ("159", "202610250200CET"))
        )
        return (
            f"<LIN><ITEM_NUMBER>{name}</ITEM_NUMBER><MEA><MEASURMENT_UNIT_QUALIFIER>KWT</MEASURMENT_UNIT_QUALIFIER></MEA>"
            f"<QTY><QUANTITY_QUALIFIER>{qualifier}</QUANTITY_QUALIFIER><QUANTITY>{value}</QUANTITY>{times}</QTY></LIN>"
        )

    lines = series("PS15", kw) + series("SHA15", 999) + series("PM15", 2)
    return f"{prologue}<MSCONS><NAD><LOC><PLACE_ID>24ZZS0000000042H</PLACE_ID>{lines}</LOC></NAD></MSCONS>"


def test_mscons_gives_import_and_export_but_not_sharing(desk):
    start = "2026-10-25T02:45:00+02:00"
    assert desk.read(mscons(10)) == [
        {"point": "24ZZS0000000042H", "start": start, "import_kwh": "2.5", "export_kwh": "0.5"}
    ]


def test_a_later_mscons_version_wins_in_any_order_and_any_packing(desk):
    first, second = desk.save(mscons(10), "a_D_V1.xml"), desk.save(gzip.compress(mscons(4).encode()), "a_D_V2.xml.gz")
    with zipfile.ZipFile(archive := desk.folder / "mail.zip", "w") as packed:
        packed.writestr("a_D_V10.xml", mscons(40))
        packed.writestr("a_D_V9.xml", mscons(36))
    assert desk.read(first, second).total() == desk.read(second, first).total() == 1
    assert desk.read(archive, second).total() == 10


def test_an_unknown_mscons_qualifier_is_not_taken_as_measured(desk):
    assert "--status" in desk.refusal(mscons(4, "99"))
    assert desk.read(mscons(4, "99"), statuses=["99=estimated"]).qualities == ["estimated"]


def test_xml_with_entities_is_refused(desk):
    assert "entities" in desk.refusal(mscons("&a;", prologue='<!DOCTYPE MSCONS [<!ENTITY a "4">]>'))


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs other people's files")
def test_real_files(desk):
    okte = desk.read(*sorted((SHARED / "exports/okte").glob("*.xml")))
    assert (okte.total(), okte.total("export_kwh")) == (Decimal("0.609"), Decimal("0.074"))
    steel = desk.read(SHARED / "data/Steel_industry_data.csv", point="S", stamp="end", time_zone="Asia/Seoul").values()
    assert (len(steel), sum(steel), 4 * max(steel)) == (35040, Decimal("959636.71"), Decimal("628.72"))


def test_mscons_may_not_give_two_values_for_one_time(desk):
    assert "gives another import value" in desk.refusal(mscons(4).replace("SHA15", "PS15"))

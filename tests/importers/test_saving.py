"""The same table saved in different ways, and files that must be refused."""

import gzip
import io
import zipfile

import pytest
import xlsxwriter

from gridbill.importers.files import sources, workbooks
from tests.importers.desk import table

ROWS = ["Píla Ľubeľa;14.5.2026 10:15;1,5", "Píla Ľubeľa;14.5.2026 10:30;2"]
HEADER = "Odberné miesto;Čas od;Činný odber (kWh)"
TEXT = table(HEADER, *ROWS)
EXPECTED = [
    {"point": "Píla Ľubeľa", "start": "2026-05-14T10:15:00+02:00", "import_kwh": "1.5"},
    {"point": "Píla Ľubeľa", "start": "2026-05-14T10:30:00+02:00", "import_kwh": "2"},
]
SAVED = {
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250")},
    "gzip": gzip.compress(TEXT.encode()),
    "tabs": TEXT.replace(";", "\t"),
    "commas": TEXT.replace(",", ".").replace(";", ","),
    "old Mac": TEXT.replace("\n", "\r"),
    "spaces": TEXT.replace(";", " ; "),
    "decomposed": TEXT.replace("í", "i\u0301", 1),
    "capitals, no accents": table("ODBERNE MIESTO;CAS_OD;CINNY ODBER [KWH];", *ROWS),
    "titles and totals": table("sep=;", "Report, May, 2026", ";;", HEADER, ROWS[0], "", ";;", ROWS[1], "Spolu;;3,5"),
    "unlabelled totals": TEXT + ";;3,5\n",
    "footer": TEXT + "Vytvorené dňa 1.6.2026\n",
    "units row": table("Odberné miesto;Čas od;Činný odber", ";;kWh", *ROWS),
    "two pasted together": table(HEADER, ROWS[0], HEADER, *ROWS),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_same_result(desk, way):
    assert desk.read(SAVED[way]) == EXPECTED


def test_another_code_page_is_not_guessed(desk):
    content = TEXT.encode("iso-8859-2")
    assert "--encoding" in desk.refusal(content)
    assert desk.read(content, encoding="iso-8859-2") == EXPECTED


def test_a_file_cut_short_is_warned_of(desk):
    assert desk.read(TEXT.removesuffix(";2\n")) == EXPECTED[:1]
    assert "cut short" in desk.said


def test_sheets(desk):
    header, first, second = (row.split(";") for row in (HEADER, *ROWS))
    assert desk.read(desk.workbook(Notes=[["Read me"]], Data=[[], header, first, second])) == EXPECTED
    halves = desk.workbook(One=[header, first], Two=[header, second])
    assert "'One', 'Two'; name each one to read with --sheet" in desk.refusal(halves)
    assert desk.read(halves, sheets=["one", "two"]) == EXPECTED
    assert "no sheet 'Three'" in desk.refusal(halves, sheets=["Three"])
    assert desk.read(desk.save(halves.read_bytes(), "misnamed.xls"), sheets=["One"]) == EXPECTED[:1]


def test_a_mapping_file_and_options_over_it(desk):
    content = table("Tid|Forbrug|Blind", "05/06/2026 10:15|2|1")
    assert "--column time=NAME --column import=NAME" in desk.refusal(content)
    mapping = desk.save(
        "point: 007\nstamp: end\ndate_order: dmy\ntime_zone: UTC\nmultiplier: 200/5\n"
        "columns: {time: Tid, import_kw: forbrug, inductive_kvarh: Blind}\n",
        "mapping.yaml",
    )
    assert desk.read(content, mapping=mapping, stamp="start") == [
        {"point": "007", "start": "2026-06-05T12:15:00+02:00", "import_kwh": "20", "inductive_kvarh": "40"}
    ]
    assert "stmap: no such option" in desk.refusal(content, mapping=desk.save("stmap: end", "typo.yaml"))


@pytest.mark.parametrize("header", ["", "a;b;c\n"])
def test_columns_by_number(desk, header):
    assert desk.read(header + table(*ROWS), columns=["point=1", "start=2", "import_kwh=3"]) == EXPECTED


@pytest.mark.parametrize(
    "option",
    [
        *({"unit": "kVA"}, {"time_zone": "Žilina"}, {"multiplier": "0"}, {"multiplier": "1/0"}, {"stamp": "middle"}),
        *({"encoding": "base64"}, {"columns": ["energia"]}, {"columns": ["cena=3"]}, {"point": ""}),
    ],
)
def test_bad_options(desk, option):
    assert next(iter(option)).rstrip("s") in desk.refusal(TEXT, **option)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (bytes(range(256)), "is not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-12], "damaged"),
        ("<html><table></table></html>", "not OKTE's MSCONS"),
        ("<MSCONS><LIN>", "not well-formed"),
        (table(HEADER, '"' + ROWS[0], ROWS[1]), "quote"),
        (table(HEADER, ";;9", *ROWS), "row 2, column 'Čas od': is empty"),
        (table(HEADER, "MAX-1;soon;9"), "row 2"),
        (table("Od;kWh", "14.5.2026 10:15;1"), "--point"),
    ],
)
def test_refusals_name_their_cause(desk, content, cause):
    assert cause in desk.refusal(content)


def test_paths_that_are_not_files(desk):
    refusal = desk.refusal(desk.folder / "absent.csv", desk.folder)
    assert "absent.csv: cannot be read: No such file" in refusal
    assert "Is a directory" in refusal


def test_sizes(desk, monkeypatch):
    monkeypatch.setattr(sources, "MAX_FILE_MIB", 1)
    monkeypatch.setattr(workbooks, "MAX_WORKBOOK_MIB", 1)
    large = b"0" * (2**20 + 1)
    assert "is larger than the limit of 1 MiB" in desk.refusal(large)
    assert "unpacks larger" in desk.refusal(gzip.compress(large))
    for name in ("readings.csv", "[Content_Types].xml"):
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, large)
        assert "unpacks larger" in desk.refusal(packed.getvalue())


def test_a_far_cell_does_not_exhaust_memory(desk):
    with xlsxwriter.Workbook(path := desk.folder / "far.xlsx", {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "od")
        sheet.write("XFD2000", 1)
    assert "spans more than" in desk.refusal(path)

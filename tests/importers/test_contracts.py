"""Contracts in tables and lists."""

import json
from datetime import date

import pytest
import xlsxwriter

from gridbill.messages import Contract
from tests.importers.desk import table

TERMS = {
    **{"point": "007", "from": "2026-05-01", "customer": "0012", "operator": "mark2", "rate": "C2-X3"},
    **{"breaker_a": 25, "phases": 1, "rk_type": 3, "vulnerable": True, "transformer_loss_percent": "2.5"},
    **{"name": "Píla Ľubeľa", "ico": "00151742", "nt_hours": ["22:00-06:00", "13:00-14:00"]},
}
SLOVAK = [
    "Odberné miesto;Platnosť od;Zákazník;Prevádzkovateľ;Sadzba;Istič;Typ RK;Zraniteľný;Straty transformátora (%);"
    "Názov;IČO;Hodiny NT",
    "007; 1. 5. 2026;0012;Mark2;c2-x3;1x25 A;štvrťročná;Áno;2,5 %;Píla Ľubeľa;151742;22:00 - 6:00, 13:00-14:00",
]
YAML = """
- {point: 007, from: 2026-05-01, customer: 0012, operator: mark2, rate: C2-X3, breaker_a: 1x25, rk_type: 3, to: null,
   vulnerable: yes, transformer_loss_percent: 2.5, name: Píla Ľubeľa, ico: 00151742,
   nt_hours: [22:00-06:00, 13:00-14:00]}
"""
BASE = "point,from,customer,operator,rate"
ROW = "P,2026-05-01,C,enstra,X2"


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (table(*SLOVAK).encode("cp1250"), "c.csv"),
        (table("Zmluvy 2026", "", SLOVAK[0].upper(), ";;", SLOVAK[1], "Spolu;;;;;25").encode("utf-16"), "c.csv"),
        (table(*SLOVAK).replace(";", "\t").encode("utf-8-sig"), "c.txt"),
        (YAML, "c.yaml"),
        (YAML.encode("cp1250"), "c.txt"),
        (json.dumps([TERMS]), "c.json"),
        (json.dumps({"contracts": [TERMS]}).encode("utf-16"), "c.yml"),
    ],
)
def test_the_same_contract(desk, content, name):
    assert desk.contracts(content, name) == [Contract(**TERMS)]
    assert "warning" not in desk.said


def test_a_workbook_with_typed_cells(desk):
    cells = ["007", date(2026, 5, 1), "0012", "mark2", "C2-X3", "1×25", 3, True, 2.5, "Píla Ľubeľa", 151742]
    book = desk.workbook(Návod=[["Vyplňte"]], Zmluvy=[SLOVAK[0].split(";"), [*cells, "22:00-06:00\n13:00-14:00"]])
    assert desk.contracts(book) == [Contract(**TERMS)]


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A"])
def test_a_formulas_error_is_not_an_empty_cell(desk, error):
    with xlsxwriter.Workbook(path := desk.folder / "c.xlsx") as book:
        book.add_worksheet().write("A1", "Notes")
        sheet = book.add_worksheet()
        sheet.write_row("B3", [*BASE.split(","), "RK"])
        sheet.write_row("B4", ROW.split(","))
        sheet.write_formula("G4", "=1/0", None, error)
    assert f"row 4, column 'RK': '{error}' is a formula's error" in desk.contracts_refusal(path)


def test_every_field_is_a_column(desk):
    names = [field.alias or name for name, field in Contract.model_fields.items()]
    cells = dict(zip(BASE.split(","), ROW.split(","), strict=True))
    assert desk.contracts(table(",".join(names), ",".join(cells.get(name, "") for name in names))) == [
        Contract(**cells)
    ]
    assert "warning" not in desk.said


def test_lists_in_a_cell(desk):
    waivers = "emergency 2026-06-01..2026-06-03 8:00-12:00, 14:00-15:00; ancillary_services 5.6.2026"
    row = f'{ROW},"a@example.com; b@example.com","RK overrun, data_gap",[],"{waivers}"'
    (found,) = desk.contracts(table(f"{BASE},E-mail,alert_kinds,alert_webhooks,waivers", row))
    assert (found.alert_emails, found.alert_webhooks) == (("a@example.com", "b@example.com"), ())
    assert found.alert_kinds == ("rk_overrun", "data_gap")
    assert [(each.kind, each.first_day.day, each.last_day.day, each.hours) for each in found.waivers] == [
        ("emergency", 1, 3, ("08:00-12:00", "14:00-15:00")),
        ("ancillary_services", 5, 5, ()),
    ]


def test_a_foreign_column_is_a_warning_and_a_near_miss_an_error(desk):
    assert len(desk.contracts(table(f"{BASE},Poznámka", f"{ROW},x"))) == 1
    assert "column 'Poznámka': is not a field" in desk.said
    assert "did you mean vulnerable?" in desk.contracts_refusal(table(f"{BASE},vulnerabel", f"{ROW},áno"))


def test_all_errors_at_once(desk):
    rows = [f"{ROW},možno,5 MW,", f"{ROW},,-1,", "P,,C,enstra,X2,,,", f"{ROW},,,22:10-06:00", f"{ROW},,1,,5"]
    lines = desk.contracts_refusal(table(f"{BASE},trial,MRK,nt_hours", *rows)).splitlines()
    assert sorted(line.split(".csv, ")[1].split(": ")[0] for line in lines[1:]) == [
        *("row 2, column 'MRK'", "row 2, column 'trial'", "row 3, column 'MRK'", "row 4, column 'from'"),
        *("row 5, column 'nt_hours'", "row 6"),
    ]


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (table("point,from", "P,2026-05-01"), None, "no column for customer, operator, rate"),
        (table(f"{BASE},MRK,MRK kW", f"{ROW},1,2"), None, "both give mrk_kw"),
        (table(f"{BASE},breaker,phases", f"{ROW},3x25,1"), None, "phases"),
        (table(BASE, ROW.replace("P,", "8.59182E+17,")), None, "rounded"),
        (table(BASE, ROW.replace("2026-05-01", "01/05/2026")), None, "--date-order"),
        ("- point: A\n  point: B\n", "c.yaml", "line 2 is not valid YAML: point is given twice"),
        ("- just words\n", "c.yaml", "list of rows"),
        (json.dumps([TERMS | {"mrk_kw": [1]}]), "c.json", "record 1, field 'mrk_kw'"),
    ],
)
def test_refusals_name_their_cause(desk, content, name, cause):
    assert cause in desk.contracts_refusal(content, name)


def test_an_option_settles_the_dates(desk):
    (found,) = desk.contracts(table(BASE, ROW.replace("2026-05-01", "01/05/2026")), date_order="dmy")
    assert found.first_day == date(2026, 5, 1)


def test_a_repeated_row_and_a_doubtful_eic_are_warned_of(desk):
    row = ROW.replace("P,", "24ZZS0000000042J,")
    assert len(desk.contracts(table(BASE, row, row))) == 2
    said = desk.said
    assert "row 3: replaces row 2" in said
    assert "check character" in said


@pytest.mark.parametrize(
    ("names", "cell"),
    [
        (["RK (MW)"], "0.65"),
        (["Rezervovaná kapacita [MW]"], "0.65"),
        (["RK v W"], "650000"),
        (["Dohodnutá RK (kW)"], "650"),
        (["Sjednaná rezervovaná kapacita"], "650"),
        (["RK", ",,,,,MW"], "0.65"),
        (["RK (MW)"], "650 kW"),
    ],
)
def test_rk_under_other_names_and_units(desk, names, cell):
    (found,) = desk.contracts(table(f"{BASE},{names[0]}", *names[1:], f"{ROW},{cell}"))
    assert found.rk_kw == 650


@pytest.mark.parametrize(
    "name", ["RK 2026", "RK (kVA)", "Kapacita", "Rezervovaný příkon", "Vereinbarte Leistung", "Demand", "Prevod MTP"]
)
def test_an_unknown_column_that_may_hold_a_capacity_stops_the_run(desk, name):
    content = table(f"{BASE},{name}", f"{ROW},650")
    assert f"--column ignore={name!r}" in desk.contracts_refusal(content)
    assert desk.contracts(content, columns=[f"rk_kw={name}"])[0].rk_kw == 650
    assert desk.contracts(content, columns=[f"ignore={name}"])[0].rk_kw is None


def test_a_unit_in_the_title_stops_the_run(desk):
    assert "speaks of a unit" in desk.contracts_refusal(table("Kapacity v MW", f"{BASE},RK", f"{ROW},0.65"))


@pytest.mark.parametrize("cell", ["n/a", "N/A", "NA"])
def test_not_available_is_not_none(desk, cell):
    assert "row 2, column 'rk_kw'" in desk.contracts_refusal(table(f"{BASE},rk_kw", f"{ROW},{cell}"))


def test_options_for_the_meter_files_leave_the_contracts_alone(desk):
    content = table(f"{BASE},Do,RK", "P,1.5.2026,C,enstra,X2,2.6.2026,2.5")
    (found,) = desk.contracts(content, columns=["ignore=Do"], date_order="mdy", decimal_mark="comma")
    assert (found.first_day, found.last_day, str(found.rk_kw)) == (date(2026, 5, 1), date(2026, 6, 2), "2.5")


NEWER = {"invoice_emails": ["a@example.com", "b@example.com"], "bill_from_samples": True}
NEWER |= {"levies": {"levy_njf": "70.5%", "levy_tps": "2.289", "levy_tss": 0}}


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("levy_njf;Levy TPS;levy_tss;levy_other", "70,5 %;2,289;0;"),
        ("levies", '"levy_njf=70,5%; levy_tps=2,289; levy_tss=0"'),
        ("Odvody", "{levy_njf: 70.5%, levy_tps: 2.289, levy_tss: none}"),
    ],
)
def test_invoice_addresses_samples_and_levies(desk, names, cells):
    header, row = BASE.replace(",", ";"), ROW.replace(",", ";")
    content = table(
        f"{header};E-mail pre faktúry;bill_from_samples;{names}", f"{row};a@example.com, b@example.com;áno;{cells}"
    )
    assert desk.contracts(content) == [Contract(**dict(zip(BASE.split(","), ROW.split(","), strict=True)), **NEWER)]


def test_json_lines_as_the_contracts_command_prints_them(desk):
    waivers = [{"kind": "emergency", "from": "2026-06-01", "to": "2026-06-02", "hours": ["08:00-12:00"]}]
    rows = [
        Contract(**TERMS, **NEWER),
        Contract(**TERMS | {"point": "B"}, rk_kw="4.125", waivers=waivers, alert_emails=[]),
    ]
    content = b"".join(row.to_json() + b"\n" for row in rows)
    assert desk.contracts(content, "c.jsonl", decimal_mark="comma") == rows
    assert desk.contracts(rows[0].to_json(), "c") == rows[:1]


@pytest.mark.parametrize(("name", "cell"), [("Rez. kap.", "650"), ("Objednané", "650 kW")])
def test_an_unknown_column_whose_name_or_cells_show_a_capacity(desk, name, cell):
    content = f"point;from;customer;operator;rate;mrk_kw;{name}\nP;1.5.2026;C;enstra;X2;700;{cell}\n"
    assert "--column rk_kw=" in desk.contracts_refusal(content)
    assert desk.contracts(content, columns=[f"rk_kw={name}"])[0].rk_kw == 650

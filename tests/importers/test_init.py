import json
import re
from pathlib import Path

from typer.testing import CliRunner

from gridbill.cli.main import app
from gridbill.settings.loading import load_settings
from tests.importers.desk import starts, table


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_from_an_export_to_a_bill(desk):
    assert run("init").stdout.split() == ["gridbill.yaml", "contracts.csv"]
    rows = [f"{start:%d.%m.%Y %H:%M};100" for start in starts("2026-11-01", 30 * 96)]
    export = desk.save(table("Čas od;Odber (kW)", *rows))
    for point in ("SAWMILL-1", "WORKSHOP-1"):
        result = run("bill", "--contracts", "contracts.csv", export, "--point", point, "--json")
        invoice = next(found for found in map(json.loads, result.stdout.splitlines()) if found["point"] == point)
        assert (invoice["usage"]["import_kwh"], invoice["usage"]["peak_kw"]) == ("72000", "100")


def test_the_starter_table_has_a_column_for_where_invoices_go(desk):
    run("init", "--books")
    header, *rows = (line.split(";") for line in Path("contracts.csv").read_text("utf-8-sig").splitlines())
    assert "invoice_emails" in header
    assert {len(row) for row in rows} == {len(header)}


def test_a_users_file_is_never_overwritten(desk):
    own = desk.save("mine", "contracts.csv")
    result = run("init")
    assert (own.read_text(), result.stdout.split()) == ("mine", ["gridbill.yaml"])
    assert "contracts.csv exists" in result.stderr


def test_the_starter_settings_change_nothing_until_uncommented(desk):
    defaults = load_settings()
    run("init")
    assert load_settings() == defaults
    path = Path("gridbill.yaml")
    path.write_text(re.sub(r"(?m)^#(?=\w|  )", "", path.read_text(encoding="utf-8")), encoding="utf-8")
    told = load_settings()
    assert told.issuer.name
    assert told.taxes.vat
    examples = {"books", "first_month", "mqtt", "issuer", "taxes", "tariffs_dir", "kafka_security", "web", "notify"}
    assert told.model_dump(exclude=examples) == defaults.model_dump(exclude=examples)

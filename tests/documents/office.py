"""A folder with settings, and `gridbill export` run in it."""

import csv
from pathlib import Path

import yaml
from typer.testing import CliRunner

from gridbill.cli.main import app
from tests.documents.samples import HOUSEHOLD, ISSUER, invoice

JUNE = {"from": "2026-06-01", "to": "2026-06-30"}
DOCUMENTS = (
    invoice(),
    invoice(id="june", number="GB01-000018", period=JUNE, issued_on="2026-07-03"),
    invoice(id="home", number="GB02-000017", point="FLAT-7", customer="C-007", buyer=HOUSEHOLD),
)


def open_office(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GRIDBILL_CONFIG", raising=False)
    Path("gridbill.yaml").write_text(yaml.safe_dump({"issuer": ISSUER.model_dump()}))


def json_lines(*documents):
    return b"".join(document.to_json() + b"\n" for document in documents)


def export(*arguments, piped=None):
    piped = json_lines(*DOCUMENTS) if piped is None else piped
    return CliRunner().invoke(app, ["export", *arguments], input=piped, catch_exceptions=False)


def exported_numbers(*arguments, piped=None):
    table = Path(export("--format", "csv", *arguments, piped=piped).stdout.strip())
    return [row["number"] for row in csv.DictReader(table.read_text("utf-8-sig").splitlines()) if row["code"] == "vat"]

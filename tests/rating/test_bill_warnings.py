"""`gridbill bill` says on stderr what the clerk must know of a bill, also when the bill goes to a program."""

import json

import pytest
from typer.testing import CliRunner

from gridbill.cli.main import app
from tests.rating.site import fields, shipped
from tests.support.loads import flat


@pytest.fixture
def stderr_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GRIDBILL_CONFIG", raising=False)
    monkeypatch.setenv("GRIDBILL_TARIFFS_DIR", str(tmp_path))

    def bill(*rows):
        (tmp_path / "contracts.json").write_text(json.dumps(rows))
        (tmp_path / "readings.json").write_text(json.dumps(flat(import_kwh="0.25", inductive_kvarh="0.2")))
        arguments = ["bill", "--contracts", "contracts.json", "readings.json", "--json"]
        result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert (result.exit_code, len(result.stdout.splitlines())) == (0, 1)
        return result.stderr

    return bill


def test_a_small_business_may_be_vulnerable(stderr_of):
    row = fields(operator="mark2", rate="C2-X3", breaker_a=25)
    assert "warning: P1 2026-06: This point draws at a pace of 8760 kWh" in stderr_of(row)
    assert "pace" not in stderr_of(row | {"vulnerable": True})


def test_a_later_row_of_the_file_may_raise_a_seasonal_rk(stderr_of):
    terms = {"operator": "enstra", "rate": "X2", "mrk_kw": 400, "seasonal": True}
    rows = [fields(**terms, rk_kw=200), fields("2027-01-01", **terms, rk_kw=20)]
    assert "at most 11 months" in stderr_of(*rows)
    assert "at most 11 months" not in stderr_of(*rows, fields("2027-12-01", **terms, rk_kw=200))


def test_a_copy_hides_a_shipped_decision(stderr_of, tmp_path):
    copy = shipped().sources["mark2-0331-2025-E.yaml"].replace("0.025907", "0.03")
    (tmp_path / "ours.yaml").write_text(copy, encoding="utf-8")
    assert "ours.yaml hides the shipped decision" in stderr_of(fields(operator="mark2", rate="C2-X3", breaker_a=25))

"""gridbill tariffs"""

import pytest
from typer.testing import CliRunner

from gridbill.cli.offline.tariffs import app
from gridbill.errors import UserError


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GRIDBILL_CONFIG", raising=False)
    monkeypatch.setenv("GRIDBILL_TARIFFS_DIR", str(tmp_path))


def run(*arguments):
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == 0
    return result.stdout


def line_with(text, start):
    return " ".join(next(line for line in text.splitlines() if line.startswith(start)).split())


def test_a_copy_of_a_shipped_file_is_checked_and_listed(tmp_path):
    text = run("show", "hbp", "--yaml").replace("operator: hbp", "operator: ours")
    (tmp_path / "ours.yaml").write_text(text, encoding="utf-8")
    assert "valid: ours 0160/2019/E" in run("check", ".")
    assert line_with(run(), "ours") == "ours 0160/2019/E 2019-01-01 2021-12-31 expired VN, C1, C2, C3, C4, D1, D2"


def test_show_gives_prices_with_clauses():
    text = run("show", "enstra", "X2", "--on", "2026-06-01")
    assert line_with(text, "losses") == "losses eur: 7.0244; per: MWh 2.1.1"
    assert line_with(text, "readings.above") == "readings.above_both_limits cumulative"
    assert "Rate C2" not in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["show", "nobody"], "the operators are enstra, hbp"),
        (["show", "hbp", "X2"], "has no rate X2"),
        (["show", "hbp", "--on", "2022-01-01"], "no decision of hbp is in force on 2022-01-01"),
        (["check", "absent.yaml"], "absent.yaml: cannot read"),
        (["check", "."], "holds no .yaml file"),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(UserError, match=message):
        run(*arguments)


def test_check_names_the_line(tmp_path):
    (tmp_path / "bad.yaml").write_text("format: 1\noperator: ours\nfrom: soon\n")
    with pytest.raises(UserError, match=r"bad\.yaml, line 3: from: "):
        run("check", "bad.yaml")


def test_check_lists_what_an_amendment_changes_in_a_decision_of_the_folder(tmp_path):
    text = run("show", "hbp", "--yaml").replace("operator: hbp", "operator: ours").replace("0160/2019/E", "1/2019/E")
    (tmp_path / "ours.yaml").write_text(text, encoding="utf-8")
    (tmp_path / "new.yaml").write_text("amends: 1/2019/E\nfrom: 2020-01-01\nrates: {D1: {fixed: {eur: 1.10}}}")
    assert run("check", "new.yaml").splitlines()[1:] == ["  rates.D1.fixed.eur: 1.07 -> 1.10"]
    assert "amending decisions" in run()

"""What may be wrong with the file. Each gets one clear line, and the file is left as it was."""

import resource
import signal
import sqlite3
import subprocess
from contextlib import closing

import pytest

from gridbill.books import file
from gridbill.books.schema import VERSION
from tests.support.cluster import GRIDBILL
from tests.support.installation import Installation
from tests.support.loads import contract, flat

ROW = [contract("NEW")]


@pytest.fixture
def gridbill(tmp_path):
    installation = Installation(tmp_path)
    installation.send_june("P1")
    installation("close", "2026-06")
    return installation


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def overwrite(path, start, content):
    with path.open("r+b") as books:
        books.seek(start)
        books.write(content)


def another_programs(path):
    path.unlink()
    sql(path, "CREATE TABLE customers (name)")


def with_a_changed_digit(path):
    """SQLite's own check finds nothing wrong with it."""
    path.write_bytes(path.read_bytes().replace(b'"rk_kw":"500"', b'"rk_kw":"900"'))


DAMAGE = {
    "a spreadsheet": (lambda path: path.write_text("point;from\n" * 500), "is not gridbill's books"),
    "another program's": (another_programs, "is not gridbill's books"),
    "newer": (lambda path: sql(path, f"PRAGMA user_version = {VERSION + 1}"), "newer gridbill"),
    "emptied": (lambda path: path.write_bytes(b""), "is empty"),
    "cut short": (lambda path: path.write_bytes(path.read_bytes()[:50_000]), "is damaged"),
    "overwritten": (lambda path: overwrite(path, 8192, b"\xff" * 40_000), "is damaged"),
    "a changed digit": (with_a_changed_digit, "is damaged"),
    "read-only": (lambda path: path.chmod(0o444), "is read-only"),
}


@pytest.mark.parametrize(("damage", "said"), DAMAGE.values(), ids=DAMAGE)
def test_it_is_refused_and_left_alone(gridbill, damage, said):
    damage(gridbill.books)
    before = gridbill.books.read_bytes()
    for refused in (gridbill.send(ROW, status=1), gridbill("close", "2026-06", status=1)):
        assert f"{gridbill.books}: " in (line := refused.stderr.splitlines()[-1])
        assert said in line
    assert gridbill.books.read_bytes() == before
    assert [each.name for each in gridbill.folder.glob("books.sqlite*")] == ["books.sqlite"]


def test_read_only_books_can_be_read_and_backed_up(gridbill):
    gridbill.books.chmod(0o444)
    assert len(gridbill.documents()) == 1
    assert "1 point, 1 document" in gridbill("backup", gridbill.folder / "copy").stdout


def test_a_lock_that_is_never_given_up(gridbill, monkeypatch):
    monkeypatch.setattr(file, "LOCK_PATIENCE_S", 0.2)
    with closing(sqlite3.connect(gridbill.books, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert "is locked by another program" in gridbill.send(ROW, status=1).stderr
    assert "1 new" in gridbill.send(ROW).stdout


def test_a_full_disk(gridbill):
    def no_file_may_grow():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (gridbill.books.stat().st_size,) * 2)

    year, before = flat("2025-07-01", "2026-06-01", "NEW"), sql(gridbill.books, "SELECT * FROM state")
    command = [*GRIDBILL, "send", *gridbill.files(ROW, year)]
    done = subprocess.run(
        command, env=gridbill.environment(), preexec_fn=no_file_may_grow, capture_output=True, text=True
    )
    assert (done.returncode, "Traceback" in done.stderr, "full" in done.stderr.splitlines()[-1]) == (1, False, True)
    assert sql(gridbill.books, "SELECT * FROM state") == before
    assert f"{len(year):,} new" in gridbill.send(ROW, year).stdout


def test_a_missing_folder_is_not_made(tmp_path):
    said = Installation(tmp_path)("status", status=1, books=tmp_path / "unplugged" / "books.sqlite")
    assert "its folder does not exist" in said.stderr


def test_on_a_share_it_keeps_a_rollback_journal(gridbill, monkeypatch):
    assert sql(gridbill.books, "PRAGMA journal_mode") == [("wal",)]
    monkeypatch.setattr(file, "is_on_share", lambda folder: True)
    gridbill.send(ROW)
    assert sql(gridbill.books, "PRAGMA journal_mode") == [("delete",)]


def test_an_accountant_can_read_the_documents_with_sql(gridbill):
    assert sql(gridbill.books, "SELECT number, point, total_cents FROM documents") == [("GB01-000001", "P1", 719613)]
    assert sql(gridbill.books, "SELECT sum(amount_cents), count(*) FROM document_lines") == [(719613, 3)]


def test_a_backup_replaces_only_a_smaller_one(gridbill, tmp_path):
    path, fresh = tmp_path / "copy", Installation(tmp_path / "fresh")
    assert "is not a gridbill backup" in gridbill("backup", gridbill.books, status=1).stderr
    gridbill("backup", path)
    gridbill("backup", path)
    assert "nothing to back up" in fresh("backup", path, status=1).stderr
    fresh.send(ROW)
    assert "holds more" in fresh("backup", path, status=1).stderr
    path.with_name("newer").write_bytes(path.read_bytes().replace(b"backup 1", b"backup 2", 1))
    assert "left as it is" in gridbill("backup", path.with_name("newer"), status=1).stderr
    assert "is not empty" in fresh("restore", path, status=1).stderr

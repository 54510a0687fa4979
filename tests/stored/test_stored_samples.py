"""Books and backups of every released format must open whole. Never write a sample again.

For a new format, add samples beside these with `python -m tests.stored.test_stored_samples BOOKS.gz BACKUP`.
"""

import gzip
import sys
import tempfile
from pathlib import Path

import pytest

from tests.billing.month_end import ISSUER, JUNE, issued, status, vat
from tests.support.audit import owed
from tests.support.books import BooksWorld
from tests.support.loads import contract, flat, reading
from tests.support.simulator import rulebook

HERE = Path(__file__).parent
RULES = {"taxes": vat(), "issuer": ISSUER, "approval": "manual"}


def write_samples(books, backup):
    """An adjusted invoice, a cancelled one with its draft, a held month and waiting readings."""
    with tempfile.TemporaryDirectory() as name:
        world = BooksWorld(Path(name), "2026-07-20T12:00:00+02:00", rulebook(**RULES))
        world.send("contracts", [contract(point, to="2026-06-30") for point in ("ADJUSTED", "CANCELLED", "HELD")])
        world.send("readings", [*flat(point="ADJUSTED"), *flat(point="CANCELLED"), *flat("2026-06-30", point="EARLY")])
        world.send("readings", flat(end="2026-06-11", point="HELD"))
        world.command("adjust", "2026-06", point="ADJUSTED", amount=-10, reason="Goodwill", given_by="clerk")
        world.command("approve", "2026-06")
        world.command("cancel", number="GB01-000002", reason="Wrong name")
        backup.write_bytes(world.backup().read_bytes())
        world.home.file.connection.close()
        books.write_bytes(gzip.compress(world.path.read_bytes(), mtime=0))


@pytest.mark.parametrize("sample", [*HERE.glob("books-*.gz"), *HERE.glob("*.backup")], ids=lambda path: path.name)
def test_billing_goes_on_from(sample, tmp_path):
    world = BooksWorld(tmp_path, "2026-08-10T12:00:00+02:00", rulebook(**RULES))
    if sample.suffix == ".backup":
        world.restore(sample)
    else:
        world.path = tmp_path / "sample.sqlite"
        world.path.write_bytes(gzip.decompress(sample.read_bytes()))
        world.restart()
    found = status(world)
    assert {point: each["stage"] for point, each in found.items()} == {
        **{"ADJUSTED": "issued", "CANCELLED": "draft", "HELD": "held", "EARLY": "waiting"}
    }
    assert found["ADJUSTED"]["actions"][0]["by"] == "clerk"

    world.send("readings", [*flat("2026-06-11", point="HELD"), reading("2026-06-10T10:15", "ADJUSTED", import_kwh=81)])
    world.command("approve", "2026-06")
    assert [each["number"] for each in issued(world)[:3]] == ["GB01-000001", "GB01-000002", "GB01-000003"]
    assert owed(issued(world))[0] == {
        # 230.401 MWh at 9.53 € and 7.0244 €
        "ADJUSTED A 2026-06": JUNE | {"distribution": "2195.72", "losses": "1618.43", "adjustment": "-10.00"},
        "CANCELLED A 2026-06": JUNE,
        "HELD A 2026-06": JUNE,
    }


if __name__ == "__main__":
    write_samples(*map(Path, sys.argv[1:]))

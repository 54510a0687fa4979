"""A backup of the books, restored into new ones. tests/home moves one between the homes."""

import json

import pytest

from gridbill.backup.file import BackupFile
from gridbill.errors import UserError
from tests.billing.month_end import JUNE, drafts, issued, status, vat, with_june
from tests.support.audit import owed
from tests.support.books import BooksWorld
from tests.support.loads import contract, flat, lines_of, reading, said
from tests.support.simulator import rulebook

OVERRUN = reading("2026-06-10T10:15", import_kwh=150)
JULY_1 = contract(start="2026-07-01", to="2026-07-01"), flat("2026-07-01", "2026-07-02")


@pytest.fixture
def world(tmp_path):
    return with_june(BooksWorld(tmp_path, rules=rulebook(taxes=vat())))


def send_july(world):
    world.send("contracts", [JULY_1[0]])
    world.send("readings", JULY_1[1])
    world.wait(6, step_s=1)


def test_documents_come_back_and_their_month_is_corrected_by_its_own_rules(world):
    before = world.topics["invoices"]
    world.rules = rulebook(taxes=vat(19))
    first_number = world.restore(world.backup()).first_number
    assert world.topics["invoices"] == before

    world.send("readings", [OVERRUN])
    world.wait(60, step_s=5)
    assert (len(issued(world)), len(drafts(world))) == (1, 1)
    world.command("current")
    world.wait(6, step_s=1)
    invoice, correction = issued(world)
    assert (correction["corrects"], correction["vat_shares"][0]["percent"]) == (invoice["id"], "23")
    assert correction["number"] == first_number != "GB01-000002"
    assert correction["variable_symbol"][:4] != invoice["variable_symbol"][:4]


def test_nothing_is_alerted_again(world):
    world.send("readings", [OVERRUN])
    assert said(world.read("alerts"), "rk_overrun") == [("raised", "3382.00")]
    world.restore(world.backup())
    world.send("readings", [OVERRUN, OVERRUN | {"start": "2026-06-11T10:15:00+02:00"}])
    world.command("approve", "2026-06")
    assert (world.read("alerts"), lines_of(issued(world)[1])["rk_overrun"]) == ([], "3382.00")


def test_drafts_adjustments_and_the_record_are_kept(world):
    world.command("adjust", "2026-06", point="P1", amount=5, reason="Fee", given_by="clerk")
    world.command("cancel", number="GB01-000001", reason="Wrong name")
    before = status(world)["P1"]
    world.restore(world.backup())
    assert status(world)["P1"]["actions"] == before["actions"]
    world.command("current")
    world.wait(60, step_s=5)
    assert [lines_of(each["document"]) for each in drafts(world)] == [JUNE | {"adjustment": "5.00"}]


def test_later_documents_are_not_billed_twice(world):
    backup = world.backup()
    send_july(world)
    world.send("readings", [OVERRUN])
    world.command("adjust", "2026-06", point="P1", amount=-5, reason="Goodwill")
    later = world.topics["invoices"]
    assert world.restore(backup, later).later_documents == 2

    world.send("readings", [OVERRUN])
    send_july(world)
    world.command("current")
    world.wait(3600)
    assert world.topics["invoices"] == later
    world.send("readings", [OVERRUN | {"import_kwh": 80}])
    world.command("approve", "2026-06")
    assert owed(issued(world))[0]["P1 A 2026-06"] == JUNE | {"adjustment": "-5.00"}


def test_a_later_invoice_is_not_credited_for_want_of_its_row(world):
    backup = world.backup()
    send_july(world)
    world.restore(backup, world.topics["invoices"])
    world.command("current")
    world.send("readings", JULY_1[1])
    world.command("approve", "2026-07")
    assert (len(issued(world)), status(world, "2026-07")["P1"]["held_reason"]) == (2, "contract")
    send_july(world)
    assert (len(issued(world)), status(world, "2026-07")["P1"]["stage"]) == (2, "issued")


def test_a_later_cancellation_still_owes_its_reissue(world):
    backup = world.backup()
    world.command("cancel", number="GB01-000001", reason="Wrong name")
    world.restore(backup, world.topics["invoices"])
    world.command("approve", "2026-06")
    invoice, _, reissue = issued(world)
    assert (reissue["replaces"], lines_of(reissue)) == (invoice["id"], JUNE)


def test_without_them_a_month_waits_and_then_gets_an_id_of_its_own(world):
    backup = world.backup()
    send_july(world)
    lost = issued(world)[1]
    world.restore(backup)
    send_july(world)
    assert len(issued(world)) == 1
    world.command("approve", "2026-07")
    assert {issued(world)[1][name] for name in ("id", "number")}.isdisjoint({lost["id"], lost["number"]})


def test_later_documents_with_one_missing_stop_it_before_anything_is_written(world):
    backup = world.backup()
    for amount in (1, 2):
        world.command("adjust", "2026-06", point="P1", amount=amount, reason="Fee")
    with pytest.raises(UserError, match="GB01-000003 is revision 3"):
        world.restore(backup, world.topics["invoices"][2:])
    assert (issued(world), status(world)) == ([], {})


def test_another_installations_documents_are_refused(world):
    foreign = json.loads(world.topics["invoices"][0]) | {"id": "another"}
    with pytest.raises(UserError, match="GB01-000001 contradicts the backup"):
        world.restore(world.backup(), [json.dumps(foreign).encode()])


def test_a_month_that_can_no_longer_be_corrected_keeps_its_readings_and_documents(world):
    world.wait(500 * 86400, step_s=500 * 86400)
    world.wait(2000)
    world.restore(world.backup())
    world.send("readings", [OVERRUN])
    assert [each["reason"] for each in world.read("rejects")] == ["month_dropped"]
    assert [each["number"] for each in status(world)["P1"]["documents"]] == ["GB01-000001"]
    (stored,) = world.ask("readings", months=["2026-06"])
    assert stored.count((80_000_000).to_bytes(4)) == 2880


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda content: content[:-1], "checksum"),
        (lambda content: content[:20], "checksum"),
        (lambda content: content[:99] + bytes([content[99] ^ 1]) + content[100:], "checksum"),
        (lambda content: content + b"\n", "checksum"),
        (lambda content: content.replace(b"backup 1", b"backup 9", 1), "newer gridbill"),
        (lambda content: b"", "not a gridbill backup"),
    ],
)
def test_a_damaged_backup_is_refused(world, damage, said):
    path = world.backup()
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(UserError, match=said):
        BackupFile(path)

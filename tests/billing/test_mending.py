"""Cancellations, adjustments and withdrawn rows."""

from decimal import Decimal

import msgspec
import pytest

from tests.billing.month_end import ISSUER, JUNE, drafts, issued, refusals, status, vat, with_june
from tests.support.audit import owed
from tests.support.loads import contract, flat, lines_of, reading
from tests.support.simulator import rulebook

OVERRUN = reading("2026-06-10T10:15", import_kwh=150)


@pytest.fixture
def world(new_world):
    """June is invoiced, with automatic approval."""
    return with_june(new_world(rules=rulebook(taxes=vat())), name="Wrong name")


def test_a_cancellation_takes_back_the_invoice_and_its_corrections(world):
    world.send("readings", [OVERRUN])
    world.wait(6, step_s=1)
    invoice, correction = issued(world)
    world.command("cancel", number=correction["number"], reason="Zlé IČO", given_by="clerk")
    credit = issued(world)[2]
    assert (credit["kind"], credit["cancels"], credit["reason"]) == ("correction", True, "Zlé IČO")
    assert (credit["corrects"], credit["corrects_issued_on"]) == (invoice["id"], invoice["issued_on"])
    assert owed(issued(world)) == ({}, 0)
    assert sum(Decimal(each["vat"]) for each in issued(world)) == 0
    assert status(world)["P1"]["actions"][0]["by"] == "clerk"


def test_the_reissue_waits_for_approval_and_has_todays_buyer_and_taxes(world):
    (invoice,) = issued(world)
    world.adopt(rulebook(taxes=vat(19), issuer=ISSUER))
    world.send("contracts", [contract(to="2026-06-30", name="Right name")])
    world.command("cancel", number=invoice["number"], reason="Wrong name")
    world.command("close", "2026-06")
    world.wait(86400)
    credit = issued(world)[-1]
    assert (credit["buyer"]["name"], credit["vat"], len(drafts(world))) == ("Wrong name", "-1655.11", 1)

    world.command("approve", "2026-06")
    reissue = issued(world)[2]
    assert (reissue["kind"], reissue["replaces"], lines_of(reissue)) == ("invoice", invoice["id"], JUNE)
    assert (reissue["buyer"]["name"], reissue["vat"]) == ("Right name", "1367.26")

    world.adopt(rulebook(taxes=vat(5), issuer=ISSUER))
    world.send("readings", [OVERRUN])
    world.wait(6, step_s=1)
    correction = issued(world)[3]
    assert (correction["corrects"], correction["vat_shares"][0]["percent"]) == (reissue["id"], "19")


def test_a_billing_is_cancelled_once(world):
    number = issued(world)[0]["number"]
    world.command("cancel", number=number, reason="first")
    assert "cancelled already" in refusals(world.command("cancel", number=number, reason="again"))[0]
    world.command("approve", "2026-06")
    reissue = issued(world)[2]
    for taken_back in (number, issued(world)[1]["number"]):
        assert reissue["number"] in refusals(world.command("cancel", number=taken_back, reason="again"))[0]
    assert len(issued(world)) == 3


def test_cancelling_one_tenant_leaves_the_other_alone(new_world):
    world = new_world(rules=rulebook(taxes=vat()))
    world.send("contracts", [contract(), contract(start="2026-06-16", to="2026-06-30", customer="B")])
    world.send("readings", flat())
    world.wait(2)
    world.adopt(rulebook(taxes=vat(19)))
    world.command("cancel", number=issued(world)[1]["number"], reason="Wrong")
    world.command("approve", "2026-06")
    found = [(each["customer"], each["vat_shares"][0]["percent"]) for each in issued(world)]
    assert found == [("A", "23"), ("B", "23"), ("B", "23"), ("B", "19")]


def test_an_adjustment_outlives_corrections_rebills_and_cancellations(world):
    world.command("adjust", "2026-06", point="P1", amount="-100.50", reason="Goodwill")
    credit = issued(world)[1]
    # 23 % of 7,095.63 is 1,631.99, and 1,655.11 was billed.
    assert (lines_of(credit), credit["vat"], credit["reason"]) == ({"adjustment": "-100.50"}, "-23.12", "Goodwill")
    world.send("readings", [OVERRUN])
    world.command("rebill", "2026-06")
    assert "adjustment" not in lines_of(issued(world)[2])
    world.command("cancel", number=credit["number"], reason="Wrong name")
    world.command("approve", "2026-06")
    assert (
        lines_of(issued(world)[-1])["adjustment"] == owed(issued(world))[0]["P1 A 2026-06"]["adjustment"] == "-100.50"
    )


def test_an_adjustment_of_an_open_month_is_on_its_invoice_once(new_world):
    world = new_world()
    world.send("contracts", [contract(to="2026-06-30")])
    for _ in range(2):
        world.command("adjust", "2026-06", point="P1", amount=12, reason="Seal", id="one-click")
    world.send("readings", flat())
    world.wait(2)
    assert [lines_of(each) for each in issued(world)] == [JUNE | {"adjustment": "12.00"}]


def test_an_adjustment_needs_one_customer(world):
    world.send("contracts", [contract(start="2026-06-16", to="2026-06-30", customer="B")])
    adjust = {"point": "P1", "amount": 1, "reason": "Fee"}
    assert "name the customer: A, B" in refusals(world.command("adjust", "2026-06", **adjust))[0]
    assert "C has no contract" in refusals(world.command("adjust", "2026-06", customer="C", **adjust))[0]
    assert "no contract covers it" in refusals(world.command("adjust", "2026-08", **adjust))[0]
    world.command("adjust", "2026-06", customer="B", **adjust)
    assert {key: each.get("adjustment") for key, each in owed(issued(world))[0].items()} == {
        "P1 A 2026-06": None,
        "P1 B 2026-06": "1.00",
    }


def test_withdrawing_a_mistyped_row_gives_the_days_back(world):
    world.send("contracts", [contract(start="2026-06-16", to="2026-06-30", customer="TYPO")])
    world.wait(6, step_s=1)
    assert set(owed(issued(world))[0]) == {"P1 A 2026-06", "P1 TYPO 2026-06"}
    world.command("withdraw", point="P1", first_day="2026-06-16")
    assert owed(issued(world))[0] == {"P1 A 2026-06": JUNE}
    assert "its rows begin on: 2026-06-01" in refusals(world.command("withdraw", point="P1", first_day="2026-06-16"))[0]


def test_the_readings_of_a_withdrawn_row_wait_for_another(world):
    world.command("withdraw", point="P1", first_day="2026-06-01")
    assert (owed(issued(world)), status(world)["P1"]["waiting_readings"]) == (({}, 0), 2880)
    world.send("contracts", [contract(to="2026-06-30", customer="B")])
    world.wait(6, step_s=1)
    assert owed(issued(world))[0] == {"P1 B 2026-06": JUNE}


def test_only_the_company_that_got_the_invoice_is_credited(new_world):
    world = with_june(new_world(), ico="00000001")
    world.send("contracts", [contract(to="2026-06-30", ico="00000019")])
    world.command("adjust", "2026-06", point="P1", amount=5, reason="Fee")
    world.command("cancel", number=issued(world)[0]["number"], reason="Wrong company")
    world.command("approve", "2026-06")
    assert [each["buyer"]["ico"] for each in issued(world)] == ["00000001"] * 3 + ["00000019"]


def test_an_adjustment_that_loses_its_bill_is_told_until_it_is_taken_back(world):
    def warnings():
        return [said for body in world.ask("months") for said in msgspec.msgpack.decode(body)["warnings"]]

    world.command("adjust", "2026-06", point="P1", amount=-50, reason="Goodwill")
    assert warnings() == []
    world.send("contracts", [contract(to="2026-06-30", customer="RIGHT")])
    (warning,) = warnings()
    assert "A's adjustment of -50.00 € in 2026-06 is on no bill" in warning
    assert warning in [each["message"] for each in world.read("notices")]
    world.command("adjust", "2026-06", point="P1", customer="A", amount=50, reason="Moved")
    world.command("adjust", "2026-06", point="P1", amount=-50, reason="Goodwill")
    assert (warnings(), owed(issued(world))[0]) == ([], {"P1 RIGHT 2026-06": JUNE | {"adjustment": "-50.00"}})


def test_the_same_adjustment_again_is_added_with_a_warning(world):
    first, again = (world.command("adjust", "2026-06", point="P1", amount=5, reason="Fee") for _ in range(2))
    assert [any(each["kind"] == "command_warning" for each in answers) for answers in (first, again)] == [False, True]
    assert owed(issued(world))[0]["P1 A 2026-06"]["adjustment"] == "10.00"

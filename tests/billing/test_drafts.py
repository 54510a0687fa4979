"""With manual approval, nothing is issued unseen."""

import msgspec
import pytest

from tests.billing.month_end import ISSUER, JUNE, drafts, issued, refusals, status, vat, with_june
from tests.support.loads import contract, flat, lines_of, reading, said
from tests.support.simulator import rulebook

OVERRUN = reading("2026-06-10T10:15", import_kwh=150)


@pytest.fixture
def world(new_world):
    return with_june(new_world(rules=rulebook(taxes=vat(), issuer=ISSUER, approval="manual")))


def test_a_draft_has_no_number_and_is_on_no_topic(world):
    world.command("close", "2026-06")
    world.wait(86400)
    (draft,) = drafts(world)
    assert (draft["document"]["number"], lines_of(draft["document"])) == ("", JUNE)
    assert issued(world) == []


def test_approval_numbers_and_dates_it_on_that_day(world):
    world.wait(2 * 86400, step_s=86400)
    world.command("approve", "2026-06", given_by="clerk")
    world.command("approve", "2026-06")
    (invoice,) = issued(world)
    assert (lines_of(invoice), invoice["issued_on"], invoice["due_on"]) == (JUNE, "2026-12-23", "2027-01-06")
    assert (invoice["issuer"]["name"], invoice["variable_symbol"][4:]) == (ISSUER.name, "000001")
    assert drafts(world) == []
    assert [(each["by"], each["kind"]) for each in status(world)["P1"]["actions"]] == [("clerk", "approved")]


def test_a_draft_follows_later_data_and_rules(world):
    world.send("readings", [OVERRUN])
    world.send("contracts", [contract(to="2026-06-30", name="New name")])
    world.adopt(rulebook(taxes=vat(19), issuer=ISSUER, approval="manual"))
    world.command("approve", "2026-06")
    (invoice,) = issued(world)
    assert (lines_of(invoice)["rk_overrun"], invoice["buyer"]["name"]) == ("3382.00", "New name")
    assert invoice["vat_shares"][0]["percent"] == "19"


def test_a_correction_is_a_draft_too_and_goes_when_its_cause_does(world):
    world.command("approve", "2026-06")
    world.send("readings", [OVERRUN])
    world.wait(10, step_s=1)
    (draft,) = drafts(world)
    assert (draft["document"]["kind"], draft["concerns"][:2]) == ("correction", ["correction", "penalty"])
    assert "metered data" in draft["document"]["reason"]
    world.send("readings", [OVERRUN | {"import_kwh": 80}])
    world.command("approve", "2026-06")
    assert (drafts(world), len(issued(world))) == ([], 1)


def test_only_what_was_seen_is_approved(world):
    (seen,) = drafts(world)
    world.send("readings", [OVERRUN])
    answers = world.command("approve", "2026-06", seen={"P1": seen["fingerprint"]})
    assert (issued(world), refusals(answers)) == ([], ["P1 2026-06: the draft has changed since it was shown"])
    (shown_again,) = drafts(world)
    world.wait(86400, step_s=86400)
    world.command("approve", "2026-06", seen={"P1": shown_again["fingerprint"]})
    assert [each["total"] for each in issued(world)] == [shown_again["document"]["total"]]


def test_drafts_say_why_they_deserve_a_look(new_world):
    world, months = new_world(rules=rulebook(approval="manual")), {"start": "2026-05-01", "to": "2026-06-30"}
    june = {
        "plain": flat(point="plain"),
        "penalty": [*flat(point="penalty"), reading("2026-06-10T10:15", "penalty", import_kwh=126)],
        "estimates": [each for each in flat(point="estimates") if "06-10T10" not in each["start"]],
        "no_energy": flat(point="no_energy", import_kwh=0),
        "unusual_total": flat(point="unusual_total", import_kwh=10),
        "new_contract": flat(point="new_contract"),
    }
    world.send("contracts", [*(contract(name, **months) for name in june), contract("new_contract", to="2026-06-30")])
    for name, readings in june.items():
        world.send("readings", [*flat("2026-05-01", "2026-06-01", name), *readings])
    world.command("approve", "2026-05")
    assert {each["document"]["point"]: each["concerns"] for each in drafts(world, months=["2026-06"])} == {
        name: {"plain": [], "no_energy": ["no_energy", "unusual_total"]}.get(name, [name]) for name in june
    }


def test_a_held_month_is_not_approved(new_world):
    world = new_world(rules=rulebook(approval="manual"))
    world.send("contracts", [contract(to="2026-06-30")])
    world.send("readings", flat(end="2026-06-20"))
    answers = world.command("approve", "2026-06")
    assert (issued(world), sum(each["result"]["held"] for each in answers if each["result"])) == ([], 1)
    assert (status(world)["P1"]["stage"], status(world)["P1"]["missing_quarter_hours"]) == ("held", 11 * 96)


def test_approval_does_not_close_a_month_that_is_running(new_world):
    world = new_world("2026-06-30T12:00:00+02:00", rules=rulebook(approval="manual"))
    world.send("contracts", [contract()])
    world.send("readings", flat(end="2026-06-30T12:00"))
    world.command("approve", "2026-06")
    assert (issued(world), drafts(world)) == ([], [])


@pytest.mark.parametrize(
    "taxes",
    [
        vat().model_copy(update={"vat": ()}),
        vat(levies=[{"code": "levy_njf", "name": "NJF", "from": "2025-01-01", "to": "2025-12-31", "eur_per_mwh": 3}]),
    ],
    ids=["no VAT rate", "a lapsed levy"],
)
def test_forgotten_taxes_hold_the_month_until_they_are_set(new_world, taxes):
    world = with_june(new_world(rules=rulebook(taxes=taxes, issuer=ISSUER)))
    world.command("close", "2026-06", force=True)
    assert (issued(world), status(world)["P1"]["held_reason"]) == ([], "taxes")
    world.adopt(rulebook(taxes=vat(), issuer=ISSUER))
    world.wait(3, step_s=1)
    assert [each["vat"] for each in issued(world)] == ["1655.11"]


def test_a_draft_is_warned_of_five_days_before_its_last_day(new_world):
    world = new_world("2027-01-05T12:00:00+01:00", rules=rulebook(approval="manual"))
    world.send("contracts", [contract(start="2026-12-31", to="2026-12-31")])
    world.send("readings", flat("2026-12-31", "2027-01-01"))

    def warnings_after(days):
        world.wait(days * 86400, step_s=86400)
        return [each["message"] for each in world.read("notices") if each["kind"] == "deadline_near"]

    assert warnings_after(4) == []
    assert warnings_after(1) == warnings_after(9) == ["P1 2026-12: not approved, and must be invoiced by 2027-01-15"]


def test_months_before_first_month_are_neither_invoiced_nor_alerted(new_world):
    world = new_world(rules=rulebook(first_month="2026-07"))
    world.send("contracts", [contract(to="2026-07-01")])
    world.send("readings", [*flat(end="2026-07-02"), OVERRUN])
    world.command("close", "2026-06", force=True)
    world.wait(5, step_s=1)
    assert [each["period"]["from"] for each in issued(world)] == ["2026-07-01"]
    assert (said(world.read("alerts"), "rk_overrun"), status(world)["P1"]["stage"]) == ([], "history")

    world.adopt(rulebook(first_month="2026-06"))
    world.wait(6, step_s=1)
    assert lines_of(issued(world)[1])["rk_overrun"] == "3382.00"


def test_a_yearly_bill_begins_with_first_month_and_keeps_that_start(new_world):
    world = new_world(rules=rulebook(first_month="2026-07"))
    yearly = {"rate": "C2", "metering": "C", "mrk_kw": None, "rk_kw": None, "breaker_a": 63}
    world.send("contracts", [contract(start="2026-06-30", to="2026-08-01", **yearly)])
    world.send("readings", flat("2026-06-30", "2026-08-02", import_kwh=1))
    world.command("close", "2026-08")
    world.adopt(rulebook(first_month="2026-08"))
    world.command("rebill", "2026-08")
    (invoice,) = issued(world)
    assert (invoice["period"]["from"], invoice["usage"]["import_kwh"]) == ("2026-07-01", str(32 * 96))
    world.adopt(rulebook(first_month="2026-07"))
    assert [msgspec.msgpack.decode(body)["billed_in"] for body in world.ask("readings", months=["2026-07"])] == [
        "2026-08"
    ]

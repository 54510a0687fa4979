"""The same commands do and say the same on the books and on Kafka."""

import json

import yaml

from tests.billing.month_end import JUNE
from tests.billing.test_type_c import A_THEN_B, SAID, codes, states
from tests.support.audit import owed
from tests.support.loads import contract, flat, lines_of, reading


def test_a_month_from_its_file_to_a_correction(gridbill):
    assert "Readings: 2,880 new, 0 unchanged, 0 changed." in gridbill.send_june("MILL").stdout
    assert "0 documents issued, 1 draft, 0 held" in gridbill("close", "2026-06", "--point", "MILL").stdout
    (draft,) = gridbill("drafts", "--point", "MILL", "--json").objects
    assert (draft["number"], lines_of(draft), gridbill.documents("MILL")) == ("", JUNE, [])
    gridbill("approve", "2026-06", "--point", "MILL")

    said = gridbill.send([], [reading("2026-06-10T10:15", "MILL", import_kwh=150)]).stdout
    assert "0 new, 0 unchanged, 1 changed" in said
    assert "closed month 2026-06: MILL (1 reading, +70 kWh)" in said
    gridbill("approve", "2026-06", "--point", "MILL")
    invoice, correction = gridbill.documents("MILL")
    assert (correction["corrects"], lines_of(correction)["rk_overrun"]) == (invoice["id"], "3382.00")
    alerts = gridbill("tail", "alerts", "--to-end").objects
    assert [each["cost_eur"] for each in alerts if each["point"] == "MILL"] == ["3382.00"]

    # The old export again: it undoes the revision, and says so.
    assert "2,879 unchanged, 1 changed" in (said := gridbill.send_june("MILL").stdout)
    assert "MILL (1 reading, -70 kWh)" in said


def test_mistakes_are_taken_back(gridbill):
    rows = [contract("SHOP", name="Žltý: obchod"), contract("SHOP", "2026-06-16", to="2026-06-30", customer="TYPO")]
    gridbill.send(rows, flat(point="SHOP"))
    gridbill("approve", "2026-06", "--point", "SHOP", "--by", "first")
    gridbill("withdraw", "SHOP", "2026-06-16", "--by", "second")
    gridbill("adjust", "SHOP", "2026-06", "--amount", "-10,50", "--reason", "Výpadok", "--by", "third")
    gridbill("cancel", gridbill.documents("SHOP")[0]["number"], "--reason", "Zlé IČO", "--by", "fourth")
    gridbill("approve", "2026-06", "--point", "SHOP", "--by", "fifth")

    assert owed(gridbill.documents("SHOP"))[0] == {"SHOP A 2026-06": JUNE | {"adjustment": "-10.50"}}
    assert [(each["by"], each["kind"]) for each in gridbill("audit", "--point", "SHOP", "--json").objects] == [
        *(("first", "approved"), ("second", "withdrew"), ("third", "adjusted")),
        *(("fourth", "cancelled"), ("fifth", "approved")),
    ]
    listed = gridbill.folder / "listed.yaml"
    listed.write_text(gridbill("contracts", "--point", "SHOP").stdout, encoding="utf-8")
    assert [row["name"] for row in yaml.safe_load(listed.read_bytes())] == ["Žltý: obchod"]
    assert "0 new, 1 unchanged, 0 changed" in gridbill("send", "--contracts", listed).stdout
    assert "has the number GB09-1" in gridbill("cancel", "GB09-1", "--reason", "?", status=1).stderr


def test_status_says_what_a_month_needs(gridbill):
    may = {"start": "2026-05-01", "to": "2026-05-31"}
    rows = [contract("WHOLE", **may), contract("SHORT", **may), contract("UNLAWFUL", **may, rk_kw=900)]
    days = {"WHOLE": "2026-06-01", "SHORT": "2026-05-21", "STRAY": "2026-05-02"}
    said = gridbill.send(rows, [each for point, end in days.items() for each in flat("2026-05-01", end, point)])
    assert ("REJECTED: UNLAWFUL" in said.stderr, "no contract: STRAY 2026-05 (96)" in said.stdout) == (True, True)

    assert "SHORT 2026-05: held" in gridbill("approve", "2026-05", status=3).stderr
    points = json.loads(gridbill("status", "2026-05", "--json").stdout)["points"]
    assert [(each["point"], each["stage"]) for each in points] == [
        *(("SHORT", "held"), ("STRAY", "waiting"), ("WHOLE", "issued"))
    ]
    gridbill("discard", "2026-05", "--point", "STRAY")
    gridbill("close", "2026-05", "--force")
    said = gridbill("status", "2026-05").stdout
    assert ("look: estimated readings" in said, "Waiting" in said, "Held" in said) == (True, False, False)
    assert len(gridbill("metered", "2026-05", "--point", "SHORT").objects) == 20 * 96


def test_a_register_file_gives_the_invoices_that_bill_gives(gridbill):
    contracts = gridbill.files([row | {"point": "FLAT"} for row in A_THEN_B])
    meter = gridbill.folder / "register.csv"
    meter.write_text("point,at,import_total_kwh\nFLAT,2019-01-01T00:00,1000\nFLAT,2020-01-01T00:00,4650\n")
    calculated = gridbill("bill", *contracts, meter, "--json")
    assert "warning: FLAT 2019-01: The meter was not read at the start of 2019-04-01" in calculated.stderr

    gridbill("send", *contracts, meter)
    for month in ("2019-03", "2019-12"):
        gridbill("close", month, "--point", "FLAT")
        gridbill("approve", month, "--point", "FLAT")
    issued = gridbill.documents("FLAT")
    assert [(codes(each), states(each), each["usage"]["peak_at"]) for each in issued] == [
        (["no_reading"], [("1000", "4650")], None)
    ] * 2
    for name in SAID:
        assert [each.get(name) for each in issued] == [each.get(name) for each in calculated.objects]

"""The month-end page's buttons. 200 kW through May on X2 with RK 500 kW is 148.8 MWh:

0.5 MW × 6,764 € + 148.8 × (9.53 + 7.0244) € = 3,382.00 + 1,418.06 + 1,045.23 = 5,845.29 €, and 7,189.71 € with VAT.
"""

import asyncio
import io
import re
import zipfile
from contextlib import closing
from decimal import Decimal

import pypdfium2

from gridbill.home.questions import Questions
from gridbill.notify.delivery import Delivery, Enclosure
from gridbill.notify.ledger import Ledger, records_of
from gridbill.settings.tariff_files import load_catalog
from gridbill.web.pages import mailing, month_end
from tests.documents.samples import HOUSEHOLD
from tests.support.installation import Installation
from tests.web.desk import MAY, desk_on_books, may, row
from tests.web.park import HOSTILE, reading

CREDIT = {"direction": "credit", "amount": "1 000,50", "reason": "Outage on 12 May"}


async def drafted(desk, *points, **load):
    await desk.put([row(point) for point in points], [each for point in points for each in may(point, **load)])
    return await desk.press(await desk.month_end(), "Close the whole month")


async def issued(desk, point="A"):
    await desk.press(await drafted(desk, point), f"Approve: {point}")
    return await desk.open(f"/month-end/{MAY}/{point}")


async def test_each_point_stands_where_it_is_stuck_and_its_button_moves_it_on(desk):
    await desk.put(
        [row("WHOLE"), row("GAPPY"), row("SURGE"), row("LATE", first_day="2026-05-03")],
        [
            *may("WHOLE", peaks={"2026-05-12T09:00": 510}),
            *may("GAPPY", until="2026-05-25T00:00"),
            *may("SURGE", peaks={"2026-05-04T04:00": 9000}),
            *may("LATE"),
            *may("STRAY", until="2026-05-01T01:00"),
        ],
    )
    page = await desk.month_end()
    assert "were to be issued by 15 Jun 2026" in page.text()
    assert "GAPPY Píla Ďumbier, a. s. Quarter-hours missing: 672." in page.text("missing")
    assert all(said in page.text("waiting") for said in ("STRAY", "no contract: 4.", "LATE", "no contract: 192."))

    page = await desk.press(page, "Close the whole month")
    assert "Closed. Drafts to approve: 2. Points held: 3." in page.said
    assert "672 of 2976 quarter-hours are missing" in page.text("held")
    assert "9000 kW or kVAr" in page.text("held")
    assert (
        page.text("drafts").index("WHOLE") < page.text("drafts").index("a penalty") < page.text("drafts").index("LATE")
    )
    slovak = (await desk.open(f"{page.url}&lang=sk")).text()
    assert "chýba 672 z 2 976 štvrťhodín (22,6 %), čo je viac ako 5 %" in slovak
    assert "meranie SURGE z 4. 5. 2026, 04:00 znamená 9 000 kW" in slovak
    assert 'span lang="en"' not in (await desk.open(page.url)).html

    page = await desk.press(await desk.open(f"{page.url}&lang=en"), "Delete the readings")
    assert "STRAY" not in page.text("waiting")
    page = await desk.press(await desk.open(f"/month-end/{MAY}/GAPPY"), "Bill it as it is")
    assert "estimated readings" in page.text()
    page = await desk.press(await desk.month_end(), "Approve all 3")
    assert page.said == "Approved. Documents issued: 3."
    assert sorted(each.point for each in await desk.documents()) == ["GAPPY", "LATE", "WHOLE"]
    assert all(f"Jana {did}" in page.text("record") for did in ("Approved", "Closed by force", "Readings discarded"))


async def test_a_draft_that_changed_is_not_issued_but_shown_again(desk):
    seen = await drafted(desk, "A", "B")
    await desk.put([row("UNSEEN")], [reading("B", "2026-05-12T09:00", 510) | {"version": 1}, *may("UNSEEN")])
    await desk.press(await desk.open(f"/month-end/{MAY}/UNSEEN"), "Close: UNSEEN")
    page = await desk.press(seen, "Approve all 2")
    assert [(each.point, each.total) for each in await desk.documents()] == [("A", Decimal("7189.71"))]
    assert "B was not issued: its draft changed" in page.said
    again = await desk.open(page.tree.xpath("//*[@role='status']//a/@href")[0])
    assert "338.20 €" in again.text()  # 10 kW over RK
    await desk.press(again, "Approve and issue")
    assert [each.point for each in await desk.documents()] == ["A", "B"]


async def test_one_press_approves_no_more_than_a_command_takes_and_the_page_shows(desk, monkeypatch):
    monkeypatch.setattr(month_end, "MAX_NAMED_POINTS", 2)
    page = await drafted(desk, "A", "B", HOSTILE)
    assert "More drafts follow" in page.text("drafts")
    page = await desk.press(page, "Approve all 2")
    assert len(await desk.documents()) == 2
    action, fields = page.form("Approve: B")
    for seen in ("", "null", "[1]"):
        await desk.post(action, fields | {"seen": seen}, 400)
    assert len(await desk.documents()) == 2


async def test_a_draft_opens_as_a_pdf_and_the_month_as_a_zip(desk):
    await drafted(desk, "A")
    await desk.open(f"/api/v1/months/{MAY}.zip", 404)
    page = await desk.open(f"/month-end/{MAY}/A")
    first_page = pypdfium2.PdfDocument(await desk.file(page.link("The draft as PDF")))[0].get_textpage()
    assert "návrh" in first_page.get_text_range().lower()
    await desk.press(page, "Approve and issue")
    await desk.open(page.link("The draft as PDF"), 404)
    archive = zipfile.ZipFile(io.BytesIO(await desk.file((await desk.month_end()).link("The month as a ZIP"))))
    assert sorted(name.rpartition(".")[2] for name in archive.namelist()) == ["pdf", "xlsx", "xml"]


async def test_a_double_click_or_a_reload_adjusts_once_and_a_second_adjustment_counts(desk):
    page = await issued(desk)
    first, second = await asyncio.gather(*(desk.press(page, "Add the adjustment", **CREDIT) for _ in range(2)))
    assert first.said == second.said == (await desk.open(first.url)).said
    assert first.said == "The adjustment is added. Drafts to approve: 1."
    await desk.sign_in()  # Another session has no memory of it, but the command's id is the same.
    token = (await desk.month_end()).form("Approve: A")[1]["form_token"]
    page = await desk.press(page, "Add the adjustment", form_token=token, **CREDIT)
    assert [each.document.net for each in await Questions(desk.home).drafts()] == [Decimal("-1000.50")]
    page = await desk.press(page, "Add the adjustment", **CREDIT)
    assert [each.document.net for each in await Questions(desk.home).drafts()] == [Decimal("-2001.00")]
    assert page.said.count("now has both") == 1
    assert "Jana Adjusted C-A, -1000.50 €: Outage on 12 May" in page.text("record")


async def test_a_doubtful_adjustment_changes_nothing(desk):
    page = await issued(desk)
    for wrong in [{"amount": text} for text in ("1,234", "1.234,50", "0", "-5", "1e3", "")] + [{"direction": ""}]:
        assert "give an amount" in (await desk.press(page, "Add the adjustment", **CREDIT | wrong)).said
    assert "give a reason" in (await desk.press(page, "Add the adjustment", **CREDIT | {"reason": " "})).said
    assert await Questions(desk.home).drafts() == []


async def test_where_the_point_changed_hands_the_clerk_names_the_customer(desk):
    await desk.put([row("A", "OLD"), row("A", "NEW", "2026-05-16")], may("A"))
    page = await desk.press(await desk.open(f"/month-end/{MAY}/A"), "Close: A")
    assert "name the customer" in (await desk.press(page, "Add the adjustment", **CREDIT)).said
    await desk.press(await desk.press(page, "Add the adjustment", customer="OLD", **CREDIT), "Approve and issue (2)")
    adjusted = [each.customer for each in await desk.documents() if each.lines[-1].code == "adjustment"]
    assert adjusted == ["OLD"]


async def test_a_cancellation_is_issued_once_and_the_month_is_a_draft_again(desk):
    page = await issued(desk)
    for _ in range(2):
        after = await desk.press(page, "Issue the credit note", reason=HOSTILE)
        assert after.said == "Cancelled. Documents issued: 1. Drafts to approve: 1."
    assert [each.total for each in await desk.documents()] == [Decimal("7189.71"), Decimal("-7189.71")]
    assert (after.text("cancel"), "Replaces GB01-000001" in after.text(), HOSTILE in after.text()) == ("", True, True)
    late = await desk.press(page, "Issue the credit note", reason="From an old tab")
    assert "cancelled already" in late.said
    assert "už je stornované" in (await desk.open(f"{late.url}&lang=sk")).said


async def test_a_rebill_is_previewed_before_it_is_made(tmp_path):
    async with desk_on_books(tmp_path) as desk:
        await desk.sign_in()
        assert (
            await desk.press(await issued(desk), "Show what would change")
        ).said == "A re-bill would change nothing."
    (tmp_path / "tariffs").mkdir()
    shipped = next(text for name, text in load_catalog(None).sources.items() if name.startswith("enstra"))
    (tmp_path / "tariffs/own.yaml").write_text(shipped.replace("9.53", "10.53"), encoding="utf-8")
    async with desk_on_books(tmp_path, tariffs_dir=tmp_path / "tariffs") as desk:
        await desk.sign_in()
        page = await desk.press(await desk.month_end(), "Show what would change")
        assert "total by +183.02 €" in page.said  # 148.8 MWh × 1 €, and VAT
        assert page.text("drafts") == ""
        assert "183.02 €" in (await desk.press(page, "Re-bill now")).text("drafts")


async def test_taxes_that_would_hold_a_month_are_warned_of(tmp_path):
    async with desk_on_books(tmp_path, taxes={}) as desk:
        await desk.sign_in()
        page = await drafted(desk, "A")
        assert "gives no rate" in page.text("warnings")
        assert "nemá sadzbu k 31. 5. 2026" in (await desk.open(f"{page.url}&lang=sk")).text("held")


async def test_after_a_restore_the_clerk_declares_it_current(tmp_path):
    with closing(Installation(tmp_path / "old")) as old, closing(Installation(tmp_path / "new")) as new:
        await asyncio.to_thread(old.send_june, "P1")
        await asyncio.to_thread(old, "backup", tmp_path / "backup")
        await asyncio.to_thread(new, "restore", tmp_path / "backup")
    async with desk_on_books(tmp_path / "new") as desk:
        await desk.sign_in()
        page = await desk.month_end("2026-06")
        assert "restored from a backup" in page.text("restored")
        assert (await desk.press(page, "No document is missing")).text("restored") == ""


async def test_an_adjustment_whose_contract_is_gone_is_warned_of_and_can_be_taken_back(desk):
    await desk.put([row("A", "WRONG")], may("A"))
    await desk.press(await desk.open(f"/month-end/{MAY}/A"), "Add the adjustment", **CREDIT)
    await desk.put([row("A", "RIGHT")])
    assert "nie je v žiadnom vyúčtovaní" in (await desk.open(f"/month-end?month={MAY}&lang=sk")).text("warnings")
    page = await desk.open(f"/month-end/{MAY}/A?lang=en")
    assert page.tree.xpath("//select[@name='customer']/option/@value") == ["WRONG", "RIGHT"]
    await desk.press(page, "Add the adjustment", **CREDIT | {"customer": "WRONG", "direction": "charge"})
    assert (await desk.month_end()).text("warnings") == ""


async def test_sending_says_who_has_no_address_and_orders_each_mail_once(tmp_path, monkeypatch):
    monkeypatch.setattr(mailing, "_WAIT_S", 0)  # No notifier runs here: test_whole_month.py has one.
    async with desk_on_books(tmp_path, notify={"smtp_host": "127.0.0.1"}) as desk:
        await desk.sign_in()
        await desk.put([row("A", invoice_emails=["a@example.com"]), row("B")], [*may("A"), *may("B")])
        page = await desk.press(await desk.press(await desk.month_end(), "Close the whole month"), "Approve all 2")
        assert re.search("B .* no address .* Add an address .* A .* not sent yet", page.text("issued"))
        for _ in range(2):
            said = (await desk.press(page, "Send 1 by e-mail")).said
        assert ("on its way: 1." in said, "no address: 1." in said) == (True, True)
        assert [order.by for order in Ledger(await desk.home.read_ledger()).wishes] == ["Jana"]


async def test_a_failed_mail_leads_to_its_address_and_a_dismissed_one_can_be_sent_again(tmp_path, monkeypatch):
    monkeypatch.setattr(mailing, "_WAIT_S", 0)
    async with desk_on_books(tmp_path, notify={"smtp_host": "127.0.0.1"}) as desk:
        await desk.sign_in()
        await desk.put([row("A", invoice_emails=["a@example.com"])], may("A"))
        await desk.press(await desk.press(await desk.month_end(), "Close the whole month"), "Approve: A")
        [invoice] = await desk.documents()
        carried = (Enclosure(invoice.id, invoice.number, "A", MAY),)
        failed = Delivery(id="x", channel="email", to="a@example.com", state="failed", changed_ms=0, documents=carried)
        await desk.home.write_ledger(records_of([failed]))
        assert (await desk.month_end()).link("Check the address") == "/contracts/A"

        await desk.home.write_ledger(records_of([failed.finished(0, "dismissed")]))
        assert "by e-mail" not in (await desk.month_end()).text("issued")  # Sending the month passes it over.
        await desk.press(await desk.open(f"/month-end/{MAY}/A"), f"Send {invoice.number}")
        assert [order.again for order in Ledger(await desk.home.read_ledger()).wishes] == [True]


async def test_a_buyer_with_no_address_is_pointed_out_before_approval_and_after_it(tmp_path):
    async with desk_on_books(tmp_path, notify={"smtp_host": "127.0.0.1"}) as desk:
        await desk.sign_in()
        await desk.put([row("A", invoice_emails=["a@example.com"]) | {"street": None, "postcode": None}], may("A"))
        page = await desk.press(await desk.month_end(), "Close the whole month")
        assert "customer C-A lacks street, postcode" in page.text("drafts")
        assert page.link("Correct the contract before you approve.") == "/contracts/A"
        page = await desk.press(page, "Approve: A")
        assert ("then cancel this invoice" in page.text("issued"), "by e-mail" in page.text("issued")) == (True, False)
        assert "C-A chýba ulica, PSČ" in (await desk.open(f"/month-end/{MAY}/A?lang=sk")).text("issued")


async def test_a_private_buyer_is_offered_no_ubl(desk):
    await desk.put([row("HOME") | HOUSEHOLD.model_dump(), row("FIRM")], [*may("HOME"), *may("FIRM")])
    await desk.press(await desk.press(await desk.month_end(), "Close the whole month"), "Approve all 2")
    for place in (f"/month-end/{MAY}", "/points"):
        assert [".xml" in (await desk.open(f"{place}/{point}")).html for point in ("HOME", "FIRM")] == [False, True]


async def test_a_surcharge_is_a_percentage_as_in_the_pdf(desk):
    await desk.put([row("A")], [each | {"inductive_kvarh": 25} for each in may("A")])
    page = await desk.press(await desk.open(f"/month-end/{MAY}/A"), "Close: A")
    [price] = page.tree.xpath("//tr[th/span[@class='bad']]/td[2]/text()")
    assert price.split() == ["7.1", "%"]

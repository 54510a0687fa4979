"""In Chromium, on a real worker of either home: from an upload to mail in a real SMTP server.

Each point's 200 kW through May is 5,845.29 € before VAT, and 7,189.71 € with it: see test_month_end.py.
"""

import asyncio
import json
from contextlib import closing
from decimal import Decimal

import pypdfium2
import pytest
from playwright.async_api import expect

from tests.notify.mailing.office import carried, office
from tests.notify.servers import MailServer
from tests.support.cluster import wait_for
from tests.web.desk import PASSWORD, as_csv, may, row, write_clerks

pytestmark = pytest.mark.processes


@pytest.fixture
def smtp():
    server = MailServer(None, "none").start()
    yield server
    server.stop()


@pytest.fixture(params=["books", "kafka"])
def gridbill(request, smtp, tmp_path):
    kafka = request.getfixturevalue("kafka") if request.param == "kafka" else None
    with closing(office(tmp_path, smtp, kafka)) as installation:
        installation.worker(web__clerks_file=write_clerks(tmp_path / "clerks", "Jana")).ready()
        yield installation


def as_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


async def test_from_an_upload_to_the_mail(page, gridbill, smtp):
    async def press(name, role="button"):
        await page.get_by_role(role, name=name, exact=True).click()

    async def said(text):
        await expect(page.locator(".results")).to_contain_text(text)

    async def upload(readings, contracts=()):
        await page.get_by_label("Meter files").set_input_files(readings)
        await page.get_by_label("Contracts sheet").set_input_files(contracts)
        await press("Read the files")

    async def confirm():
        await press("Confirm and store")
        await expect(page.get_by_role("heading", level=1)).to_have_text("Stored")
        await press("On to month-end", "link")

    await page.goto(f"{gridbill.workers[0].url}/uploads")
    await page.get_by_label("Name").fill("Jana")
    await page.get_by_label("Password").fill(PASSWORD)
    await press("Sign in")
    rows = [row(name, to="2026-05-31", invoice_emails=[f"{name}@example.com"]) for name in ("mill", "bakery")]
    most = as_csv([*may("mill"), *may("bakery", until="2026-05-25T00:00")])
    await upload(as_file("may.csv", most), as_file("contracts.json", json.dumps(rows)))
    await confirm()
    await expect(page.locator("#held")).to_contain_text("672 of 2976 quarter-hours are missing")

    await press("Upload readings", "link")
    last_week = "".join(f"{each['start'][:16]};50\n" for each in may("bakery", first="2026-05-25T00:00"))
    await upload(as_file("portal.csv", "Začiatok;Odber (kWh)\n" + last_week))
    await page.locator(".question").get_by_label("Which metering point").fill("bakery")
    await press("Read again")
    await confirm()
    await press("Approve all 2")
    await said("Documents issued: 2.")

    await press("Cancel: mill", "link")
    await page.locator("#cancel").get_by_label("Reason").fill("A wrong name")
    await press("Issue the credit note")
    await said("Cancelled.")
    await page.get_by_label("Credit the customer").check()
    await page.get_by_label("Euros before VAT").fill("100,00")
    await page.locator("#adjust").get_by_label("Reason").fill("Our apology")
    await page.get_by_role("button", name="Add the adjustment").dblclick()
    await said("The adjustment is added.")
    await page.reload()
    await press("Approve and issue")
    await said("Documents issued: 1.")

    await press("Month-end", "link")
    await press("Send 4 by e-mail")
    await asyncio.to_thread(wait_for, lambda: len(smtp.mails) == 2, "a mail for each customer")
    await said("Of the month's documents")
    mails = {mail["To"]: mail for mail in smtp.mails}
    assert sorted(carried(mails["bakery@example.com"])) == ["bakery.pdf", "bakery.xml"]
    pdfs = [part for part in mails["mill@example.com"].iter_attachments() if part.get_filename().endswith(".pdf")]
    texts = [pypdfium2.PdfDocument(part.get_content())[0].get_textpage().get_text_range() for part in pdfs]
    assert [("A wrong name" in text, "Our apology" in text) for text in texts] == [
        (False, False),
        (True, False),
        (True, True),
    ]
    totals = [Decimal(each["total"]) for each in await asyncio.to_thread(gridbill.documents, "mill")]
    assert totals == [Decimal("7189.71"), Decimal("-7189.71"), Decimal("7066.71")]

    await page.locator("#issued").get_by_role("link", name="bakery", exact=True).click()
    async with asyncio.timeout(120):
        while not await page.locator("#issued .badge.good").count():
            await page.reload()
    await page.get_by_text("Send again").click()
    await page.get_by_role("button", name="Send GB0").click()
    await asyncio.to_thread(wait_for, lambda: len(smtp.mails) == 3, "the mail once more")
    assert smtp.mails[2]["To"] == "bakery@example.com"
    await expect(page.locator("#record")).to_contain_text("Jana")

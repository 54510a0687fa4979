import asyncio
from urllib.parse import quote

import pytest
from playwright.async_api import expect

from tests.web.desk import as_csv, may, row
from tests.web.park import HOSTILE, TOKEN, MemoryWorker, contract, empty_world, reading, served


async def test_a_clerk_signs_in_finds_a_point_and_downloads_its_invoice(page, guarded):
    await page.goto(f"{guarded.url}/?per_page=4")
    for token in ("not the token", TOKEN):
        await page.get_by_label("Token").fill(token)
        await page.get_by_role("button", name="Sign in").click()
        await expect(page.get_by_text("That is not the token")).to_have_count(int(token != TOKEN))
    await expect(page.locator(".points tbody a")).to_have_text(["SAWMILL", "COLD", "NEAR", "CALM"])
    await page.get_by_role("link", name="Next").click()
    await expect(page.locator(".points tbody a")).to_have_text(["GAPPY", "SHOP", HOSTILE])
    await page.get_by_role("searchbox").fill("pila")
    await page.keyboard.press("Enter")
    await expect(page.locator(".points tbody tr")).to_contain_text(["3,382.00 €"])
    await page.get_by_role("link", name="SAWMILL").click()

    async def middle_y(selector):
        box = await page.locator(f"#load {selector}").bounding_box()
        return box["y"] + box["height"] / 2

    # The peak of 600 kW lies half-way between RK and MRK, and the curve reaches it.
    rk, mrk, peak = [await middle_y(each) for each in (".rk line", ".mrk line", "circle")]
    assert mrk < rk
    assert peak == pytest.approx((rk + mrk) / 2, abs=1)
    assert (await page.locator("#load path").bounding_box())["y"] == pytest.approx(peak, abs=3)

    await page.get_by_label("Month", exact=True).select_option("2026-05")
    await expect(page.locator("#bill")).to_contain_text("338.20 €")
    async with page.expect_download() as started:
        await page.get_by_role("link", name="as PDF").click()
    assert (await (await started.value).path()).read_bytes().startswith(b"%PDF")

    link = await page.locator("#customer-link").get_attribute("href")
    await page.get_by_role("button", name="Sign out").click()
    await expect(page.get_by_label("Token")).to_be_visible()
    await page.goto(link)
    await expect(page.get_by_role("heading", level=1)).to_contain_text("SAWMILL")


async def test_pages_fit_a_phone_and_users_text_stays_text(page, server):
    await page.set_viewport_size({"width": 340, "height": 700})
    hostile = quote(HOSTILE, safe="")
    for path in (
        "/",
        f"/?q={hostile}",
        "/points/COLD",
        "/points/SHOP?month=2026-05",
        f"/points/{hostile}",
        f"/points/x{hostile}",
    ):
        await page.goto(server.url + path)
        assert await page.evaluate("document.documentElement.scrollWidth") == 340, path
        assert await page.locator("main img").count() == 0
    await page.goto(server.url)
    await page.locator("#points").get_by_role("link", name=HOSTILE).click()
    await expect(page.get_by_role("heading", level=1)).to_contain_text(HOSTILE)


async def test_the_page_refreshes_itself_and_says_when_it_cannot(page, uncached):
    world = empty_world()
    world.send("contracts", [contract("A")])
    await page.clock.install()

    async def refreshes_until(locator):
        async with asyncio.timeout(60):
            while not await locator.is_visible():
                await page.clock.run_for(1000)

    async with served(MemoryWorker(world)) as server:
        await page.goto(server.url)
        await page.get_by_role("searchbox").fill("half a wo")
        world.send("readings", [reading("A", "2026-06-10T11:45", 600)])
        await refreshes_until(page.get_by_text("Over RK"))
        await expect(page.get_by_role("searchbox")).to_have_value("half a wo")
        await expect(page.get_by_role("searchbox")).to_be_focused()
    await refreshes_until(page.get_by_text("getting old"))


async def test_a_clerks_pages_fit_a_phone_in_slovak(page, desk):
    await desk.put([row(HOSTILE, HOSTILE, name=HOSTILE), row("B")], [*may(HOSTILE), *may("B")[:96], *may("STRAY")[:4]])
    await desk.press(await desk.press(await desk.month_end(), "Close the whole month"), f"Approve: {HOSTILE}")
    preview = await desk.upload(readings={HOSTILE: as_csv(may("B")).encode()})
    await page.context.add_cookies(
        [{"name": each.key, "value": each.value, "url": desk.url} for each in desk.client.cookie_jar]
    )
    await page.set_viewport_size({"width": 340, "height": 700})
    hostile = quote(HOSTILE, safe="")
    own = [f"/month-end/2026-05/{hostile}", f"/contracts/{hostile}", preview.url.removeprefix(desk.url)]
    for path in ("/month-end", "/contracts", "/contract-row", "/uploads", *own):
        assert (await page.goto(f"{desk.url}{path}?lang=sk")).ok
        await page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
        assert await page.evaluate("document.documentElement.scrollWidth") == 340, path
        assert await page.locator("main img").count() == 0

"""The whole demo as a newcomer runs it."""

import asyncio
import re
import signal
import subprocess
import urllib.request
from pathlib import Path

import pytest

from tests.support.cluster import GRIDBILL, wait_for
from tests.web.desk import Desk, browser

pytestmark = pytest.mark.processes
_GUIDE = r"(?s)Sign in as: (\S+) +Password: (\S+).* Upload (\S+).* read it at (\S+)\n"


async def finish_the_month(url, name, password, export, mailbox_url):
    async with browser() as client:
        desk = Desk(url, client)
        await desk.sign_in(name, password)
        assert "BAKERY-4" in (await desk.open("/month-end")).text("held")
        asked = await desk.upload(readings={"export.csv": Path(export).read_bytes()})
        stored = await desk.press(
            await desk.press(asked, "Read again", **{"answer.q1.stamp": "end"}), "Confirm and store"
        )
        page = await desk.open(stored.link("On to month-end"))
        assert "estimated" not in page.text("drafts")
        await desk.press(await desk.press(page, "Approve: BAKERY-4"), "Send 4 by e-mail")
        async with asyncio.timeout(120):
            while not re.search(r"BAKERY-4\w+\.pdf", (await desk.open(mailbox_url)).text()):
                await asyncio.sleep(0.2)


def test_the_demo_bills_writes_valid_documents_and_serves(tmp_path, broken_rules):
    screen = tmp_path / "screen.txt"
    with screen.open("w") as out:
        demo = subprocess.Popen([*GRIDBILL, "demo", "--serve", "--out", "out"], cwd=tmp_path, stdout=out)
    try:
        url = wait_for(lambda: re.search(r"http://\S+", screen.read_text()), "the demo's address")[0]
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        wait_for(lambda: "SAWMILL-1" in opener.open(url).read().decode(), "the site page")
        guide = wait_for(lambda: re.search(_GUIDE, screen.read_text()), "the clerk's guide")
        asyncio.run(finish_the_month(url, *guide.groups()))
    finally:
        demo.send_signal(signal.SIGTERM)
        status = demo.wait(timeout=60)
    assert status == 0
    assert re.findall(r"(?m)^Invoice \S+ · (\S+)", screen.read_text()) == ["SAWMILL-1", "COLDSTORE-2", "OFFICES-3"]
    assert "1,826.28 €" in screen.read_text()  # the alert: 54 kW × 5 × 6.764 €
    assert len(list(tmp_path.glob("out/*.pdf"))) == 3
    assert [broken_rules(path.read_bytes()) for path in tmp_path.glob("out/*.xml")] == [set()] * 3

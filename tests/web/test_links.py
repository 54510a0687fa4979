"""What a customer's link opens, and what it does not."""

import time

import msgspec
import pytest

from gridbill.billing.state.replies import MonthCells
from gridbill.importers.meters.meter_files import read_meter_files
from gridbill.importers.options import Options
from gridbill.metering.cells import NT, is_estimated, marks_for
from gridbill.settings.links import Grant, customer_link, sealed, unsealed
from gridbill.settings.model import Settings
from gridbill.web.jobs.readings import render_readings
from tests.web.park import HOSTILE, TOKEN, MemoryWorker, contract, empty_world, readings, served


def link_path(server, point, customer, month):
    return customer_link(server.settings, point, customer, month).removeprefix(server.url)


@pytest.mark.parametrize(
    ("customer", "own", "others"),
    [
        (
            "OLD-TENANT",
            ["Old Tenant", "557", "1–15 May"],
            ["New Tenant", "NEW-TENANT", "peak 531", "drew 531", "peak 88"],
        ),
        (
            "NEW-TENANT",
            ["New Tenant", "531", "16–31 May"],
            ["Old Tenant", "OLD-TENANT", "peak 557", "drew 557", "peak 123"],
        ),
    ],
)
async def test_a_link_shows_one_customers_days_alerts_and_documents(guarded, customer, own, others):
    path = link_path(guarded, "SHOP", customer, "2026-05")
    html = await guarded.get(f"{path}?month=2026-06&customer=OLD-TENANT")
    assert [text for text in own if text not in html] == []
    assert [text for text in [*others, "June", "/points/", "/api/"] if text in html] == []
    for document in (await guarded.point("SHOP"))["documents"]:
        is_own = document["customer"] == customer
        assert (document["number"] in html) == is_own
        await guarded.get(f"{path}/documents/{document['id']}.json", 200 if is_own else 404)


async def test_a_customers_curve_has_no_other_days(guarded):
    curve = (await guarded.point("SHOP", month="2026-05", customer="NEW-TENANT"))["curve"]["import_kw"]
    assert (set(curve[: 15 * 96]), set(curve[15 * 96 :])) == ({None}, {88, 531})


async def test_a_link_gives_no_later_month_and_no_cause_of_a_hold(guarded):
    [may] = (await guarded.point("SAWMILL"))["documents"]
    await guarded.get(f"{link_path(guarded, 'SAWMILL', 'C-SAWMILL', '2026-04')}/documents/{may['id']}.json", 404)
    await guarded.get(link_path(guarded, "SHOP", "OLD-TENANT", "2026-06"), 404)
    held = await guarded.get(link_path(guarded, "GAPPY", "C-GAPPY", "2026-05"))
    assert "The operator has to check" in held
    assert "are missing" not in held


async def test_a_changed_foreign_or_old_link_is_refused(guarded, server):
    grant = Grant(HOSTILE, HOSTILE, "2026-06", 2**40)
    good = sealed(grant, TOKEN)
    await guarded.get(f"/c/{good}")
    other_payload = sealed(grant._replace(point="SAWMILL"), TOKEN).split(".")[0]
    for bad in (good[:-1], f"{other_payload}.{good.split('.')[1]}", sealed(grant, TOKEN + "x"), "ž.ž", "x"):
        await guarded.get(f"/c/{bad}", 404)
    await guarded.get(f"/c/{sealed(grant._replace(expires_s=1), TOKEN)}", 410)
    await server.get(f"/c/{sealed(grant, '')}", 404)


def test_a_link_lasts_as_long_as_is_set():
    settings = Settings(web={"token": TOKEN, "public_url": "https://meters.example/", "link_days": 3})
    before_s = time.time()
    link = customer_link(settings, "A", "C", "2026-05").removeprefix("https://meters.example/c/")
    assert before_s + 3 * 86400 <= unsealed(link, TOKEN).expires_s <= time.time() + 4 * 86400
    assert customer_link(Settings(web={"token": TOKEN}), "A", "C", "2026-05") is None


def test_links_already_sent_keep_working():
    link = "WyJBIiwiQyIsIjIwMjYtMDUiLDE4MDAwMDAwMDBd.ae8c987f3361801b20c800f26c2ec3f7"
    assert unsealed(link, TOKEN) == ("A", "C", "2026-05", 1800000000)


async def test_a_link_shows_kwh_and_the_customers_earlier_months(guarded):
    june, numbers = link_path(guarded, "SHOP", "NEW-TENANT", "2026-06"), {}
    for document in (await guarded.point("SHOP"))["documents"]:
        numbers[document["customer"]] = document["number"]
        status = 200 if document["customer"] == "NEW-TENANT" else 404
        await guarded.get(f"{june}/documents/{document['id']}.json", status)
    html = await guarded.get(june)
    assert "20,064\xa0kWh" in html  # 88 kW for nine and a half days
    assert (numbers["NEW-TENANT"] in html, numbers["OLD-TENANT"] in html) == (True, False)
    may = await guarded.get(f"{june}?month=2026-05")
    assert ("16–31 May" in may, "Old Tenant" in may, 'value="2026-06"' in may) == (True, False, True)
    for path in (june, f"{june}/readings.csv"):
        await guarded.get(f"{path}?month=2026-04", 404)


@pytest.mark.parametrize(("language", "peak"), [("en", "+02:00,132.75,"), ("sk", "+02:00;132,75;")])
async def test_the_readings_file_has_the_customers_days_and_can_be_read_back(guarded, tmp_path, language, peak):
    link = link_path(guarded, "SHOP", "NEW-TENANT", "2026-05")
    text = await guarded.get(f"{link}/readings.csv?month=2026-06&customer=OLD-TENANT&lang={language}")
    assert f"2026-05-25T12:00{peak}" in text
    (tmp_path / "saved.csv").write_text(text)
    found = read_meter_files([tmp_path / "saved.csv"], Options(point="X"), [], on_report=lambda report: None)
    assert sorted(cell[0] for _, _, cell in found.rows()) == [22_000_000] * (16 * 96 - 1) + [132_750_000]


def test_the_slovak_readings_file_is_slovak_and_reads_as_the_english_one(tmp_path):
    cells = [(1_000_000, 2_000_000, 3_000_000, 4_000_000, marks_for(band=NT, estimated=each)) for each in (False, True)]
    packed, found = msgspec.msgpack.encode(MonthCells("X", "2026-05", "", False, cells)), []
    for language in ("en", "sk"):
        (tmp_path / "saved.csv").write_bytes(content := render_readings(packed, language)[1])
        read = read_meter_files([tmp_path / "saved.csv"], Options(point="X"), [], on_report=lambda report: None)
        found.append(list(read.rows()))
    assert content.decode().startswith("\ufeffZačiatok;Odber (kWh);")
    assert (found[1], [is_estimated(cell) for _, _, cell in found[1]]) == (found[0], [False, True])


async def test_a_link_shows_no_draft():
    world = empty_world(approval="manual")
    world.send("contracts", [contract("A", first_day="2026-05-01")])
    world.send("readings", readings("A", "2026-05-01T00:00", "2026-06-01T00:00"))
    assert sum(each["result"]["drafts"] for each in world.command("close", "2026-05") if each["result"]) == 1
    async with served(MemoryWorker(world), TOKEN) as server:
        link = link_path(server, "A", "C-A", "2026-05")
        html = await server.get(link)
        assert ("is preparing" in html, 'id="bill"' in html, "/documents/" in html) == (True, False, False)
        await server.get(f"{link}/drafts", 404)
        world.command("approve", "2026-05")
        assert 'id="bill"' in await server.get(link)

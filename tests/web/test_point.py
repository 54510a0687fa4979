import json
import re
from decimal import Decimal

import pypdfium2
import pytest

from gridbill.settings.issuer import IssuerSettings
from gridbill.stored.state import encode
from tests.support.meters import sampled
from tests.web.park import HOSTILE, MemoryWorker, contract, empty_world, park, reading, readings, served


def amounts(view):
    return {line["code"]: line["amount"] for line in view["bill"]["lines"]}


async def test_the_curve_and_the_days(server):
    view = await server.point("SAWMILL")
    curve, peak_slot = view["curve"]["import_kw"], 2 * 96 + 41
    assert curve == [600 if slot == peak_slot else 200 if slot < 912 else None for slot in range(30 * 96)]
    assert len(view["days"]) == 10
    day = {"day": "2026-06-03", "import_kwh": "4900", "peak_kw": "600", "tg_phi": "0.200", "tg_phi_so_far": "0.200"}
    assert view["days"][2] == day


async def test_the_bill_as_it_stands(server):
    view = await server.point("SAWMILL")
    # 0.5 MW at 6764 €; 45.7 MWh at 9.53 € and 7.0244 €; 100 kW over RK.
    assert amounts(view) == {
        "capacity": "3382.00",
        "distribution": "435.52",
        "losses": "321.02",
        "rk_overrun": "3382.00",
    }
    assert (view["bill"]["net"], view["bill"]["total"]) == ("7520.54", "9250.26")
    assert "number" not in view["bill"]


async def test_the_surcharge_in_the_list_is_the_bills(server):
    view = await server.point("COLD")
    assert view["summary"]["penalties_eur"] == amounts(view)["power_factor"]
    assert float(view["alerts"][0]["cost_eur"]) < float(view["summary"]["penalties_eur"])


async def test_alerts_are_the_months_own_and_name_no_recipient(server):
    for month, value in [("2026-05", "510"), ("2026-06", "600")]:
        view = await server.point("SAWMILL", month=month)
        assert [(each["kind"], each["value"]) for each in view["alerts"]] == [("rk_overrun", value)]
        assert "boss@" not in json.dumps(view)


async def test_tg_phi_through_the_month():
    world = empty_world()
    world.send("contracts", [contract("A")])
    world.send("readings", readings("A", until="2026-06-02T00:00", kw=300, tg_phi=0.2))
    world.send("readings", readings("A", "2026-06-02T00:00", "2026-06-03T00:00", kw=100, tg_phi=1))
    async with served(MemoryWorker(world)) as server:
        days = (await server.point("A"))["days"]
    assert [(day["tg_phi"], day["tg_phi_so_far"]) for day in days] == [("0.200", "0.200"), ("1.000", "0.400")]


async def test_an_implausible_reading_is_left_out_and_mentioned():
    world = empty_world()
    world.send("contracts", [contract("A")])
    world.send("readings", readings("A", peaks={"2026-06-04T04:00": 90_000}))
    async with served(MemoryWorker(world)) as server:
        view = await server.point("A")
    assert max(filter(None, view["curve"]["import_kw"])) == 200
    assert set(amounts(view)) == {"capacity", "distribution", "losses"}
    assert view["remarks"] == ["Implausible readings, left out of every figure here: 1."]


async def test_an_implausible_reading_counts_once_the_close_is_forced():
    world = empty_world()
    world.send("contracts", [contract("A", first_day="2026-05-01")])
    world.send("readings", readings("A", "2026-05-01T00:00", "2026-06-01T00:00", peaks={"2026-05-04T04:00": 9000}))
    world.command("close", "2026-05", force=True)
    async with served(MemoryWorker(world)) as server:
        view = await server.point("A")
    assert (view["summary"]["peak_kw"], view["summary"]["completeness_percent"]) == ("9000", "100.0")
    assert (max(view["curve"]["import_kw"]), view["remarks"]) == (9000, [])


async def test_a_corrected_month_is_the_sum_of_its_documents():
    world = park()
    world.send("readings", [reading("SAWMILL", "2026-05-12T09:00", 200) | {"version": 1}])
    world.wait(10, step_s=5)
    async with served(MemoryWorker(world)) as server:
        view = await server.point("SAWMILL", month="2026-05")
    assert [each["kind"] for each in view["documents"]] == ["correction", "invoice"]
    assert sum(Decimal(each["total"]) for each in view["documents"]) == Decimal(view["bill"]["total"])
    assert (view["summary"]["penalties_eur"], view["alerts"][0]["state"]) == ("0.00", "cleared")


@pytest.mark.parametrize(
    ("point", "month", "said"),
    [
        ("GAPPY", "2026-05", "quarter-hours are missing"),
        ("STRAY", "2026-06", "No contract covers this month"),
        ("CALM", "2026-01", "No readings in this month"),
        ("CALM", "2030-01", "no price decision of enstra"),
    ],
)
async def test_the_page_says_why_there_is_no_invoice(server, point, month, said):
    assert said in await server.get(f"/points/{point}?month={month}")


@pytest.mark.parametrize(
    ("terms", "channels", "said"),
    [
        ({"operator": "stelmo", "rate": "C9", "installed_w": 100}, None, "No readings in this month"),
        ({"rate": "C2", "breaker_a": 25, "metering": "C"}, {"import_kwh": 1}, "billed once a year"),
        ({"rate": "C2", "breaker_a": 25}, {"import_kwh": 0}, "RK = MRK"),
        ({"rate": "X2", "mrk_kw": 700}, {"import_kwh": 10}, "MRK 700"),
        ({"rate": "X2", "mrk_kw": 70, "rk_kw": 50, "export_mrk_kw": 90}, {"export_kwh": 30}, "Export limit 90"),
        ({"rate": "X2", "mrk_kw": 70, "rk_kw": 50}, {"inductive_kvarh": 3}, "RK 50"),
    ],
)
async def test_other_kinds_of_point(terms, channels, said):
    world = empty_world()
    world.send("contracts", [contract("A", **{"mrk_kw": None, "rk_kw": None, **terms})])
    world.send("readings", [{"point": "A", "start": "2026-06-02T10:00+02:00", **channels}] if channels else [])
    assert not world.read("rejects")
    async with served(MemoryWorker(world)) as server:
        assert re.search(said, await server.get("/points/A?month=2026-06"))
        assert "/points/A?" in await server.get("/?month=2026-06")


async def test_downloads(server, world):
    [document] = (await server.point("SAWMILL"))["documents"]
    path = f"/api/v1/points/SAWMILL/documents/{document['id']}"
    assert await server.get(f"{path}.json") in world.read("invoices")
    assert f">{document['number']}</cbc:ID>" in await server.get(f"{path}.xml")
    async with server.session.get(f"{server.url}{path}.pdf") as reply:
        assert reply.content_disposition.filename.startswith(f"{document['number']}_SAWMILL_")
        assert document["number"] in pypdfium2.PdfDocument(await reply.read())[0].get_textpage().get_text_range()
    await server.get(f"/api/v1/points/COLD/documents/{document['id']}.json", 404)


async def test_missing_details_are_listed_and_json_still_works(world):
    async with served(MemoryWorker(world), issuer=IssuerSettings()) as server:
        path = f"/api/v1/points/SAWMILL/documents/{(await server.point('SAWMILL'))['documents'][0]['id']}"
        assert "`issuer` setting lacks name" in (await server.get(f"{path}.pdf", 409))["error"]
        assert (await server.get(f"{path}.json"))["point"] == "SAWMILL"


async def test_looking_changes_nothing():
    world = park()

    def state():
        sites = [owner.partition.portfolio for owner in world.owners]
        points = [point for site in sites for point in site.points.values()]
        return (
            [(dict(site.store.changes), set(site.changed_months), set(site.changed_points)) for site in sites],
            [encode([point.state, [live.state for live in point.months.values()]]) for point in points],
        )

    before = state()
    async with served(MemoryWorker(world)) as server:
        for month in ("2026-04", "2026-05", "2026-06", "2026-07"):
            await server.site(month=month)
            for point in ("SAWMILL", "SHOP", "GAPPY", "STRAY", HOSTILE):
                await server.point(point, month=month)
        await server.point("NOBODY", 404)
    assert state() == before


async def test_the_gauge_follows_the_running_quarter_hour_and_says_when_samples_stop():
    world = empty_world()
    world.send("contracts", [contract("P1")])
    world.wait(6 * 60)
    world.send("samples", sampled((6, 600), start="2026-06-10T12:00"))
    async with served(MemoryWorker(world)) as server:
        now = (await server.point("P1"))["running_quarter"]
        # 60 kWh are used, and 500 kW allows 125. The other 65 kWh over nine minutes are 433.3 kW.
        assert [Decimal(now[name]) for name in ("used_kw", "forecast_kw", "limit_kw")] == [240, 600, 500]
        assert (float(now["cut_kw"]), now["projected_eur"]) == (pytest.approx(166.7), "3382.00")
        assert "Cut 166.7\xa0kW" in await server.get("/points/P1")
        assert (await server.point("P1", month="2026-05"))["running_quarter"] is None
        world.wait(10 * 60)
        html = await server.get("/points/P1")
        assert ("No samples are coming" in html, "until it ends to stay" in html) == (True, False)


async def test_a_month_before_first_month_shows_its_load_and_no_bill():
    world = empty_world(first_month="2026-06")
    world.send("contracts", [contract("A", first_day="2026-05-01")])
    world.send("readings", readings("A", "2026-05-01T00:00", "2026-06-01T00:00"))
    async with served(MemoryWorker(world)) as server:
        view = await server.point("A", month="2026-05")
    assert (view["import_kwh"], view["bill"], view["remarks"]) == ("148800", None, ["This month was not billed here."])

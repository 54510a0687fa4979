import pytest

from tests.web.desk import may, row
from tests.web.park import HOSTILE

PREVIEW, CONFIRM = "See what it changes", "Confirm and store"
NEW = {"point": "A", "customer": "C-1", "from": "2026-05-01", "operator": "enstra", "rate": "X2", "mrk_kw": "700"}


async def test_a_row_is_added_for_waiting_readings_but_only_when_confirmed(desk):
    await desk.put(some=may(HOSTILE, until="2026-05-02T00:00"))
    form = await desk.open((await desk.month_end()).link("Add a contract"))
    typed = {name: NEW[name] for name in ("customer", "operator", "rate", "mrk_kw")}
    preview = await desk.press(form, PREVIEW, rk_kw="512,5", invoice_emails="a@x.example; b@x.example", **typed)
    assert ("New: 1." in preview.text("rows"), "in whole kW" in preview.text(), await desk.rows()) == (True, True, [])
    await desk.press(preview, CONFIRM)
    [stored] = await desk.rows()
    assert (stored["point"], stored["from"], stored["rk_kw"]) == (HOSTILE, "2026-05-01", "512.5")
    assert stored["invoice_emails"] == ["a@x.example", "b@x.example"]
    assert (await desk.month_end()).text("waiting") == ""


@pytest.mark.parametrize(
    ("wrong", "field", "said"),
    [
        ({"rk_kw": "1,250"}, "rk_kw", "no thousands mark"),
        ({"customer": " "}, "customer", "This is needed"),
        ({"invoice_emails": "nobody"}, "invoice_emails", "e-mail addresses"),
        ({"from": "1999-01-01"}, "from", "year 2000"),
    ],
)
async def test_a_mistake_is_named_beside_its_field_and_what_was_typed_stays(desk, wrong, field, said):
    page = await desk.press(await desk.open("/contract-row"), PREVIEW, 400, **NEW | wrong)
    assert said in page.text(f"wrong-{field}")
    assert page.form(PREVIEW)[1]["mrk_kw"] == "700"


async def test_a_row_against_the_decision_cannot_be_confirmed_and_goes_back_to_the_form(desk):
    preview = await desk.press(await desk.open("/contract-row"), PREVIEW, rk_kw="800", **NEW)
    assert "RK 800 kW is above MRK 700 kW" in preview.text()
    action, fields = preview.form("Discard")
    await desk.post(action.replace("discard", "confirm"), fields | {"round": "0"})
    assert await desk.rows() == []
    assert (await desk.open(preview.link("Back to the form"))).form(PREVIEW)[1]["rk_kw"] == "800"
    assert "RK (kW): RK 800 kW je nad MRK 700 kW" in (await desk.open(f"{preview.url}?lang=sk")).text()


async def test_a_correction_shows_its_differences_and_keeps_what_the_form_has_no_field_for(desk):
    own = {"levies": {"levy_tps": "70%"}, "rk_kw": "500.125", "reserved_transformer": True, "language": "en"}
    await desk.put([row("A", **own)])
    [before] = await desk.rows()
    form = await desk.open((await desk.open("/contracts/A")).link("Correct a mistake"))
    preview = await desk.press(form, PREVIEW, name="Píla, s. r. o.")
    assert preview.text("rows").endswith("Name Píla Ďumbier, a. s. → Píla, s. r. o.")
    await desk.press(preview, CONFIRM)
    assert await desk.rows() == [before | {"name": "Píla, s. r. o."}]


async def test_a_row_is_changed_from_a_day_ended_listed_and_withdrawn(desk):
    await desk.put([row("A"), row("B", name="Mraziarne")], may("A"))
    await desk.press(await desk.press(await desk.open("/month-end/2026-05/A"), "Close: A"), "Approve and issue")
    page = await desk.open("/contracts/A")
    preview = await desk.press(page, PREVIEW, to="2026-05-20")
    assert "These closed months will be corrected: A, May 2026" in preview.text()
    await desk.press(preview, CONFIRM)
    form = await desk.open(page.link("Change from a day on"))
    await desk.press(await desk.press(form, PREVIEW, customer="NEXT", to="", **{"from": "2026-05-21"}), CONFIRM)
    listed = (await desk.open("/contracts?q=dumbier")).text("rows")
    assert all(said in listed for said in ("1 May 2026 – 20 May 2026", "From 21 May 2026 NEXT"))
    assert "Mraziarne" not in listed

    page = await desk.press(await desk.open("/contracts/B"), "Withdraw this row")
    assert "Jana Row withdrawn the row from 2026-05-01 of C-B" in page.text("record")
    assert [each["customer"] for each in await desk.rows()] == ["C-A", "NEXT"]

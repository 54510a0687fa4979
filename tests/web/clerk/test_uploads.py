import io
import tempfile
import zipfile

import pytest

from gridbill.home.questions import Questions, month_cells
from gridbill.web.uploads import receiving
from tests.web.desk import MAY, as_csv, may, row
from tests.web.park import HOSTILE

CONFIRM = "Confirm and store"
SHEET = "odberné miesto;odberateľ;od;prevádzkovateľ;sadzba;MRK;RK\nA;C-A;1.5.2026;enstra;X2;700;500\n".encode("cp1250")
# No point, no unit, and stamps that may be starts or ends.
UNCLEAR = ("Čas;Odber\n" + "".join(f"13.5.2026 8:{minute};10,5\n" for minute in ("15", "30", "45"))).encode()


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    return tmp_path / "scratch"


async def stored_micro(desk, month=MAY):
    """By point, each quarter-hour's import by its slot."""
    found = map(month_cells, await Questions(desk.home).readings([month]))
    by_point = {each.point: {slot: cell[0] for slot, cell in enumerate(each.cells) if cell} for each in found}
    return {point: cells for point, cells in by_point.items() if cells}


def answered(page, **answers):
    names = {name.rpartition(".")[2]: name for name in page.tree.xpath("//fieldset//input/@name")}
    return {names[option]: value for option, value in answers.items() if option in names}


async def test_nothing_is_stored_before_the_confirmation_and_everything_after_it(desk, scratch):
    files = {"a.csv": as_csv(may("A", until="2026-06-02T00:00")).encode(), "b.csv": as_csv(may("B", kw=4)).encode()}
    preview = await desk.upload(contracts={"zmluvy.csv": SHEET}, readings=files)
    assert "A May 2026 2,976 0 0 148,800 kWh" in preview.text("readings")
    assert "B May 2026 2,976 0 0 2,976 kWh With no contract: 2,976" in preview.text("readings")
    assert (await desk.rows(), await stored_micro(desk)) == ([], {})
    slovak = await desk.open(f"{preview.url}?lang=sk")
    assert "miesto B; štvrťhodiny: 2 976, od 1. 5. 2026, 00:00 do 1. 6. 2026, 00:00, bez medzier" in slovak.text()
    assert slovak.tree.xpath("//main//*[@lang='en']/text()") == []

    await desk.open("/?lang=en")
    for _ in range(2):
        assert (await desk.press(preview, CONFIRM)).text().startswith("Stored")
    assert {point: sum(cells.values()) for point, cells in (await stored_micro(desk)).items()} == {
        "A": 148_800_000_000,
        "B": 2_976_000_000,
    }
    assert len((await stored_micro(desk, "2026-06"))["A"]) == 96
    assert list(scratch.iterdir()) == []
    assert "There is nothing new" in (await desk.upload(contracts={"zmluvy.csv": SHEET}, readings=files)).text()


async def test_what_is_unclear_is_asked_and_only_the_preview_that_was_seen_is_stored(desk):
    page, asked = await desk.upload(readings={"export.csv": UNCLEAR}), []
    while answers := answered(page, point="A", unit="kW", stamp="start"):
        assert (await desk.open(f"{page.url}?lang=sk")).tree.xpath("//main//*[@lang='en']/text()") == []
        await desk.open("/?lang=en")
        assert "--" not in page.text()
        asked += answers.values()
        page = await desk.press(page, "Read again", **answers)
    assert sorted(asked) == ["A", "kW", "start"]
    later = await desk.press(page, "Read again", **{"answer.s1.stamp": "end"})
    assert (await desk.press(page, CONFIRM)).text().startswith("Check, then confirm")
    assert await stored_micro(desk) == {}
    await desk.press(later, CONFIRM)
    assert await stored_micro(desk) == {"A": dict.fromkeys(range(12 * 96 + 32, 12 * 96 + 35), 2_625_000)}


async def test_the_preview_names_a_closed_month_and_the_result_what_was_refused(desk):
    await desk.put([row("A")], may("A"))
    await desk.press(await desk.press(await desk.month_end(), "Close: A"), "Approve: A")
    some = [*may("A", until="2026-05-01T01:00", kw=240), *may("A", "2026-07-01T00:30", "2026-07-01T00:00")]
    preview = await desk.upload(readings={"a.csv": as_csv(some).encode()})
    assert "A May 2026 0 4 0 40 kWh Corrects a closed month" in preview.text("readings")
    assert "Not all was stored" in (result := (await desk.press(preview, CONFIRM)).text())
    assert "Refused (2×): A In the future" in result


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        (
            "a.csv",
            b"point,start,import_kwh\nA,2026-05-01T00:00+02:00,<b>\n",
            "a.csv, row 2, column 'import_kwh': '<b>'",
        ),
        ("C:\\Users\\jana\\prázdny.csv", b"", "prázdny.csv: is empty"),
        ("../../nul.zip", b"PK\x03\x04 cut short", "_nul.zip: is a damaged"),
        (HOSTILE, bytes(range(256)), "is not a table"),
    ],
)
async def test_a_bad_file_is_named_with_its_place_and_cause(desk, scratch, name, content, said):
    page = await desk.upload(readings={name: content})
    assert said in page.text()
    assert (CONFIRM in page.html, str(scratch) in page.html, page.tree.xpath("//main//img")) == (False, False, [])
    assert {len(path.relative_to(scratch).parts) for path in scratch.rglob("*") if path.is_file()} == {3}


async def test_the_limits_hold_and_leave_nothing_behind(desk, scratch, monkeypatch):
    monkeypatch.setattr(receiving, "MAX_FILE_MIB", 1)
    await desk.upload(413, readings={"a.csv": b"x" * 2**19, "b.csv": b"x" * (2**19 + 1)})
    await desk.upload(400, other={"a.csv": b"x"})
    assert list(scratch.iterdir()) == []
    monkeypatch.setattr("gridbill.importers.files.sources.MAX_FILE_MIB", 1)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", b"x" * 2**21)
    assert "limit of 1 MiB" in (await desk.upload(readings={"a.zip": packed.getvalue()})).text()


async def test_an_upload_is_its_own_clerks_until_it_is_discarded(desk):
    preview = await desk.upload(contracts={"zmluvy.csv": SHEET})
    await desk.sign_in("Peter")
    await desk.open(preview.url, 404)
    await desk.sign_in()
    await desk.press(await desk.open(preview.url), "Discard")
    assert "upload it again" in (await desk.open(preview.url, 404)).text()
    assert await desk.rows() == []


async def test_a_stored_contract_says_that_registers_are_of_type_c_and_their_states_reach_the_invoice(desk):
    terms = {"rate": "C2", "breaker_a": 25, "metering": "C", "mrk_kw": None, "rk_kw": None, "to": "2026-05-31"}
    await desk.put([row("A", first_day="2026-04-01", **terms)])
    states = b"point,time,import_total_kwh\nA,2026-04-01T00:00+02:00,1000\nA,2026-06-01T00:00+02:00,1610\n"
    await desk.press(await desk.upload(readings={"states.csv": states}), CONFIRM)
    await desk.press(await desk.press(await desk.month_end(), "Close: A"), "Approve: A")
    [invoice] = await desk.documents()
    assert invoice.usage.import_kwh == 310  # May's 31 of the 61 days
    assert [(each.start_kwh, each.end_kwh) for each in invoice.meter_states] == [(1000, 1610)]


async def test_a_refusal_leads_back_to_its_page_and_never_to_another_site(desk):
    for referer, site, back in [
        (f"{desk.url}/uploads", "same-origin", ["/uploads"]),
        (f"{desk.url}//other.example", "same-origin", []),
        ("https://other.example/mail", "cross-site", []),
    ]:
        page = await desk.open("/uploads/gone", 404, headers={"Referer": referer, "Sec-Fetch-Site": site})
        assert page.tree.xpath("//main//a[contains(., 'Back')]/@href") == back

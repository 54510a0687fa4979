"""Who may write, and from where."""

import asyncio
import io
import sys

import pytest
from aiohttp import web

from gridbill.settings.clerks import read_clerks
from gridbill.web.access import passwords, sessions
from gridbill.web.access.sessions import COOKIE
from gridbill.web.application import add_pages
from tests.support.installation import Installation
from tests.web.desk import PASSWORD, Desk, browser, desk_on_books, may, row, write_clerks
from tests.web.park import BEARER, TOKEN, MemoryWorker, served, settings_for

WRITES = [
    "/deliver/2026-05",
    *(
        f"/commands/{name}"
        for name in ("close", "approve", "cancel", "adjust", "rebill", "discard", "withdraw", "current")
    ),
    *(
        "/uploads",
        "/uploads/x/answer",
        "/uploads/x/confirm",
        "/uploads/x/discard",
        "/contract-row",
        "/contract-row/end",
    ),
]


async def test_these_tests_know_every_route_that_writes(world):
    app = web.Application()
    add_pages(app, settings_for(), MemoryWorker(world))
    posts = {route.resource.canonical for route in app.router.routes() if route.method == "POST"}
    app.freeze()
    await app.cleanup()
    own = {path.split("/")[1] for path in posts} - {"api", "internal", "login", "logout"}
    assert own == {path.split("/")[1] for path in WRITES}


async def test_the_token_reads_everything_and_writes_nothing(tmp_path):
    async with desk_on_books(tmp_path, TOKEN) as desk:
        await desk.put([row("A")], may("A"))
        await desk.open("/month-end", 401)
        for path in WRITES:
            await desk.post(path, {}, 401)
            await desk.post(path, {}, 403, headers=BEARER)
        await desk.post("/login", {"token": TOKEN})
        for path in WRITES:
            assert "only reads" in (await desk.post(path, {}, 403)).text()
        for path in ("/month-end?month=2026-05", "/month-end/2026-05/A", "/contracts", "/contracts/A"):
            assert (await desk.open(path)).tree.xpath("//main//form[@method='post']") == []


async def test_on_loopback_anyone_reads_but_only_a_clerk_writes(tmp_path):
    async with desk_on_books(tmp_path) as desk:
        assert "only looking" in (await desk.month_end()).text()
        for path in WRITES:
            page = await desk.post(path, {}, 401, headers={"Referer": f"{desk.url}/contracts?q=a"})
        assert (await desk.press(page, "Sign in", name=" jana", password=PASSWORD)).url.endswith("/contracts?q=a")


async def test_no_write_is_taken_from_another_site_or_without_the_forms_token(desk):
    await desk.put([row("A")], may("A"))
    action, fields = (await desk.month_end()).form("Close: A")
    foreign = [
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Origin": "http://127.0.0.1:1"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        # DNS rebinding: to the browser it is one origin.
        {"Host": "rebound.example", "Origin": "http://rebound.example", "Sec-Fetch-Site": "same-origin"},
    ]
    for headers in foreign:
        for path in (*WRITES, "/login"):
            await desk.post(path, fields | {"name": "Jana", "password": PASSWORD}, 403, headers=headers)
    await desk.post("/logout", {}, 403, headers=foreign[0])
    for path in set(WRITES) - {"/uploads"}:
        for token in ("", "ž", fields["form_token"][:-1]):
            await desk.post(path, fields | {"form_token": token}, 403)
    await desk.post("/uploads", {"readings": io.BytesIO(b"x")}, 403)
    await desk.open(action, 405)
    assert (await desk.month_end()).text("drafts") == ""
    assert (await desk.post(action, fields, headers={"Origin": desk.url})).text("drafts")


@pytest.mark.parametrize("given", [{"token": TOKEN}, {"name": "Jana", "password": PASSWORD}])
async def test_signing_out_or_time_ends_the_session_on_the_server(tmp_path, given, monkeypatch):
    async with desk_on_books(tmp_path, TOKEN) as desk:
        page = await desk.post("/login", given)
        cookie = {COOKIE: next(iter(desk.client.cookie_jar)).value}
        await desk.press(page, "Sign out", 401)
        await desk.open("/", 401, cookies=cookie)
        monkeypatch.setattr(sessions, "SESSION_S", 0)
        await desk.post("/login", given, 401)


async def test_a_new_password_or_a_removal_ends_the_session(desk, tmp_path):
    for names in (["Jana"], ["Peter"]):
        await desk.sign_in()
        await desk.open("/uploads")
        write_clerks(tmp_path / "clerks", *names)
        await desk.open("/uploads", 401)
    await desk.sign_in(status=401)


async def test_attempts_are_limited_by_name_and_by_address(desk, monkeypatch, caplog):
    async def attempt(name):
        async with desk.client.post(f"{desk.url}/login", data={"name": name, "password": "a wrong one"}) as reply:
            return reply.status

    assert sorted(await asyncio.gather(*map(attempt, ["Jana", "JANA"] * 4))) == [401] * 5 + [429] * 3
    assert "Try again in 10 min" in (await desk.sign_in(status=429)).said
    await desk.sign_in("Peter")
    monkeypatch.setattr(passwords, "ATTEMPTS_PER_ADDRESS", 6)
    assert [await attempt(name) for name in ("my secret", "another")] == [401, 429]
    assert "my secret" not in caplog.text
    monkeypatch.setattr(passwords, "WINDOW_S", 0)
    await desk.sign_in()


async def test_any_worker_takes_a_session_and_ends_it(world, tmp_path):
    clerks, (one, two) = write_clerks(tmp_path / "clerks", "Jana"), (MemoryWorker(world) for _ in range(2))
    async with (
        served(one, TOKEN, clerks_file=clerks) as first,
        served(two, TOKEN, clerks_file=clerks) as second,
        browser() as client,
    ):
        one.others, two.others = {7: second.url}, {8: first.url}
        await Desk(first.url, client).sign_in()
        cookie, desk = {COOKIE: next(iter(client.cookie_jar)).value}, Desk(second.url, client)
        page = await desk.open("/contract-row?point=a%2Fb")
        assert (await desk.press(page, "See what it changes", 400)).form("See what it changes")[1]["point"] == "a/b"
        await desk.post(*page.form("See what it changes"), 403, headers={"Origin": "http://127.0.0.1:1"})
        await desk.press(page, "Sign out", 401)
        await first.get("/", 401, cookies=cookie)


def test_the_command_keeps_hashes_beside_the_settings(tmp_path, monkeypatch):
    def add(name, password, status=0):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(f"{password}\r\n".encode())))
        return gridbill("--config", tmp_path / "site.yaml", "clerk", "add", name, status=status)

    (tmp_path / "site.yaml").touch()
    gridbill, path = Installation(tmp_path), tmp_path / "gridbill-clerks.txt"
    assert "at least 12" in add("Jana", "short", 1).stderr
    add("Ľubica: účtáreň", "the first password")
    assert "new password" in add("ĽUBICA: účtáreň", PASSWORD).stdout
    [clerk] = read_clerks(path).values()
    assert (clerk.has_password(PASSWORD), clerk.has_password("the first password")) == (True, False)
    assert (clerk.password_hash[:10], path.stat().st_mode & 0o077) == ("$argon2id$", 0)
    assert gridbill("clerk", "list", web__clerks_file=path).stdout == "ĽUBICA: účtáreň\n"
    gridbill("clerk", "remove", "ľubica: účtáreň", web__clerks_file=path)
    assert "no clerk named" in gridbill("clerk", "remove", "x", status=1, web__clerks_file=path).stderr
    path.write_text("Jana: my password\n")
    assert "line 1: is not" in gridbill("clerk", "list", status=1, web__clerks_file=path).stderr

import pytest
from pydantic import ValidationError

from gridbill.errors import UserError
from gridbill.settings.links import Grant, sealed, signature
from gridbill.settings.model import Settings
from gridbill.settings.web import Web
from gridbill.web.access.gate import Access
from gridbill.web.access.sessions import COOKIE
from tests.web.park import BEARER, TOKEN, MemoryWorker, served

OPERATORS = [
    "/",
    "/points/SAWMILL",
    "/api/v1/points/SAWMILL/readings.csv",
    "/api/v1/site",
    "/api/v1/rejects",
    "/api/v1/points/SAWMILL",
    "/api/v1/openapi.json",
]


@pytest.mark.parametrize("path", OPERATORS)
async def test_a_token_guards_every_page(guarded, path):
    await guarded.get(path, headers=BEARER)
    for given in ("", "Bearer", f"Bearer {TOKEN[:-1]}", f"Basic {TOKEN}", "Bearer žžž"):
        assert "Ďumbier" not in str(await guarded.get(path, 401, headers={"Authorization": given}))


async def test_workers_need_the_token_too_and_probes_do_not(guarded):
    question = {"type": "AskPoint", "point": "SAWMILL", "month": None, "customer": None, "private": False}
    for headers, body, status in [({}, question, 401), (BEARER, question, 200), (BEARER, [], 400)]:
        async with guarded.session.post(f"{guarded.url}/internal/answer", json=body, headers=headers) as reply:
            assert reply.status == status
    for path in ("/metrics", "/healthz", "/readyz"):
        await guarded.get(path)


async def test_beyond_loopback_with_no_token_only_the_probes_answer(world, caplog):
    # A spelling of 127.0.0.1 that the guard does not take for loopback: the test opens no port to the network.
    async with served(MemoryWorker(world), http_host="127.1") as server:
        for path in OPERATORS:
            assert "GRIDBILL_WEB__TOKEN" in str(await server.get(path, 403))
        await server.get("/healthz")
        await server.get("/metrics")
    assert "GRIDBILL_WEB__TOKEN" in caplog.text


async def test_with_no_token_only_localhost_is_answered(server):
    for host in ("localhost:8066", "127.0.0.1", "[::1]:8066"):
        await server.get("/", headers={"Host": host})
    for host in ("rebound.example", "localhost.rebound.example:80", "127.0.0.1.rebound.example", ""):
        await server.get("/", 403, headers={"Host": host})
    await server.get("/", 403, headers={"X-Forwarded-For": "192.0.2.1"})


async def test_a_server_with_no_node_has_no_pages():
    async with served(None) as server:
        await server.get("/healthz")
        await server.get("/", 404)


@pytest.mark.parametrize(
    ("asked", "reached"),
    [("/points/A?month=2026-05",) * 2, ("//other.example", "/"), ("/\\other.example", "/"), ("/\t/other.example", "/")],
)
async def test_signing_in_leads_back_but_never_away(guarded, asked, reached):
    form = {"token": TOKEN, "next": asked}
    async with guarded.session.post(f"{guarded.url}/login", data=form, allow_redirects=False) as reply:
        cookie = reply.cookies[COOKIE]
    assert (reply.headers["Location"], cookie["httponly"]) == (reached, True)
    assert TOKEN not in cookie.value
    await guarded.get("/", cookies={COOKIE: cookie.value})


async def test_a_garbled_request_is_refused_and_logs_nothing(guarded, caplog):
    for kind in ("application/x-www-form-urlencoded", "multipart/form-data; boundary=x", "multipart/form-data"):
        async with guarded.session.post(f"{guarded.url}/login", data=b"\xff=", headers={"Content-Type": kind}) as reply:
            assert reply.status == 400
    for path in ("/points/%ff%00", "/api/v1/points/%ed%a0%80", "/c/%ff", "/static/..%2fapi.py", "/nothing"):
        await guarded.get(path, 404, headers=BEARER)
    await guarded.get("/?q=%ff%00", headers=BEARER)
    assert not caplog.text


async def test_a_session_ends_and_a_link_is_not_one(guarded):
    link = sealed(Grant("SAWMILL", "C-SAWMILL", "2026-05", 2**40), TOKEN)
    for cookie in (f"1.{signature(TOKEN, 'session', '1')}", f"{2**40}.{signature(TOKEN, 'session', '1')}", link):
        await guarded.get("/", 401, cookies={COOKIE: cookie})


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"token": "short"}, "at least 16"),
        ({"public_url": "https://meters.example"}, "needs token"),
        ({"token": TOKEN, "public_url": "meters.example"}, "must be http"),
        ({"worker_url": "http://worker/gridbill"}, "no path"),
    ],
)
def test_unsound_settings(fields, cause):
    with pytest.raises(ValidationError, match=cause):
        Web(**fields)


def test_a_token_file(tmp_path):
    web = Web(token_file=tmp_path / "token")
    web.token_file.write_text(f"{TOKEN}\n")
    assert web.revealed_token() == TOKEN
    web.token_file.write_text("\n")
    with pytest.raises(UserError, match="at least 16"):
        web.revealed_token()


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.7", "worker.example"])
def test_these_addresses_need_a_token(host):
    assert Access(Settings(http_host=host)).is_shut
    assert not Access(Settings(http_host=host, web={"token": TOKEN})).is_shut

"""Samples and readings over HTTP, into books."""

import gzip
import json
from contextlib import asynccontextmanager

import pytest
from aiohttp import web
from aiohttp.test_utils import TestClient, TestServer

from gridbill.books.home import BooksHome
from gridbill.books.worker import BooksNode
from gridbill.errors import UserError
from gridbill.settings.model import Settings
from gridbill.web.application import add_pages
from tests.support.loads import contract, reading
from tests.support.meters import sampled
from tests.support.simulator import rulebook

READ, SEND = "reads-0123456789abcdef", "sends-0123456789abcdef"
SAMPLES = sampled((5, 600))


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


@pytest.fixture
async def home(tmp_path):
    home = BooksHome(tmp_path / "books.sqlite", rulebook)
    await home.put("contracts", [json.dumps(contract()).encode()])
    yield home
    await home.close()


@asynccontextmanager
async def serving(home, **tokens):
    app = web.Application()
    add_pages(app, Settings(books=home.file.path, web=tokens), BooksNode(home))
    async with TestClient(TestServer(app)) as client:
        yield client


@pytest.fixture
async def client(home):
    async with serving(home, token=READ, send_token=SEND) as client:
        yield client


async def output(home, topic, field):
    return [json.loads(each)[field] async for each in home.follow(topic, to_end=True)]


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (json.dumps(SAMPLES, indent=1), {}),
        ("\r\n".join(map(json.dumps, SAMPLES)) + "\r\n", {}),
        (gzip.compress(json.dumps(SAMPLES).encode()), {"Content-Encoding": "gzip"}),
    ],
    ids=["array", "lines", "gzip"],
)
async def test_samples_are_stored_before_the_answer(client, home, body, headers):
    reply = await client.post("/api/v1/samples", data=body, headers=bearer(SEND) | headers)
    assert (reply.status, await reply.json()) == (202, {"accepted": 11, "rejected": 0, "faults": []})
    assert await output(home, "alerts", "cut_kw") == ["125"]


async def test_a_bad_element_is_named_and_the_rest_counts(client, home):
    readings = [reading("2026-06-10T10:00", import_kwh=140), reading("2026-06-10T10:16", import_kwh=1)]
    receipt = await (await client.post("/api/v1/readings", json=readings, headers=bearer(SEND))).json()
    assert (receipt["accepted"], receipt["rejected"]) == (1, 1)
    assert [(fault["index"], fault["reason"]) for fault in receipt["faults"]] == [(1, "off_quarter_hour")]
    assert await output(home, "alerts", "kind") == ["rk_overrun"]
    assert await output(home, "rejects", "reason") == ["off_quarter_hour"]


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [("", 400, "not JSON"), ("a=1", 400, "not JSON"), ('{"point": "P1"}', 400, "at:"), (" " * 1_000_001, 413, "parts")],
    ids=["empty", "a form", "incomplete", "too large"],
)
async def test_a_useless_body_is_refused(client, body, status, cause):
    reply = await client.post("/api/v1/samples", data=body, headers=bearer(SEND))
    assert reply.status == status
    assert cause in (await reply.json())["error"]


async def test_one_token_only_sends_and_the_other_only_reads(client, home):
    for headers in ({}, bearer(READ), bearer(SEND + "x"), bearer("č")):
        assert (await client.post("/api/v1/samples", json=SAMPLES, headers=headers)).status == 401
    for path in ("/api/v1/site", "/api/v1/points/P1", "/api/v1/rejects", "/"):
        assert (await client.get(path, headers=bearer(SEND))).status == 401
    assert await output(home, "alerts", "kind") == []


async def test_with_no_token_nobody_sends(home):
    async with serving(home) as client:
        reply = await client.post("/api/v1/samples", json=SAMPLES)
        assert (reply.status, "SEND_TOKEN" in (await reply.json())["error"]) == (403, True)
    with pytest.raises(UserError, match="must differ"):
        Settings(web={"token": READ, "send_token": READ}).web.revealed_send_token()


async def test_what_could_not_be_stored_is_not_acknowledged(client, home, monkeypatch):
    async def refuse(*_):
        raise UserError("the disk is full")

    monkeypatch.setattr(home, "put", refuse)
    assert (await client.post("/api/v1/samples", json=SAMPLES, headers=bearer(SEND))).status == 503

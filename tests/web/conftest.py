import os
import pickle
import shutil

import pytest
from playwright.async_api import async_playwright, expect

from gridbill.web.side_process import SideProcess
from gridbill.web.state import cache
from tests.web.desk import desk_on_books
from tests.web.park import TOKEN, MemoryWorker, park, served

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
expect.set_options(timeout=60_000)


@pytest.fixture
async def page():
    """Fails the test if a page breaks its content policy, throws, or asks another host for anything."""
    if not CHROMIUM and os.environ.get("CI") != "true":
        pytest.skip("Chromium is not on PATH")
    assert CHROMIUM, "Chromium is not on PATH"
    faults = []
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"])
        page = await browser.new_page()
        page.set_default_timeout(120_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        page.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))
        yield page
        await browser.close()
    assert faults == []


@pytest.fixture(scope="session")
def world():
    """Shared: a test that sends anything makes its own."""
    return park()


@pytest.fixture
async def server(world):
    async with served(MemoryWorker(world)) as server:
        yield server


@pytest.fixture
async def guarded(world):
    async with served(MemoryWorker(world), TOKEN) as server:
        yield server


@pytest.fixture
def uncached(monkeypatch):
    monkeypatch.setattr(cache, "FRESH_S", 0)
    monkeypatch.setattr(cache, "_PATIENCE_S", None)
    monkeypatch.setattr("gridbill.web.state.local._REST_FACTOR", 0)


@pytest.fixture(autouse=True)
def jobs_in_this_process(monkeypatch, request):
    """Starting a process takes seconds. test_side_process.py and the tests with real workers do start them."""

    def exchange(_, job):
        return pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(job))()))

    if request.path.name != "test_side_process.py":
        monkeypatch.setattr(SideProcess, "_exchange", exchange)


@pytest.fixture
async def desk(tmp_path):
    """Jana, signed in."""
    async with desk_on_books(tmp_path) as desk:
        await desk.sign_in()
        yield desk

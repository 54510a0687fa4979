import pickle

import pytest

from gridbill.web.side_process import SideProcess
from gridbill.web.state import cache
from tests.web.desk import desk_on_books
from tests.web.park import TOKEN, MemoryWorker, park, served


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

import pytest

from gridbill.web.state import cache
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

import asyncio

import pytest

from gridbill.web.state import cache


async def test_many_askers_share_one_making(monkeypatch):
    monkeypatch.setattr(cache, "FRESH_S", 3600)
    kept, made = cache.Cache(), []

    async def make():
        made.append(1)
        return "value"

    assert await asyncio.gather(*(kept.get("key", make) for _ in range(5))) == ["value"] * 5
    assert (await kept.get("key", make), len(made)) == ("value", 1)


async def test_the_old_value_stands_in_for_a_slow_one_but_not_for_a_failure(monkeypatch):
    monkeypatch.setattr(cache, "FRESH_S", 0)
    monkeypatch.setattr(cache, "_PATIENCE_S", 0)
    kept, slow = cache.Cache(), asyncio.get_running_loop().create_future()
    await kept.get("key", lambda: asyncio.sleep(0, "old"))
    assert await kept.get("key", lambda: slow) == "old"
    slow.set_exception(OSError())
    with pytest.raises(OSError):  # noqa: PT011
        await kept.get("key", lambda: slow)

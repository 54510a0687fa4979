"""How a process that runs for ever is told to stop, on Windows too."""

import asyncio
import signal
from collections.abc import Coroutine
from typing import Any


def stop_on_signal() -> asyncio.Event:
    """Set by SIGTERM or Ctrl-C. The event loop's own signal handlers exist on POSIX only."""
    stopping, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stopping.set))
    return stopping


async def until_first_ends(*parts: Coroutine[Any, Any, object]) -> None:
    """Cancels the others, and gives them a moment to tidy up. Raises what the first raised."""
    tasks = [asyncio.create_task(part) for part in parts]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks, timeout=3)
    for task in done:
        task.result()

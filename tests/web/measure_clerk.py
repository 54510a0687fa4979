"""`python -m tests.web.measure_clerk`: how long a clerk's work takes on the books, and how long alerts wait for it."""

import asyncio
import gc
import tempfile
import time
from pathlib import Path

from tests.web.desk import MAY, as_csv, desk_on_books, may, row

POINTS = [f"P{number}" for number in range(200)]


async def timed(name, work):
    """The wait is in CPU time of the loop's thread, which other programs on the machine do not add to."""
    began_s, longest_s, task = time.monotonic(), 0, asyncio.ensure_future(work)
    while not task.done():
        asked_s = time.thread_time()
        await asyncio.sleep(0)
        longest_s = max(longest_s, time.thread_time() - asked_s)
        time.sleep(0.0002)
    print(f"| {name} | {time.monotonic() - began_s:.2f} s | {longest_s * 1000:.0f} ms |", flush=True)
    return task.result()


async def measure(folder):
    export = as_csv(each for point in POINTS for each in may(point)).encode()
    async with desk_on_books(folder) as desk:
        await desk.sign_in()
        await desk.put([row(point) for point in POINTS])
        preview = await timed("An upload, to its preview", desk.upload(readings={"may.csv": export}))
        await timed("Storing it", desk.press(preview, "Confirm and store"))
        await desk.file(f"/points/P0?month={MAY}")
        await timed("A point's page", desk.file(f"/points/P1?month={MAY}"))
        await timed("The month-end page", desk.file(f"/month-end?month={MAY}"))
        page = await timed("Closing the month", desk.press(await desk.month_end(), "Close the whole month"))
        page = await timed("Approving it", desk.press(page, f"Approve all {len(POINTS)}"))
        await timed("The first PDF", desk.file(page.link("GB01-000001")))
        await timed("The month as a ZIP", desk.file(page.link("The month as a ZIP")))


if __name__ == "__main__":
    gc.set_threshold(200_000, 20, 100)  # As the worker sets it.
    with tempfile.TemporaryDirectory() as temporary:
        asyncio.run(measure(Path(temporary)))

"""The demo on a terminal: a month streams in, alerts fire, invoices follow."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import aclosing
from functools import partial
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn
from rich.table import Table
from rich.text import Text

from gridbill.demo.feed import feed_live, send_samples
from gridbill.demo.month_end import ClerksDesk, hold_the_bakery
from gridbill.demo.park import Park
from gridbill.demo.scene import play
from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.commands import give_command
from gridbill.kafka.send import send_contracts, send_rows
from gridbill.kafka.tail import follow
from gridbill.messages import Alert, Command, Invoice
from gridbill.metering.calendar import Month, start_of
from gridbill.metering.cells import Row, merge
from gridbill.settings.model import Settings

_STREAM_S = 9
_QUARTERS_PER_STEP = 24
_ANSWER_TIMEOUT_S = 120


async def stream_month(
    settings: Settings, park: Park, month: Month, console: Console, status: Console
) -> list[Invoice]:
    forecasts: asyncio.Queue[Alert] = asyncio.Queue()
    alerts = asyncio.create_task(_show_alerts(settings, console, forecasts))

    async def next_forecast() -> Alert:
        try:
            return await asyncio.wait_for(forecasts.get(), _ANSWER_TIMEOUT_S)
        except TimeoutError:
            raise UserError("the demo's worker made no forecast") from None

    try:
        async with clients.producer(settings) as producer:
            await send_contracts(settings, producer, park.contracts(month.first_day))
            send, say = partial(send_samples, settings, producer), partial(_print_row, console, "heeded", "cyan")
            scene = partial(play, park.scene, park.scene.quarter_in(month), send, next_forecast, say)
            return await _with_progress(settings, producer, park, month, status, scene)
    finally:
        alerts.cancel()
        await asyncio.wait([alerts])


async def _with_progress(
    settings: Settings, producer: Any, park: Park, month: Month, status: Console, scene: Callable[[], Awaitable[Row]]
) -> list[Invoice]:
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TextColumn("readings")
    with Progress(*columns, console=status) as progress:
        task = progress.add_task("", total=month.slots * len(park.points))
        end, loop = month.first_quarter + month.slots, asyncio.get_running_loop()
        began_s = loop.time()
        for first in range(month.first_quarter, end, _QUARTERS_PER_STEP):
            quarters = range(first, min(first + _QUARTERS_PER_STEP, end))
            rows = list(park.rows(quarters))
            if park.scene.quarter_in(month) in quarters:
                paused_s = loop.time()
                point, quarter, cell = await scene()
                rows = [(*row[:2], merge(row[2], cell)) if row[:2] == (point, quarter) else row for row in rows]
                began_s += loop.time() - paused_s
            await send_rows(settings, producer, rows)
            progress.update(task, advance=len(quarters) * len(park.points), description=f"{start_of(first):%d %b %Y}")
            await asyncio.sleep(began_s + _STREAM_S * (first - month.first_quarter) / month.slots - loop.time())
        progress.update(task, description="Closing the month")
        if settings.approval == "manual":
            approval = Command(command="approve", month=month.name, given_by="gridbill demo")
            await give_command(settings, approval, _ANSWER_TIMEOUT_S)
        invoices = await _invoices(settings, len(park.points))
        progress.update(task, description=f"{month.first_day:%B %Y}")
    return invoices


async def _invoices(settings: Settings, count: int) -> list[Invoice]:
    invoices = []
    try:
        async with asyncio.timeout(_ANSWER_TIMEOUT_S), aclosing(follow(settings, "invoices", to_end=False)) as values:
            async for value in values:
                invoices.append(Invoice.model_validate_json(value))
                if len(invoices) == count:
                    break
    except TimeoutError:
        raise UserError(f"the demo's worker issued only {len(invoices)} of {count} invoices") from None
    return sorted(invoices, key=lambda invoice: invoice.customer)


async def _show_alerts(settings: Settings, console: Console, forecasts: asyncio.Queue[Alert]) -> None:
    async for value in follow(settings, "alerts", to_end=False):
        alert = Alert.model_validate_json(value)
        colour = "green" if alert.state == "cleared" else "red" if alert.cost_eur else "yellow"
        _print_row(console, f"{alert.kind}\n{alert.state}", colour, alert.message)
        if alert.kind == "overrun_forecast":
            forecasts.put_nowait(alert)


def _print_row(console: Console, label: str, colour: str, text: str) -> None:
    row = Table.grid(padding=(0, 1))
    row.add_column(width=16)
    row.add_column(max_width=96)
    row.add_row(Text(label, f"bold {colour}"), Text(f"{text}\n"))
    console.print(row)


def write_files(invoices: list[Invoice], settings: Settings, folder: Path, status: Console) -> None:
    from gridbill.documents.folder import write_documents

    paths = write_documents(invoices, settings.issuer, folder, ["pdf", "ubl"])
    status.print(Text(f"Wrote {len(paths)} PDF and UBL files to {folder}"))


async def keep_serving(
    settings: Settings, park: Park, month: Month, desk: ClerksDesk, console: Console, *, browse: bool
) -> None:
    import webbrowser

    url, caught_up = f"http://127.0.0.1:{settings.http_port}/", asyncio.Event()
    await hold_the_bakery(settings, park, month, desk.export)
    async with clients.producer(settings) as producer:
        feeding = asyncio.create_task(feed_live(settings, producer, park, month.plus(1).first_quarter, caught_up))
        await asyncio.wait([feeding, asyncio.create_task(caught_up.wait())], return_when=asyncio.FIRST_COMPLETED)
        console.print(f"This month is now streaming live at [bold]{url}[/]  Ctrl-C stops it.", soft_wrap=True)
        console.print(Text(desk.guide(url.rstrip("/"), month)), soft_wrap=True)
        if browse:
            await asyncio.to_thread(webbrowser.open, url)
        await feeding

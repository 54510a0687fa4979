"""The demo on a terminal: a month streams in, alerts fire, invoices follow."""

import asyncio
from contextlib import aclosing
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn
from rich.table import Table
from rich.text import Text

from gridbill.demo.feed import feed_live
from gridbill.demo.park import Park
from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.send import send_contracts, send_rows
from gridbill.kafka.tail import follow
from gridbill.messages import Alert, Invoice
from gridbill.metering.calendar import Month, start_of
from gridbill.settings.model import Settings

_STREAM_S = 9
_QUARTERS_PER_STEP = 24
_INVOICE_TIMEOUT_S = 120


async def stream_month(
    settings: Settings, park: Park, month: Month, console: Console, status: Console
) -> list[Invoice]:
    alerts = asyncio.create_task(_show_alerts(settings, console))
    try:
        async with clients.producer(settings) as producer:
            await send_contracts(settings, producer, park.contracts(month.first_day))
            return await _with_progress(settings, producer, park, month, status)
    finally:
        alerts.cancel()
        await asyncio.wait([alerts])


async def _with_progress(settings: Settings, producer: Any, park: Park, month: Month, status: Console) -> list[Invoice]:
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TextColumn("readings")
    with Progress(*columns, console=status) as progress:
        task = progress.add_task("", total=month.slots * len(park.points))
        end, loop = month.first_quarter + month.slots, asyncio.get_running_loop()
        began_s = loop.time()
        for first in range(month.first_quarter, end, _QUARTERS_PER_STEP):
            quarters = range(first, min(first + _QUARTERS_PER_STEP, end))
            await send_rows(settings, producer, park.rows(quarters))
            progress.update(task, advance=len(quarters) * len(park.points), description=f"{start_of(first):%d %b %Y}")
            await asyncio.sleep(began_s + _STREAM_S * (first - month.first_quarter) / month.slots - loop.time())
        progress.update(task, description="Closing the month")
        invoices = await _invoices(settings, len(park.points))
        progress.update(task, description=f"{month.first_day:%B %Y}")
    return invoices


async def _invoices(settings: Settings, count: int) -> list[Invoice]:
    invoices = []
    try:
        async with asyncio.timeout(_INVOICE_TIMEOUT_S), aclosing(follow(settings, "invoices", to_end=False)) as values:
            async for value in values:
                invoices.append(Invoice.model_validate_json(value))
                if len(invoices) == count:
                    break
    except TimeoutError:
        raise UserError(f"the demo's worker issued only {len(invoices)} of {count} invoices") from None
    return sorted(invoices, key=lambda invoice: invoice.customer)


async def _show_alerts(settings: Settings, console: Console) -> None:
    async for value in follow(settings, "alerts", to_end=False):
        alert, row = Alert.model_validate_json(value), Table.grid(padding=(0, 1))
        colour = "green" if alert.state == "cleared" else "red" if alert.cost_eur else "yellow"
        row.add_column(width=13)
        row.add_column(max_width=96)
        row.add_row(Text(f"{alert.kind}\n{alert.state}", f"bold {colour}"), Text(f"{alert.message}\n"))
        console.print(row)


def write_files(invoices: list[Invoice], settings: Settings, folder: Path, status: Console) -> None:
    from gridbill.documents.folder import write_documents

    paths = write_documents(invoices, settings.issuer, folder, ["pdf", "ubl"])
    status.print(Text(f"Wrote {len(paths)} PDF and UBL files to {folder}"))


async def keep_serving(settings: Settings, park: Park, month: Month, console: Console, *, browse: bool) -> None:
    import webbrowser

    url, caught_up = f"http://127.0.0.1:{settings.http_port}/", asyncio.Event()
    async with clients.producer(settings) as producer:
        feeding = asyncio.create_task(feed_live(settings, producer, park, month.plus(1).first_quarter, caught_up))
        await asyncio.wait([feeding, asyncio.create_task(caught_up.wait())], return_when=asyncio.FIRST_COMPLETED)
        console.print(f"This month is now streaming live at [bold]{url}[/]  Ctrl-C stops it.", soft_wrap=True)
        if browse:
            await asyncio.to_thread(webbrowser.open, url)
        await feeding

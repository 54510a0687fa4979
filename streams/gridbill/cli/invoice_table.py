"""An invoice on a terminal."""

from decimal import Decimal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gridbill.contracts.applicable import PENALTIES
from gridbill.decimals import plain
from gridbill.documents import remarks
from gridbill.documents.locale import DocumentLocale
from gridbill.messages import Invoice


def print_invoice(invoice: Invoice, console: Console | None = None) -> None:
    console = console or Console()
    usage, period = invoice.usage, invoice.period
    customer = f"{invoice.buyer.name} ({invoice.customer})" if invoice.buyer.name else invoice.customer
    kind = "cancellation" if invoice.cancels else invoice.kind
    title = f"{kind.capitalize()} {invoice.number}" if invoice.number else f"Draft {kind}"
    console.print(Text(f"{title} · {invoice.point} · {customer}", "bold"))
    english = DocumentLocale("en")
    if why := [text for text in (remarks.reference(invoice, english), remarks.reason(invoice, english)) if text]:
        console.print(Text(": ".join(why)))
    facts = [f"{period.first_day} to {period.last_day}", f"rate {invoice.rate}", f"decision {invoice.decision}"]
    measured = [f"{_plain(usage.import_kwh)} kWh"]
    if usage.peak_at:
        measured.append(f"peak {_plain(usage.peak_kw)} kW on {usage.peak_at:%Y-%m-%d at %H:%M}")
    if usage.tg_phi is not None:
        measured.append(f"tg φ {usage.tg_phi}")
    console.print(Text(" · ".join(facts)))
    if not invoice.cancels:
        console.print(Text(" · ".join(measured)))
        for states in invoice.meter_states:
            ends = (states.start_kwh, states.start), (states.end_kwh, states.end)
            console.print(Text("Meter: " + ", ".join(f"{_plain(kwh)} kWh at {at:%Y-%m-%d %H:%M}" for kwh, at in ends)))

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, width=min(console.width, 110))
    table.add_column("Charge and working", ratio=1)
    table.add_column("Clause", max_width=16)
    table.add_column("EUR", justify="right", no_wrap=True)
    for line in invoice.lines:
        style = "yellow" if line.code in PENALTIES else ""
        charge = Text.assemble((line.description, style), (line.working and f"\n{line.working}", "dim"))
        table.add_row(charge, Text(line.clause), Text(f"{line.amount:,.2f}", style))
    table.add_section()
    if invoice.vat_shares:
        table.add_row("Net", "", f"{invoice.net:,.2f}")
    for share in invoice.vat_shares:
        table.add_row(f"VAT {_plain(share.percent)} % of {share.net:,.2f}", "", f"{share.vat:,.2f}")
    table.add_row("Total", "", f"{invoice.total:,.2f}", style="bold")
    console.print(table)
    for note in invoice.notes:
        console.print(Text(note.text, "italic"))
    console.print()


def _plain(number: Decimal) -> str:
    return f"{plain(number, 3):,f}"

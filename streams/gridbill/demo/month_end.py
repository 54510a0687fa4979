"""What `demo --serve` leaves for a newcomer to do as the clerk: a held month, and the export that mends it."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from gridbill.demo.park import Park
from gridbill.kafka.broker import free_port
from gridbill.kafka.home import KafkaHome
from gridbill.messages import Command
from gridbill.metering.calendar import Month, start_of
from gridbill.metering.cells import Row, from_micro
from gridbill.metering.month import ReadingSet
from gridbill.settings.clerks import new_clerk, write_clerks
from gridbill.settings.model import Settings

CLERK = "demo"
_BAKERY = {
    "contract": {
        **{"point": "BAKERY-4", "customer": "C-004", "rate": "C2", "breaker_a": 100, "language": "sk"},
        **{"name": "Ukážková pekáreň, s. r. o.", "street": "Mlynská 8", "city": "Žilina", "postcode": "010 01"},
        **{"ico": "00000043", "dic": "2020000048", "ic_dph": "SK2020000048", "invoice_emails": ["bakery@example.com"]},
    },
    "load": {"idle_kw": 6, "working_kw": 38, "shifts": [2, 11], "weekends": True, "tg_phi": 0.2},
}


@dataclass(frozen=True)
class ClerksDesk:
    settings: dict[str, Any]  # what the worker needs for it
    password: str
    mailbox_url: str
    export: Path

    def guide(self, pages_url: str, month: Month) -> str:
        return (
            f"\nBe the clerk for {month.first_day:%B} at {pages_url}/month-end\n"
            f"  Sign in as: {CLERK}   Password: {self.password}\n"
            f"  1. The bakery's month is held, as a week is missing. Upload {self.export}\n"
            "  2. Look at its draft, and approve it.\n"
            "  3. Cancel an invoice, and adjust another.\n"
            f"  4. Send the month. No mail leaves this machine: read it at {self.mailbox_url}"
        )


@contextmanager
def clerks_desk(pages_url: str) -> Iterator[ClerksDesk]:
    from gridbill.demo.mailbox import running_mailbox

    password, smtp_port = secrets.token_hex(6), free_port()
    with TemporaryDirectory(prefix="gridbill-demo-") as temporary, running_mailbox(smtp_port, pages_url) as mailbox_url:
        folder = Path(temporary)
        write_clerks(folder / "clerks.txt", [new_clerk(CLERK, password)])
        settings = {
            "approval": "manual",
            "web": {"clerks_file": str(folder / "clerks.txt")},
            "notify": {"smtp_host": "127.0.0.1", "smtp_port": smtp_port, "smtp_security": "none"},
        }
        yield ClerksDesk(settings, password, mailbox_url, folder / "bakery-export.csv")


async def hold_the_bakery(settings: Settings, park: Park, month: Month, export: Path) -> None:
    """Its second week goes to `export` instead of the broker. Clocks never change in that week."""
    bakery = Park.model_validate(dict(park) | {"points": [_BAKERY]})
    [row] = bakery.contracts(month.first_day)
    rows = list(bakery.rows(range(month.first_quarter, month.first_quarter + month.slots)))
    week = month.slots_of(month.first_day + timedelta(days=7), month.first_day + timedelta(days=13))
    export.write_text(portal_export(rows[week.start : week.stop]), encoding="windows-1250")
    home, sent = KafkaHome(settings), ReadingSet([*rows[: week.start], *rows[week.stop :]])
    try:
        await home.send([row.model_copy(update={"last_day": month.last_day})], sent, lambda count: None, 0)
        await home.command(Command(command="close", month=month.name, point=row.point))
    finally:
        await home.close()


def portal_export(rows: list[Row]) -> str:
    """As distributors' portals write them: Slovak, local time, and each stamp at its quarter-hour's end."""
    lines = ["Odberné miesto;Dátum a čas;Činný odber (kWh);Jalový odber (kVArh)"]
    for point, quarter, cell in rows:
        values = (f"{from_micro(micro or 0):.2f}".replace(".", ",") for micro in (cell[0], cell[2]))
        lines.append(";".join([point, f"{start_of(quarter + 1):%d.%m.%Y %H:%M}", *values]))
    return "\n".join(lines) + "\n"

"""A folder in which a test saves files and reads them as the commands do."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
import xlsxwriter

from gridbill.cli.files import FileOptions, load_contracts, load_readings
from gridbill.errors import UserError
from gridbill.importers.report import Refusal
from gridbill.messages import Contract
from gridbill.metering.cells import fields_of

SAMPLES = Path(__file__).parent / "samples"
SHARED = Path(__file__).resolve().parents[3] / "shared"
ZONE = ZoneInfo("Europe/Bratislava")


class Readings(list):
    """Reading messages, as `send` would make them."""

    def by_start(self, channel="import_kwh"):
        return {each["start"]: Decimal(each[channel]) for each in self if channel in each}

    def by_clock(self, channel="import_kwh"):
        """Keyed as `02:15+02`."""
        return {start[11:16] + start[19:22]: value for start, value in self.by_start(channel).items()}

    def values(self, channel="import_kwh"):
        return [Decimal(each[channel]) for each in self if channel in each]

    def total(self, channel="import_kwh", **where):
        return sum(Readings(each for each in self if where.items() <= each.items()).values(channel))

    @property
    def qualities(self):
        return [each.get("quality", "measured") for each in self]


@dataclass
class Desk:
    folder: Path
    capsys: pytest.CaptureFixture
    saved: list = field(default_factory=list)

    def save(self, content, name=None):
        if isinstance(content, Path):
            return content
        path = self.folder / (name or f"file{len(self.saved) + 1}.csv")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        self.saved.append(path)
        return path

    def workbook(self, **sheets):
        path = self.save(b"", f"book{len(self.saved) + 1}.xlsx")
        with xlsxwriter.Workbook(path, {"default_date_format": "d.m.yyyy h:mm"}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, cells in enumerate(rows):
                    sheet.write_row(number, 0, cells)
        return path

    def read(self, *contents, contracts=(), stored=None, **options):
        paths = [self.save(content) for content in contents]
        found = self.loaded = load_readings(paths, FileOptions(**options), contracts, stored)
        return Readings(fields for row in found.rows() for fields in fields_of(row))

    def refusal(self, *contents, **options):
        with pytest.raises(UserError) as raised:
            self.read(*contents, **options)
        return str(raised.value)

    def problem(self, *contents, **options):
        """The first of a refusal's."""
        with pytest.raises(Refusal) as raised:
            self.read(*contents, **options)
        return raised.value.problems[0]

    def outcome(self, *contents, **options):
        """The refusal, or nothing."""
        try:
            self.read(*contents, **options)
        except Refusal as refusal:
            return str(refusal)
        return ""

    def contracts(self, content, name=None, **options):
        return load_contracts(self.save(content, name), FileOptions(**options))

    def contracts_refusal(self, content, name=None, **options):
        with pytest.raises(UserError) as raised:
            self.contracts(content, name, **options)
        return str(raised.value)

    @property
    def said(self):
        return self.capsys.readouterr().err


def table(header, *rows):
    return "\n".join([header, *rows]) + "\n"


def starts(first, count, minutes=15):
    """Local times a fixed real time apart."""
    origin = datetime.fromisoformat(first).replace(tzinfo=ZONE).astimezone(UTC)
    return [(origin + timedelta(minutes=minutes * step)).astimezone(ZONE) for step in range(count)]


def contract(point="P", **terms):
    return Contract(point=point, customer="C", first_day="2026-01-01", operator="enstra", rate="C2", **terms)

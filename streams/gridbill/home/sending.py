"""One sending of contract rows and readings: first what it would change, then the sending itself."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self

from gridbill.errors import UserError
from gridbill.home.preview import MonthChange, RowChanges, preview_readings, preview_rows
from gridbill.home.protocol import Home
from gridbill.home.questions import Questions
from gridbill.messages import Contract, Reject
from gridbill.metering.month import ReadingSet
from gridbill.tariffs.catalog import Catalog


@dataclass
class Sending:
    home: Home
    rows: Sequence[Contract]
    row_changes: RowChanges
    # None where nothing answers: Kafka with no running worker, or a sender with no right to ask. It is sent even so.
    questions: Questions | None
    readings: ReadingSet = field(default_factory=ReadingSet)
    months: list[MonthChange] | None = None

    @classmethod
    async def begin(cls, home: Home, rows: Sequence[Contract], catalog: Catalog, wait_s: float) -> Self:
        if wait_s and await home.is_answering():
            with suppress(UserError):
                questions = Questions(home, wait_s)
                return cls(home, rows, preview_rows(await questions.contracts(), rows, catalog), questions)
        return cls(home, rows, preview_rows([], rows, catalog), None)

    @property
    def contracts(self) -> list[Contract]:
        """Every row as it will be, for the reader of meter files: they say which points are of type C."""
        admitted = [row for rows in self.row_changes.rows_by_point.values() for row in rows]
        return admitted if self.questions else list(self.rows)

    async def add(self, readings: ReadingSet) -> None:
        self.readings = readings
        if self.questions:
            with suppress(UserError):
                self.months = await preview_readings(self.questions, readings, self.row_changes)

    async def finish(self, progress: Callable[[int], None] = lambda count: None) -> list[Reject] | None:
        """What was refused; None if that is not known yet."""
        wait_s = self.questions.wait_s if self.questions and self.months is not None else 0
        return await self.home.send(self.rows, self.readings, progress, wait_s)

"""A message in words, before a channel gives it its form."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from gridbill.messages.party import Language

Tone = Literal["calm", "warning", "alarm", "urgent"]


class Costs(NamedTuple):
    title: str
    rows: tuple[tuple[str, str], ...]  # the last is the total


class DayChart(NamedTuple):
    title: str
    first_quarter: int
    loads_kw: list[float | None]
    marked_quarter: int
    limits: tuple[tuple[str, Decimal], ...]


@dataclass(frozen=True)
class Letter:
    language: Language
    subject: str
    paragraphs: tuple[str, ...]  # the first says whose it is
    tone: Tone = "warning"
    headline: str = ""  # only a customer's alert has one, and with it an HTML part
    costs: Costs | None = None
    chart: DayChart | None = None
    link: str | None = None  # it opens the customer's page, so it goes by mail only
    files: tuple[tuple[str, bytes], ...] = ()
    left_out: str = ""  # for the clerk

    @property
    def body(self) -> str:
        if not self.costs:
            return "\n\n".join(self.paragraphs)
        table = "\n".join([f"{self.costs.title}:", *(f"{name}: {amount}" for name, amount in self.costs.rows)])
        return "\n\n".join([*self.paragraphs, table])


def plain(text: str) -> str:
    """Someone else's text on one line, with nothing that hides or reorders what follows."""
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())

"""One price decision, as its YAML file gives it.

The files' texts are stored with closed months, so format 1 must stay readable: add optional fields, rename none.
"""

from datetime import date
from decimal import Decimal
from typing import Literal, Self

from pydantic import Field, model_validator

from gridbill.messages.base import Id
from gridbill.tariffs.parts import Cited, Exemption, Figure, Label, Level, Part, Percent, PositiveFigure
from gridbill.tariffs.power_factor import SurchargeTable
from gridbill.tariffs.rate import Rate
from gridbill.tariffs.regimes import Vulnerable, WaiverKind


class Readings(Part):
    """Choices where the text is silent or ambiguous. docs/tariffs.md explains each."""

    line_rounding: Literal["half_up", "half_even", "down"] = "half_up"
    above_both_limits: Literal["cumulative", "banded"] = "cumulative"
    import_and_export: Literal["higher_rk", "both"] = "higher_rk"
    export_above_rk: Literal["free", "charged"] = "free"
    feeder_penalties: Literal["full_price", "feeder_price"] = "full_price"
    simultaneous_days: Literal["instead", "on_top"] = "instead"
    switch_over: Literal["simultaneous", "free"] = "simultaneous"
    reactive_offtake: Literal["charged", "free"] = "charged"
    capacity_in_bands: Literal["whole", "by_energy"] = "whole"
    trial_factor: Literal["peak_only", "floor_too"] = "peak_only"
    true_up_peak: Literal["whole_period", "each_month"] = "whole_period"


class Percentages(Cited):
    """What becomes of a fraction when an RK in kW is set as a percentage."""

    rounding: Literal["up", "none"]


class UnknownBreaker(Cited):
    amperes: PositiveFigure | None = Field(None, description="Absent: the contract must give a value")
    phases: Literal[1, 3] | None = Field(None, description="Absent: the contract's")
    or_upstream: bool = Field(False, description="The next protection upstream counts if it is larger")


class SmallPoint(Exemption):
    up_to_mrk_kw: Figure


class NoLoadColumn(Part):
    core: Literal["old", "new"] | None = None
    kv: tuple[Figure, ...]
    kvarh: tuple[Figure | None, ...]


class NoLoadTable(Cited):
    """A transformer's reactive losses in a month: the value of the next lower size × `times`."""

    times: Figure = Decimal(1)
    kva: tuple[Figure, ...]
    columns: tuple[NoLoadColumn, ...]

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        if list(self.kva) != sorted(self.kva):
            raise ValueError("kva: sizes must rise")
        if any(len(column.kvarh) != len(self.kva) for column in self.columns):
            raise ValueError("columns: each needs one kvarh value, or null, for each size in kva")
        return self


class TransformerLosses(Cited):
    max_percent: dict[Level, Percent]
    no_load: NoLoadTable | None = None


class Decision(Part):
    format: Literal[1]
    operator: Id
    name: Label
    number: Label
    amends: Label | None = Field(None, description="The number of the decision that this one changes")
    first_day: date = Field(alias="from")
    last_day: date = Field(alias="to")
    readings: Readings = Field(default_factory=Readings)
    rates: dict[Id, Rate] = Field(min_length=1)
    percentages: Percentages | None = Field(None, description="Absent: rounded up")
    whole_kw: Cited | None = Field(None, description="RK and MRK are agreed in whole kW")
    unknown_breaker: UnknownBreaker | None = None
    vulnerable: Vulnerable | None = None
    small_point: SmallPoint | None = None
    waivers: dict[Id, WaiverKind] = Field(default_factory=dict)
    transformer_losses: TransformerLosses | None = None
    power_factor_table: SurchargeTable | None = None

    def __hash__(self) -> int:
        return hash((self.operator, self.number))

    @property
    def original_number(self) -> str:
        """That of the decision whose clauses are cited."""
        return self.amends or self.number

    def contradictions(self) -> list[tuple[tuple[str, ...], str]]:
        """What is wrong between the parts, each with the path of the field to blame."""
        found: list[tuple[tuple[str, ...], str]] = []
        if self.last_day < self.first_day:
            found.append((("to",), "is before from"))
        table = self.power_factor_table
        for name, rate in self.rates.items():
            if rate.power_factor and not (table and (table.from_tg or rate.power_factor.method == "unpriced")):
                found.append((("rates", name, "power_factor"), "needs power_factor_table with from_tg"))
            for field, rule in (("seasonal", rate.seasonal), ("utilisation", rate.utilisation)):
                if rule and rule.repriced_as and not getattr(self.rates.get(rule.repriced_as), "capacity", None):
                    found.append((("rates", name, field, "repriced_as"), "must name a rate with a capacity price"))
        return found

"""One rate of a decision. A part that is absent is a charge that the rate does not have."""

from typing import Literal, Self

from pydantic import Field, model_validator

from gridbill.tariffs.conditions import Changes, Eligibility, RkLimits
from gridbill.tariffs.parts import Cited, Label, Level, Part
from gridbill.tariffs.power_factor import PeakAndEnergy, PowerFactor
from gridbill.tariffs.prices import (
    Capacity,
    EnergyPrice,
    ExportCapacity,
    Fixed,
    Overrun,
    PartMonth,
    ReactivePrice,
    RkOverrun,
    TransformerPrice,
)
from gridbill.tariffs.regimes import Feeder, Heating, RegionalOperator, Seasonal, SharedRk, Trial, Utilisation


class Rate(Part):
    title: Label
    level: Level
    use: Literal["business", "household", "producer", "unmetered", "temporary"] = "business"
    eligibility: Eligibility | None = None

    part_month: PartMonth | None = None
    fixed: Fixed | None = None
    capacity: Capacity | None = None
    export_capacity: ExportCapacity | None = None
    reserved_transformer: TransformerPrice | None = None
    distribution: EnergyPrice | None = None
    losses: EnergyPrice | None = None

    rk_overrun: RkOverrun | None = None
    without_rk: Overrun | None = Field(None, description="The price of the whole peak when no RK is agreed")
    mrk_overrun: Overrun | None = None
    export_overrun: Overrun | None = None
    power_factor: PowerFactor | None = None
    reactive_supply: ReactivePrice | None = None
    reactive_offtake: ReactivePrice | None = None

    rk: RkLimits | None = Field(None, description="Absent: no RK can be agreed")
    changes: Changes = Field(default_factory=Changes)

    trial: Trial | None = None
    seasonal: Seasonal | None = None
    utilisation: Utilisation | None = None
    heating: Heating | None = None
    feeder: Feeder | None = None
    shared_rk: SharedRk | None = None
    regional_operator: RegionalOperator | None = None
    foreign_operator: Cited | None = Field(None, description="Pays the peak at the 1-month price, and energy")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.fixed or self.capacity or self.export_capacity or self.distribution):
            raise ValueError("a rate needs a price: fixed, capacity, export_capacity or distribution")
        if not self.part_month and (self.fixed or self.capacity or self.export_capacity):
            raise ValueError("a monthly price needs part_month")
        if not self.capacity and (users := self._users_of_capacity()):
            raise ValueError(f"{users[0]} needs a capacity price")
        if self.feeder and self.feeder.per_mw and not (self.capacity and self.capacity.per_mw):
            raise ValueError("feeder.per_mw needs capacity.per_mw")
        if self.power_factor and not self.distribution:
            raise ValueError("power_factor needs a distribution price")
        if self.seasonal and self.seasonal.season != "busiest_months" and not self.rk:
            raise ValueError("seasonal needs rk")
        return self

    def _users_of_capacity(self) -> list[str]:
        regimes = ("trial", "seasonal", "utilisation", "heating", "feeder", "shared_rk", "foreign_operator")
        users = [name for name in (*regimes, "reserved_transformer", "rk", "rk_overrun") if getattr(self, name)]
        for name in ("without_rk", "mrk_overrun", "export_overrun"):
            if (overrun := getattr(self, name)) and overrun.of:
                users.append(name)
        if self.export_capacity and self.export_capacity.per_kw is None:
            users.append("export_capacity")
        if isinstance(self.power_factor, PeakAndEnergy) and self.power_factor.peak_eur_mw is None:
            users.append("power_factor")
        return users

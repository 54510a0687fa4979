"""Regimes that a contract can switch on, where its rate offers them."""

from decimal import Decimal
from typing import Literal, Self

from pydantic import Field, model_validator

from gridbill.tariffs.parts import Cited, Exemption, Figure, Label, Part, Percent, PositiveFigure, RkType
from gridbill.tariffs.prices import EnergyPrice, Overrun, PricesByType


class Vulnerable(Exemption):
    """What a vulnerable customer on low voltage is spared. Households count as such."""

    business_kwh_a_year: Figure = Field(Decimal(30_000), description="A business that drew no more is one by law")


class Trial(Exemption):
    """Where it bills the peak, RK is the highest of `peak_factor` × peak, the floor and the ratchet."""

    bills: Literal["peak", "agreed_rk"] = "peak"
    peak_factor: Figure = Decimal(1)
    floor_percent_of_mrk: Percent = Decimal(0)
    floor_is_earlier_rk: bool = Field(False, description="The RK before the trial; the percentage is for new points")
    ratchet: Literal["none", "trial_months", "any_month"] = "none"
    rk_type: RkType = 12
    whole_month: bool = Field(False, description="Never shared by days")
    no_export: Cited | None = Field(None, description="It is not for a point that also exports")


class Heating(Cited):
    """RK is judged in VT only."""

    mrk_overrun: Overrun


class FeederStep(Part):
    above_mw: Figure
    percent: Percent


class Feeder(Cited):
    """An additional feeder's capacity: its own prices, or a percentage of the standard one.

    Each clause that is given is a condition under which it pays the full price.
    """

    per_mw: PricesByType | None = None
    percent: Percent | None = None
    step: FeederStep | None = None
    full_price_clause: Label | None = Field(None, description="Its RK is above the standard feeder's")
    simultaneous_clause: Label | None = Field(None, description="On a day when both feeders drew at once")
    in_use_clause: Label | None = Field(None, description="In a month in which it drew anything")
    serving_operator: Exemption | None = None
    in_trial: bool = Field(False, description="It may be in trial operation")

    @model_validator(mode="after")
    def _one_price(self) -> Self:
        if (self.per_mw is None) == (self.percent is None):
            raise ValueError("give either per_mw or percent")
        if self.step and not self.percent:
            raise ValueError("step needs a percent above 0")
        return self


class SharedRk(Cited):
    """Traction points. One of them pays for the group: on its agreed RK, or on the highest simultaneous sum."""

    bills: Literal["agreed_rk", "highest_sum"] = "agreed_rk"
    floor_percent_of_mrk: Percent = Field(Decimal(0), description="Of the group's MRK, under the highest sum")


class RegionalOperator(Cited):
    """Pays this one price and nothing else."""

    distribution: EnergyPrice


class LowRkMonths(Cited):
    """The months of a year in which RK may be under the ordinary minimum."""

    at_most: int = Field(ge=0, le=12)


class Seasonal(Cited):
    """Judged at the year's end. A failed year pays the 1-month price on the higher of a floor and the peak."""

    # higher_rk: the season is the months with the year's higher RK, and the others are repriced.
    # raised_rk: the same, but the season needs at least the ordinary minimum RK; with no such month, all are repriced.
    # busiest_months: the rate itself is seasonal, the season is its busiest months, and all are repriced.
    season: Literal["higher_rk", "raised_rk", "busiest_months"]
    min_rk_percent: Percent
    max_months: int = Field(ge=1, le=12)
    energy_percent: Percent
    floor_percent_of_mrk: Percent
    fails_if_contract_ends: bool | Literal["in_season"] = False
    low_rk_months: LowRkMonths | None = None
    repriced_as: Label | None = Field(None, description="Another rate of the decision; absent: this one")


class Utilisation(Cited):
    """A charging station keeps its rate if the year's energy ÷ (mean RK × 365 × 24 h) is above `above`."""

    above: PositiveFigure
    repriced_as: Label
    rk_type: RkType | None = Field(None, description="The RK type of the repricing; absent: the agreed one")
    first_energy: Literal["last_year", "since_start"] = Field(description="The energy of the first evaluation")


class WaiverKind(Exemption):
    bills_peak: bool = Field(False, description="A forgiven peak above RK is billed as RK at the 1-month price")
